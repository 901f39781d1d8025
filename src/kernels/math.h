// Elementary functions on vectors, good to about one unit in the last place. They are written out
// because every instruction set must round in the same way.
#pragma once

#include "kernels/vector.h"

namespace variate::VARIATE_ISA {

// log(2) in two parts, the first short enough that a whole multiple of it is exact.
constexpr double kLog2High = 0x1.62e42fefa4p-1;
constexpr double kLog2Low = -0x1.8432a1b0e2634p-43;

// Adding this rounds to a whole number, and leaves that number in the low bits.
constexpr double kRounder = 0x1.8p52;

// The even and odd terms run side by side, which halves the wait on each multiplication.
template <size_t kSize>
VARIATE_INLINE Real horner(const std::array<double, kSize>& coefficients, Real x) {
  static_assert(kSize % 2 == 0);
  const Real square = x * x;
  Real even = splat(coefficients[kSize - 2]);
  Real odd = splat(coefficients[kSize - 1]);
  VARIATE_UNROLL
  for (size_t i = kSize - 2; i > 0; i -= 2) {
    even = even * square + coefficients[i - 2];
    odd = odd * square + coefficients[i - 1];
  }
  return even + odd * x;
}

// For positive normal numbers. The mantissa m in [sqrt(1/2), sqrt(2)) gives 2 atanh((m-1)/(m+1)).
VARIATE_INLINE Real log(Real x) {
  constexpr uint64_t kRootHalf = 0x3fe6a09e667f3bcd;
  constexpr uint64_t kOne = 0x3ff0000000000000;
  constexpr std::array<double, 10> kSeries = {2.0 / 3,  2.0 / 5,  2.0 / 7,  2.0 / 9,  2.0 / 11,
                                              2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19, 2.0 / 21};
  const Word shifted = as_word(x) + (kOne - kRootHalf);
  const Real exponent = as_real((shifted >> 52) + as_word(splat(kRounder))) - (kRounder + 1023);
  const Real f = as_real((shifted & (~uint64_t{0} >> 12)) + kRootHalf) - 1;
  const Real s = f / (2 + f);
  const Real log_mantissa = f - s * (f - s * s * horner(kSeries, s * s));
  return exponent * kLog2High + (log_mantissa + exponent * kLog2Low);
}

// For any positive number, including those too small to be normal.
VARIATE_INLINE Real log_of_tiny(Real x) {
  return log(x < kMinNormal ? x * 0x1p64 : x) - (x < kMinNormal ? splat(64 * kLog2) : Real{});
}

VARIATE_INLINE Real log1p(Real x) {
  const Real sum = 1 + x;
  return log(sum) + (x - (sum - 1)) / sum;
}

inline void logs(Tile& tile, size_t count) {
  for (size_t i = 0; i < count; i += kWidth) store(&tile[i], log(load(tile, i)));
}

inline void logs_of_one_plus(Tile& tile, size_t count) {
  for (size_t i = 0; i < count; i += kWidth) store(&tile[i], log1p(load(tile, i)));
}

// For whole numbers from -1022 to 1023.
VARIATE_INLINE Real power_of_two(Real n) { return as_real((as_word(n + kRounder) + 1023) << 52); }

// x = n log(2) + rest, for a whole n.
VARIATE_INLINE void reduce(Real x, Real& n, Real& rest) {
  const Real bounded = at_most(at_least(x, splat(-2000)), splat(2000));
  n = (bounded * (1 / kLog2) + kRounder) - kRounder;
  rest = (bounded - n * kLog2High) - n * kLog2Low;
}

VARIATE_INLINE Real exp_of_rest(Real rest) {
  constexpr std::array<double, 14> kSeries = {1.0,
                                              1.0,
                                              1.0 / 2,
                                              1.0 / 6,
                                              1.0 / 24,
                                              1.0 / 120,
                                              1.0 / 720,
                                              1.0 / 5040,
                                              1.0 / 40320,
                                              1.0 / 362880,
                                              1.0 / 3628800,
                                              1.0 / 39916800,
                                              1.0 / 479001600,
                                              1.0 / 6227020800};
  return horner(kSeries, rest);
}

// factor * x * 2^n, where 2^n alone may overflow or underflow.
VARIATE_INLINE Real times_power(Real factor, Real x, Real n) {
  const Real third = (n * (1.0 / 3) + kRounder) - kRounder;
  const Real step = power_of_two(third);
  return factor * step * x * step * power_of_two(n - 2 * third);
}

// factor * exp(x), where exp(x) alone may overflow or underflow.
VARIATE_INLINE Real times_exp(Real factor, Real x) {
  Real n;
  Real rest;
  reduce(x, n, rest);
  return times_power(factor, exp_of_rest(rest), n);
}

// exp() of a tile, in passes short enough that the CPU overlaps several vectors.
inline void exps(double* values, size_t count) {
  Tile powers;
  for (size_t i = 0; i < count; i += kWidth) {
    Real n;
    Real rest;
    reduce(load(values + i), n, rest);
    store(&powers[i], n);
    store(values + i, rest);
  }
  for (size_t i = 0; i < count; i += kWidth) store(values + i, exp_of_rest(load(values + i)));
  for (size_t i = 0; i < count; i += kWidth) {
    store(values + i, times_power(splat(1), load(values + i), load(powers, i)));
  }
}

VARIATE_INLINE Real exp(Real x) { return times_exp(splat(1), x); }

}  // namespace variate::VARIATE_ISA
