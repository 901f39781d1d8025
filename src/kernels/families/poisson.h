// Hörmann (1993), algorithm PTRS, with the full test in every lane in place of its squeezes.
#pragma once

#include "kernels/counts.h"

namespace variate::VARIATE_ISA {

VARIATE_INLINE Real poisson_by_rejection(Real lambda, Real u, Real v, const StirlingError& stirling) {
  const Real b = 0.931 + 2.53 * sqrt(lambda);
  const Real height = kHatMargin * (1.1239 + 1.1328 / (b - 3.4));
  const Hat hat = under_hat(u, -0.059 + 0.02483 * b, b, lambda, 0.43);
  const Real k = at_least(hat.count, Real{});
  const Real excess = (k - lambda) + 1;
  const Real log_shape = excess - k * log1p(excess / lambda) - stirling(k);
  const Real level = log(v * height * sqrt(2 * kPi * (k + 1)) / hat.stretch);
  return level <= log_shape ? (hat.count < 0 ? rejected() : k) : rejected();
}

inline void attempt_poisson(Stream& stream, const Parameters<1>& parameters, double* out, size_t count) {
  const Parameter mean = parameters[0];
  const StirlingError& stirling = StirlingError::instance();
  const auto search = [=](size_t i, Real u) {
    const Real lambda = at_most(load(mean, i), splat(kRejectionMean));
    return search_counts(u, exp(-lambda), [lambda](double /*k*/) { return lambda; });
  };
  const auto reject = [=, &stirling](size_t i, Real u, Real v) {
    return poisson_by_rejection(at_least(load(mean, i), splat(kRejectionMean)), u, v, stirling);
  };
  attempt_counts(stream, mean, out, count, search, reject);
}

inline void draw_poisson(Stream& stream, const Parameter* parameters, double* out, size_t count) {
  until_accepted<1>(stream, {parameters[0]}, out, count, attempt_poisson);
}

inline CountTable tabulate_poisson(const Parameter* parameters) {
  const double lambda = parameters[0][0];
  return tabulate_counts(std::floor(lambda), lambda, [lambda](double k) { return lambda / (k + 1); });
}

}  // namespace variate::VARIATE_ISA
