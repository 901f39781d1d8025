// The boundary between a client's library and variate's: C functions and C layouts only.
//
// Compiled clients have these offsets and numbers built in. A release may append to Table and to
// the enums, and then raises kVersion. It never changes or removes anything.
#pragma once

#include <cstddef>
#include <cstdint>

struct SEXPREC;

namespace variate_abi {

constexpr int kVersion = 1;

// The unused part of a buffer of draws.
struct Reals {
  const double* next;
  const double* end;
};

struct Words {
  const std::uint64_t* next;
  const std::uint64_t* end;
};

// The start of a generator, which a client reads so that most draws need no call.
struct Generator {
  Reals uniforms;
  Reals normals;
  Reals exponentials;
  Words words;
};

struct Sampler {};

enum Buffer : int { kUniforms, kNormals, kExponentials, kWords };

enum Family : int {
  kBernoulli,
  kBeta,
  kBinomial,
  kCauchy,
  kChisq,
  kExponential,
  kF,
  kGamma,
  kGeometric,
  kHypergeometric,
  kLaplace,
  kLogistic,
  kLognormal,
  kNegbinomial,
  kNegbinomialMu,
  kNormal,
  kPoisson,
  kRayleigh,
  kT,
  kTriangular,
  kTruncatedNormal,
  kUniform,
  kWeibull
};

// Null on success. Otherwise a message, which lasts until the thread's next call.
using Failure = const char*;

extern "C" {

// No function throws or jumps. Only new_generator() and new_sampler() use R.
struct Table {
  Failure (*new_generator)(Generator** out);
  Failure (*split)(const Generator* generator, std::uint64_t k, Generator** out);
  void (*free_generator)(Generator* generator);
  void (*refill)(Generator* generator, Buffer buffer);
  Failure (*family)(Generator* generator, Family family, const double* parameters, double* out);
  Failure (*categorical)(Generator* generator, const double* weights, std::size_t size,
                         std::size_t* out);
  Failure (*dirichlet)(Generator* generator, const double* alpha, std::size_t size, double* out);
  Failure (*new_sampler)(SEXPREC* sampler, Sampler** out, std::size_t* columns);
  void (*free_sampler)(Sampler* sampler);
  Failure (*draw)(const Sampler* sampler, Generator* generator, double* out);
  Failure (*fill)(const Sampler* sampler, Generator* generator, double* out, std::size_t n,
                  std::size_t first);
};

// The type of R_GetCCallable("variate", "find_table"). Gives null for a version that is too new.
using FindTable = const Table* (*)(int version);
}

}  // namespace variate_abi
