// Every lane takes the full test, so the squeeze is not used.
#pragma once

#include "kernels/counts.h"

namespace variate::VARIATE_ISA {

// In short passes, since one long chain of logs and divisions would leave the CPU waiting.
inline void poisson_by_rejection(Stream& stream, Parameter mean, double* out, size_t count) {
  using Method = PoissonMethod;
  std::array<Tile, 7> room;
  const Parameter lambda = derive(
      room[0], count, [=](Real m) { return at_least(m, splat(kRejectionMean)); }, mean);
  const Parameter b = derive(
      room[1], count, [=](Real m) { return Method::b(m); }, lambda);
  const Parameter a = derive(
      room[2], count, [=](Real x) { return Method::a(x); }, b);
  const Parameter height = derive(
      room[3], count, [=](Real x) { return Method::height(x); }, b);
  Hat hat(stream, a, b, lambda, Method::kShift, count);
  const Parameter k = derive(
      room[4], count, [=](Real x) { return at_least(x, Real{}); }, varying(hat.counts));

  Tile& level = room[5];
  Tile& ratio = room[6];
  from_fork(stream, uniforms, level, count);
  for (size_t i = 0; i < count; i += kWidth) {
    store(&level[i],
          Method::level(load(level, i), load(height, i), load(k, i), load(hat.stretches, i)));
    store(&ratio[i], Method::excess(load(k, i), load(lambda, i)) / load(lambda, i));
  }
  logs(level, count);
  logs_of_one_plus(ratio, count);
  const StirlingError stirling;
  for (size_t i = 0; i < count; i += kWidth) {
    const Real x = load(k, i);
    const Real log_shape = Method::log_shape(x, load(lambda, i), load(ratio, i)) - stirling(x);
    store(out + i,
          load(level, i) <= log_shape ? (load(hat.counts, i) == x ? x : rejected()) : rejected());
  }
}

inline void attempt_poisson(Stream& stream, const Parameters<1>& parameters, double* out,
                            size_t count) {
  const Parameter mean = parameters[0];
  const auto none = [=](Tile& storage) {
    return derive(
        storage, count, [=](Real m) { return exp(-at_most(m, splat(kRejectionMean))); }, mean);
  };
  const auto ratio_at = [=](size_t i) {
    return [lambda = at_most(load(mean, i), splat(kRejectionMean))](Real /*k*/) { return lambda; };
  };
  const auto reject = [=](Stream& own) { poisson_by_rejection(own, mean, out, count); };
  attempt_counts(stream, mean, out, count, none, ratio_at, reject);
}

inline void draw_poisson(Stream& stream, const Parameter* parameters, double* out, size_t count) {
  until_accepted<1>(stream, {parameters[0]}, out, count, attempt_poisson);
}

inline CountTable tabulate_poisson(const Parameter* parameters) {
  const double lambda = parameters[0][0];
  return tabulate_counts(std::floor(lambda), lambda,
                         [lambda](double k) { return lambda / (k + 1); });
}

}  // namespace variate::VARIATE_ISA
