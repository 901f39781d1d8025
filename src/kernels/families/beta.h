#pragma once

#include "kernels/families/gamma.h"
#include "kernels/families/poisson.h"

namespace variate::VARIATE_ISA {

// X / (X + Y) for two gammas whose logs differ by a further `gap`. Shapes of zero, as in base R,
// are the limits of tiny ones.
VARIATE_INLINE Real boosted_share(Real x, Real y, Real boost_x, Real boost_y, Real a, Real b) {
  const Real least = at_most(a, b);
  const Real gap = (boost_x * (a == least ? splat(1) : least / a) -
                    boost_y * (b == least ? splat(1) : least / b));
  const Real shrunk = times_exp(gap > 0 ? x : y, -abs(gap) / least);
  return gap > 0 ? shrunk / (shrunk + y) : x / (x + shrunk);
}

// A non-central beta adds a Poisson(ncp / 2) count to the first shape.
inline void draw_beta(Stream& stream, const Parameter* parameters, double* out, size_t count) {
  Tile extra;
  Stream for_extra = fork(stream);
  Parameter added = parameters[2];
  if (any_not_below(added, count, kMinNormal)) {
    Tile means;
    const Parameter mean = derive(
        means, count, [=](Real ncp) { return ncp / 2; }, added);
    draw_poisson(for_extra, &mean, extra.data(), count);
    added = {extra.data(), 1};
  }
  Tile shapes;
  const Parameter a = derive(
      shapes, count, [=](Real shape, Real k) { return shape + k; }, parameters[0], added);
  const Parameter b = parameters[1];
  GammaParts first(stream, a, count);
  GammaParts second(stream, b, count);
  for (size_t i = 0; i < count; i += kWidth) {
    const Real x = load(first.core, i) / 2;  // Halved, or the sum could overflow.
    const Real y = load(second.core, i) / 2;
    Real share = x / (x + y);
    if (first.boosted || second.boosted) {
      const Real boosted = boosted_share(x, y, first.boosted ? load(first.boost, i) : Real{},
                                         second.boosted ? load(second.boost, i) : Real{},
                                         load(a, i), abs(load(b, i)));
      share = at_most(load(a, i), load(b, i)) < 1 ? boosted : share;
    }
    store(out + i, share);
  }
}

}  // namespace variate::VARIATE_ISA
