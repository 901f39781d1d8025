// Hörmann (1993), algorithm BTRS, with the full test in every lane in place of its squeezes.
#pragma once

#include "kernels/counts.h"

namespace variate::VARIATE_ISA {

// For p <= 1/2. The paper's log P(k) / P(m) is regrouped so that no term grows with n.
VARIATE_INLINE Real binomial_by_rejection(Real n, Real p, Real u, Real v, const StirlingError& stirling) {
  const Real sd = sqrt(n * p * (1 - p));
  const Real b = 1.15 + 2.53 * sd;
  const Hat hat = under_hat(u, -0.0873 + 0.0248 * b + 0.01 * p, b, n * p, 0.5);
  const Real k = at_most(at_least(hat.count, Real{}), n);
  const Real m = floor((n + 1) * p);
  const Real rest = n - k + 1;
  const Real log_ratio = (k - m) * log(p * rest / ((1 - p) * (k + 1))) - (m + 0.5) * log1p((k - m) / (m + 1)) +
                         (n - m + 0.5) * log1p((k - m) / rest) +
                         ((stirling(m) - stirling(k)) + (stirling(n - m) - stirling(n - k)));
  const Real level = log(v * kHatMargin * (2.83 * b + 5.1) * sd / (b * hat.stretch));
  return level <= log_ratio ? (hat.count == k ? k : rejected()) : rejected();
}

inline void attempt_binomial(Stream& stream, const Parameters<2>& parameters, double* out, size_t count) {
  const Parameter size = parameters[0];
  const Parameter prob = parameters[1];
  const StirlingError& stirling = StirlingError::instance();
  Tile means;
  const Parameter mean = derive(means, count, [=](Real n, Real p) { return n * p; }, size, prob);
  const auto search = [=](size_t i, Real u) {
    const Real n = u < 0 ? Real{} : load(size, i);
    const Real p = load(prob, i);
    const Real odds = p / (1 - p);
    return search_counts(u, exp(n * log1p(-p)), [n, odds](double k) { return (n - k) * odds; });
  };
  const auto reject = [=, &stirling](size_t i, Real u, Real v) {
    return binomial_by_rejection(load(size, i), load(prob, i), u, v, stirling);
  };
  attempt_counts(stream, mean, out, count, search, reject);
}

// Counts the rarer of successes and failures.
inline void draw_binomial(Stream& stream, const Parameter* parameters, double* out, size_t count) {
  const Parameter size = parameters[0];
  const Parameter prob = parameters[1];
  Tile chances;
  const Parameter rarer = derive(chances, count, [=](Real p) { return at_most(p, 1 - p); }, prob);
  until_accepted<2>(stream, {size, rarer}, out, count, attempt_binomial);
  for (size_t i = 0; i < count; i += kWidth) {
    store(out + i, load(prob, i) > 0.5 ? load(size, i) - load(out + i) : load(out + i));
  }
}

inline CountTable tabulate_binomial(const Parameter* parameters) {
  const double n = parameters[0][0];
  const double p = parameters[1][0];
  const auto ratio = [n, p](double k) { return k < n ? (n - k) * p / ((k + 1) * (1 - p)) : 0; };
  return tabulate_counts(std::min(std::floor((n + 1) * p), n), n * p * (1 - p), ratio);
}

}  // namespace variate::VARIATE_ISA
