// Every lane takes the full test, so the squeeze is not used.
#pragma once

#include "kernels/counts.h"

namespace variate::VARIATE_ISA {

inline void binomial_by_rejection(Stream& stream, Parameter n, Parameter p, Parameter mean,
                                  double* out, size_t count) {
  using Method = BinomialMethod;
  const StirlingError stirling;
  std::array<Tile, 10> room;
  const Parameter sd = derive(
      room[0], count, [=](Real m, Real q) { return Method::sd(m, q); }, mean, p);
  const Parameter b = derive(
      room[1], count, [=](Real s) { return Method::b(s); }, sd);
  const Parameter a = derive(
      room[2], count, [=](Real x, Real q) { return Method::a(x, q); }, b, p);
  const Parameter m = derive(
      room[3], count, [=](Real size, Real q) { return Method::mode(size, q); }, n, p);
  const Parameter at_mode = derive(
      room[4], count, [&stirling](Real size, Real x) { return stirling(x) + stirling(size - x); },
      n, m);
  Hat hat(stream, a, b, mean, Method::kShift, count);
  const Parameter k = derive(
      room[5], count, [=](Real x, Real size) { return at_most(at_least(x, Real{}), size); },
      varying(hat.counts), n);

  Tile& level = room[6];
  Tile& odds = room[7];
  Tile& successes = room[8];
  Tile& failures = room[9];
  from_fork(stream, uniforms, level, count);
  for (size_t i = 0; i < count; i += kWidth) {
    store(&level[i],
          Method::level(load(level, i), load(b, i), load(sd, i), load(hat.stretches, i)));
    store(&odds[i], Method::odds(load(k, i), load(n, i), load(p, i)));
    store(&successes[i], Method::successes(load(k, i), load(m, i)));
    store(&failures[i], Method::failures(load(k, i), load(m, i), load(n, i)));
  }
  logs(level, count);
  logs(odds, count);
  logs_of_one_plus(successes, count);
  logs_of_one_plus(failures, count);
  for (size_t i = 0; i < count; i += kWidth) {
    const Real x = load(k, i);
    const Real log_ratio = Method::log_shape(x, load(m, i), load(n, i), load(odds, i),
                                             load(successes, i), load(failures, i)) +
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
