#pragma once

#include "kernels/gamma_ratios.h"

namespace variate::VARIATE_ISA {

// X / (X + Y) for two gammas whose logs differ by a further `gap`. Shapes of zero, as in base R,
// are the limits of tiny ones.
VARIATE_INLINE Real boosted_share(Real x, Real y, Real boost_x, Real boost_y, Real a, Real b) {
  const Real least = at_most(a, b);
  const Real gap = boost_gap(boost_x, boost_y, a, b);
  const Real shrunk = times_exp(gap > 0 ? x : y, -abs(gap) / least);
  return gap > 0 ? shrunk / (shrunk + y) : x / (x + shrunk);
}

inline void draw_beta(Stream& stream, const Parameter* parameters, double* out, size_t count) {
  Tile shapes;
  const Parameter a = non_central_shape(stream, parameters[0], parameters[2], shapes, count);
  const Parameter b = parameters[1];
  GammaParts first(stream, a, count);
  GammaParts second(stream, b, count);
  for (size_t i = 0; i < count; i += kWidth) {
    const Real x = load(first.core, i) / 2;  // Halved, or the sum could overflow.
    const Real y = load(second.core, i) / 2;
    Real share = x / (x + y);
    if (first.boosted || second.boosted) {
      const Real boosted = boosted_share(x, y, first.boost_at(i),
                                         second.boost_at(i),
                                         load(a, i), abs(load(b, i)));
      share = at_most(load(a, i), load(b, i)) < 1 ? boosted : share;
    }
    store(out + i, share);
  }
}

}  // namespace variate::VARIATE_ISA
