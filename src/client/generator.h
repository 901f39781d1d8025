// What stands behind a client's variate::Rng: buffers that the vector kernels fill.
#pragma once

#include <array>
#include <initializer_list>
#include <string_view>

#include "../../inst/include/variate/abi.h"
#include "client/reserves.h"
#include "engine/fill.h"

namespace variate {

// Whole cache lines, so that two threads' generators never share one.
class alignas(kCacheLine) Generator : public variate_abi::Generator {
 public:
  Generator(const KernelSet& kernels, Seed key);
  Generator(const Generator&) = delete;
  Generator& operator=(const Generator&) = delete;

  Generator split(uint64_t k) const;
  void refill(variate_abi::Buffer buffer);

  double uniform() { return take(uniforms, variate_abi::kUniforms); }
  double normal() { return take(normals, variate_abi::kNormals); }
  double exponential() { return take(exponentials, variate_abi::kExponentials); }

  // One draw from a family's vector kernel, which takes any valid parameters.
  double by_kernel(std::string_view family, const double* parameters);
  double by_kernel(std::string_view family, std::initializer_list<double> parameters) {
    return by_kernel(family, parameters.begin());
  }

  // Work for the engine, on the calling thread and with a seed of its own.
  Job job(size_t size);

  const KernelSet& kernels() const { return kernels_; }
  Reserves& reserves() { return reserves_; }

 private:
  static constexpr size_t kRealBuffers = 3;

  double take(variate_abi::Reals& cursor, variate_abi::Buffer buffer) {
    if (cursor.next == cursor.end) refill(buffer);
    return *cursor.next++;
  }

  void run(const Family& family, const double* parameters, double* out, size_t count);

  alignas(kCacheLine) std::array<std::array<double, kTile>, kRealBuffers> reals_;
  std::array<uint64_t, kTile> words_;
  Stream stream_;
  const KernelSet& kernels_;
  const Seed key_;
  std::array<const Family*, kRealBuffers> families_{};
  std::array<size_t, kRealBuffers + 1> sizes_{};
  uint64_t jobs_ = 0;
  Reserves reserves_;
};

}  // namespace variate
