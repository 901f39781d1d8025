// Hörmann (1993), algorithm BTRS, with the full test in every lane in place of its squeezes.
#pragma once

#include "kernels/counts.h"

namespace variate::VARIATE_ISA {

// For p <= 1/2. The paper's log P(k) / P(m) is regrouped so that no term grows with n.
inline void binomial_by_rejection(Stream& stream, Parameter n, Parameter p, Parameter mean,
                                  double* out, size_t count) {
  const StirlingError& stirling = StirlingError::instance();
  std::array<Tile, 10> room;
  const Parameter sd = derive(
      room[0], count, [=](Real m, Real q) { return sqrt(m * (1 - q)); }, mean, p);
  const Parameter b = derive(
      room[1], count, [=](Real s) { return 1.15 + 2.53 * s; }, sd);
  const Parameter a = derive(
      room[2], count, [=](Real x, Real q) { return -0.0873 + 0.0248 * x + 0.01 * q; }, b, p);
  const Parameter m = derive(
      room[3], count, [=](Real size, Real q) { return floor((size + 1) * q); }, n, p);
  const Parameter at_mode = derive(
      room[4], count, [&stirling](Real size, Real x) { return stirling(x) + stirling(size - x); },
      n, m);
  Hat hat(stream, a, b, mean, 0.5, count);
  const Parameter k = derive(
      room[5], count, [=](Real x, Real size) { return at_most(at_least(x, Real{}), size); },
      varying(hat.counts), n);

  Tile& level = room[6];
  Tile& odds = room[7];
  Tile& successes = room[8];
  Tile& failures = room[9];
  from_fork(stream, uniforms, level, count);
  for (size_t i = 0; i < count; i += kWidth) {
    const Real rest = load(n, i) - load(k, i) + 1;
    const Real height = kHatMargin * (2.83 * load(b, i) + 5.1) * load(sd, i);
    store(&level[i], load(level, i) * height / (load(b, i) * load(hat.stretches, i)));
    store(&odds[i], load(p, i) * rest / ((1 - load(p, i)) * (load(k, i) + 1)));
    store(&successes[i], (load(k, i) - load(m, i)) / (load(m, i) + 1));
    store(&failures[i], (load(k, i) - load(m, i)) / rest);
  }
  logs(level, count);
  logs(odds, count);
  logs_of_one_plus(successes, count);
  logs_of_one_plus(failures, count);
  for (size_t i = 0; i < count; i += kWidth) {
    const Real x = load(k, i);
    const Real mode = load(m, i);
    const Real log_ratio = (x - mode) * load(odds, i) - (mode + 0.5) * load(successes, i) +
                           (load(n, i) - mode + 0.5) * load(failures, i) +
                           (load(at_mode, i) - (stirling(x) + stirling(load(n, i) - x)));
    store(out + i,
          load(level, i) <= log_ratio ? (load(hat.counts, i) == x ? x : rejected()) : rejected());
  }
}

inline void attempt_binomial(Stream& stream, const Parameters<2>& parameters, double* out,
                             size_t count) {
  const Parameter size = parameters[0];
  const Parameter prob = parameters[1];
  Tile means;
  const Parameter mean = derive(
      means, count, [=](Real n, Real p) { return n * p; }, size, prob);
  const auto searched = [=](Real n, Real m) { return m < kRejectionMean ? n : Real{}; };
  const auto none = [=](Tile& storage) {
    Tile logs;
    const Parameter log_miss = derive(
        logs, count, [=](Real p) { return log1p(-p); }, prob);
    return derive(
        storage, count, [=](Real n, Real m, Real x) { return exp(searched(n, m) * x); }, size, mean,
        log_miss);
  };
  const auto ratio_at = [=](size_t i) {
    const Real n = searched(load(size, i), load(mean, i));
    const Real odds = load(prob, i) / (1 - load(prob, i));
    return [n, odds](Real k) { return (n - k) * odds; };
  };
  const auto reject = [=](Stream& own) {
    binomial_by_rejection(own, size, prob, mean, out, count);
  };
  attempt_counts(stream, mean, out, count, none, ratio_at, reject);
}

// Counts the rarer of successes and failures.
inline void draw_binomial(Stream& stream, const Parameter* parameters, double* out, size_t count) {
  const Parameter size = parameters[0];
  const Parameter prob = parameters[1];
  Tile chances;
  const Parameter rarer = derive(
      chances, count, [=](Real p) { return at_most(p, 1 - p); }, prob);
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
