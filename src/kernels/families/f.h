#pragma once

#include "kernels/gamma_ratios.h"

namespace variate::VARIATE_ISA {

// (X / a) / (Y / b) for two gammas, where a and b are half the degrees of freedom. Below 1, a shape
// divides in the exponent, beside the boost, so that only the result can overflow.
inline void draw_f(Stream& stream, const Parameter* parameters, double* out, size_t count) {
  constexpr double kLeastShape = std::numeric_limits<double>::denorm_min();
  const auto half = [=](Real df) {
    return at_least(at_most(df / 2, splat(kEndlessShape)), splat(kLeastShape));
  };
  std::array<Tile, 4> room;
  const Parameter a = derive(room[0], count, half, parameters[0]);
  const Parameter b = derive(room[1], count, half, parameters[1]);
  const Parameter shape = non_central_shape(stream, a, parameters[2], room[2], count);
  GammaParts x(stream, shape, count);
  GammaParts y(stream, b, count);
  const Real one = splat(1);
  for (size_t i = 0; i < count; i += kWidth) {
    store(out + i, (load(x.core, i) / at_least(load(a, i), one)) /
                       (load(y.core, i) / at_least(load(b, i), one)));
  }
  if (!y.boosted && !any_below(a, count, 1)) return;
  const Parameter shift = derive(
      room[3], count,
      [=](Real p, Real q) { return log_of_tiny(at_most(q, one)) - log_of_tiny(at_most(p, one)); },
      a, b);
  for (size_t i = 0; i < count; i += kWidth) {
    const Real gap = boost_gap(x.boost_at(i), y.boost_at(i), load(shape, i), load(b, i));
    const Real exponent = load(shift, i) - gap / at_most(load(shape, i), load(b, i));
    store(out + i, times_exp(load(out + i), exponent));
  }
}

}  // namespace variate::VARIATE_ISA
