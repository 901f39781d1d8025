// The weighted mean and standard deviation of one batch.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "core/numeric.h"

namespace variate {

struct Moments {
  double mean;
  double sd;  // With the total weight as divisor.
};

// Four running sums keep the adder busy.
template <typename Term>
double add_up(size_t n, const Term& term) {
  std::array<double, 4> sums{};
  size_t i = 0;
  for (; i + 4 <= n; i += 4) {
    sums[0] += term(i);
    sums[1] += term(i + 1);
    sums[2] += term(i + 2);
    sums[3] += term(i + 3);
  }
  for (; i < n; ++i) sums[0] += term(i);
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

// Two passes, counted from `origin`, which is one of the values: a constant then has exactly no
// spread.
template <typename Weight>
Moments moments_of(const double* x, size_t n, double origin, const Weight& weight, double total) {
  const double mean =
      origin + add_up(n, [&](size_t i) { return weight(i) * (x[i] - origin); }) / total;
  const auto variance_in = [&](double unit) {
    return add_up(n,
                  [&](size_t i) {
                    return weight(i) * ((x[i] - mean) * unit) * ((x[i] - mean) * unit);
                  }) /
           total;
  };
  double unit = 1;
  double variance = variance_in(unit);
  if (variance < 1e-280 || variance == kInf) {  // The squares left the range of doubles.
    unit = variance == kInf ? 0x1p-600 : 0x1p600;
    variance = variance_in(unit);
  }
  return {mean, std::sqrt(variance) / unit};
}

}  // namespace variate
