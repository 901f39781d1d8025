// Checks on the parameters of variate::Rng.
#pragma once

#include <cfloat>
#include <cmath>
#include <cstdlib>
#include <string>

#include "core/error.h"
#include "core/numeric.h"

namespace variate {

// The rules of the R constructors, which a client's thread cannot ask for.
struct Rule {
  const char* wanted;
  double lower;
  double upper;
  bool whole = false;
};

constexpr double kLeast = std::numeric_limits<double>::denorm_min();
constexpr Rule kAny = {"a number", -kInf, kInf};
constexpr Rule kFinite = {"finite", -DBL_MAX, DBL_MAX};
constexpr Rule kNonNegative = {"finite and not negative", 0, DBL_MAX};
constexpr Rule kPositive = {"positive and finite", kLeast, DBL_MAX};
constexpr Rule kPositiveOrInf = {"positive", kLeast, kInf};
constexpr Rule kRate = {"positive and at least 2.225074e-308", kMinNormal, kInf};
constexpr Rule kProbability = {"between 0 and 1", 0, 1};
constexpr Rule kSuccess = {"a probability of at least 1e-300", 1e-300, 1};
constexpr Rule kCountMean = {"between 0 and 4e15", 0, 4e15};
constexpr Rule kCount = {"a whole number from 0 to 4e15", 0, 4e15, true};
constexpr Rule kMu = {"between 0 and 1e290", 0, 1e290};

struct Argument {
  const char* name;
  Rule rule;
};

// With the digits that tell it from its neighbours, one of which may be a good parameter.
inline std::string show_exactly(double x) {
  if (!std::isfinite(x)) return show(x);
  std::array<char, 32> text{};
  for (int digits = 7; digits <= std::numeric_limits<double>::max_digits10; ++digits) {
    std::snprintf(text.data(), text.size(), "%.*g", digits, x);
    if (std::strtod(text.data(), nullptr) == x) break;
  }
  return text.data();
}

[[noreturn]] inline void refuse(const char* family, const char* name, const std::string& wanted,
                                double found) {
  throw Error("argument", std::string("In ") + family + "(), `" + name + "` must be " + wanted +
                              ", not " + show_exactly(found) + ".");
}

// Apart from check(), so that a good parameter pays for no string.
[[noreturn]] __attribute__((noinline)) inline void refuse(const char* family,
                                                          const Argument& argument, double found) {
  refuse(family, argument.name, argument.rule.wanted, found);
}

inline void check(const char* family, const Argument& argument, double x) {
  const Rule& rule = argument.rule;
  if (!(x >= rule.lower && x <= rule.upper) || (rule.whole && x != std::floor(x))) {
    refuse(family, argument, x);
  }
}

}  // namespace variate
