#include "client/generator.h"

#include <algorithm>

namespace variate {
namespace {

// The children of a generator's key.
enum Branch : uint8_t { kOwnStream, kJobs, kSplits };

// child(0) undoes most of a child() just before it, so that split(0).split(0) would be the stream
// it came from. Exchanging the halves between steps keeps their rounds from cancelling.
Seed descend(Seed key, Branch branch, uint64_t index) {
  const auto exchanged = [](Seed seed) { return Seed{seed.high, seed.low}; };
  return exchanged(exchanged(key.child(branch)).child(index));
}

struct Standard {
  std::string_view family;
  std::array<double, kMaxParameters> parameters;
  variate_abi::Reals variate_abi::Generator::*cursor;
};

// In the order of variate_abi::Buffer.
constexpr std::array<Standard, 3> kStandards = {{
    {"uniform", {0, 1}, &variate_abi::Generator::uniforms},
    {"normal", {0, 1}, &variate_abi::Generator::normals},
    {"exponential", {1}, &variate_abi::Generator::exponentials},
}};

// A client's thread cannot ask R about interrupts.
const Monitor kUnwatched = [](double /*fraction*/) {};

}  // namespace

// NOLINTBEGIN(clang-analyzer-optin.cplusplus.UninitializedObject): buffers are filled on demand.
Generator::Generator(const KernelSet& kernels, Seed key)
    : variate_abi::Generator{},
      stream_(kernels.keyed_stream(descend(key, kOwnStream, 0))),
      kernels_(kernels),
      key_(key) {}
// NOLINTEND(clang-analyzer-optin.cplusplus.UninitializedObject)

Generator Generator::split(uint64_t k) const { return {kernels_, descend(key_, kSplits, k)}; }

Job Generator::job(size_t size) {
  return {kernels_, descend(key_, kJobs, jobs_++), size, 1, kUnwatched};
}

// Buffers start short and double, so that a stream of a few draws is cheap.
void Generator::refill(variate_abi::Buffer buffer) {
  const size_t size = sizes_[buffer] = std::clamp(2 * sizes_[buffer], kLanes, kTile);
  if (buffer == variate_abi::kWords) {
    Stream copy = stream_;  // A local stays in registers.
    std::generate_n(words_.data(), size, [&copy] { return copy.spare_word(); });
    stream_.spare = copy.spare;
    words = {words_.data(), words_.data() + size};
    return;
  }
  const Standard& standard = kStandards[buffer];
  if (families_[buffer] == nullptr) families_[buffer] = kernels_.find_family(standard.family);
  double* const values = reals_[buffer].data();
  stream_.wanted = size;
  run(*families_[buffer], standard.parameters.data(), values, size);
  this->*standard.cursor = {values, values + size};
}

double Generator::by_kernel(std::string_view family, const double* parameters) {
  alignas(kCacheLine) std::array<double, kLanes> values;
  stream_.wanted = 1;
  run(*kernels_.find_family(family), parameters, values.data(), kLanes);
  return values[0];
}

void Generator::run(const Family& family, const double* parameters, double* out, size_t count) {
  alignas(kCacheLine) std::array<std::array<double, kLanes>, kMaxParameters> copies;
  std::array<Parameter, kMaxParameters> given{};
  for (size_t p = 0; p < family.parameter_count; ++p) {
    given[p] = Recycled{parameters + p, 1}.window(0, count, copies[p].data());
  }
  family.draw(stream_, given.data(), out, count);
}

}  // namespace variate
