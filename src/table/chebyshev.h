// Polynomials on [-1, 1] in the Chebyshev basis.
#pragma once

#include <array>

#include "core/numeric.h"

namespace variate {

class Chebyshev {
 public:
  static constexpr size_t kNodes = 17;
  using Values = std::array<double, kNodes>;

  // The extrema of the top polynomial, ascending from -1 to 1.
  static const Values& nodes();

  // Through values taken at `at`, which is nodes() as rounding left them.
  static Chebyshev interpolate(const Values& at, Values values);

  double operator()(double t) const {
    double later = 0;
    double latest = 0;
    for (size_t k = kNodes; k > 0; --k) {
      const double current = (coefficients_[k] - later) + 2 * t * latest;
      later = latest;
      latest = current;
    }
    return (coefficients_[0] - later) + t * latest;
  }

  // The size of the last terms, which estimates the error of the interpolation.
  double remainder() const;

  Chebyshev derivative() const;
  Chebyshev integral() const;
  void add(const Chebyshev& other, double factor);

 private:
  std::array<double, kNodes + 1> coefficients_{};  // One spare, for the integral.
};

}  // namespace variate
