// Polynomials on [-1, 1] in the Chebyshev basis.
#pragma once

#include <array>

#include "core/numeric.h"

namespace variate {

class Chebyshev {
 public:
  static constexpr size_t kNodes = 17;  // Degree 16 fits a smooth density in few panels.
  using Values = std::array<double, kNodes>;

  // The extrema of the top polynomial, ascending from -1 to 1.
  static const Values& nodes();

  // Through values taken at `at`, which is nodes() as rounding left them.
  static Chebyshev interpolate(const Values& at, Values values);

  // Clenshaw's recurrence. Several points at once hide the wait between its steps.
  template <size_t kCount>
  std::array<double, kCount> at(const std::array<double, kCount>& t) const {
    std::array<double, kCount> later{};
    std::array<double, kCount> latest{};
    for (size_t k = kNodes; k > 0; --k) {
#pragma GCC unroll 8
      for (size_t i = 0; i < kCount; ++i) {
        const double current = (coefficients_[k] - later[i]) + 2 * t[i] * latest[i];
        later[i] = latest[i];
        latest[i] = current;
      }
    }
    for (size_t i = 0; i < kCount; ++i) {
      latest[i] = (coefficients_[0] - later[i]) + t[i] * latest[i];
    }
    return latest;
  }

  double operator()(double t) const { return at<1>({t})[0]; }

  double coefficient(size_t k) const { return coefficients_[k]; }

  // The size of the last terms, which estimates the error of the interpolation.
  double remainder() const;

  Chebyshev derivative() const;
  Chebyshev integral() const;
  void add(const Chebyshev& other, double factor);

 private:
  std::array<double, kNodes + 1> coefficients_{};  // One spare, for the integral.
};

}  // namespace variate
