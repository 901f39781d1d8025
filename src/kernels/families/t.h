#pragma once

#include "kernels/gamma_ratios.h"

namespace variate::VARIATE_ISA {

// (Z + ncp) / sqrt(G / a), where G is Gamma(a) and a = df / 2.
inline void draw_t(Stream& stream, const Parameter* parameters, double* out, size_t count) {
  const Parameter ncp = parameters[1];
  Tile shapes;
  const Parameter shape = derive(
      shapes, count,
      [=](Real df) { return at_least(at_most(df / 2, splat(kEndlessShape)), splat(kMinNormal)); },
      parameters[0]);
  GammaParts gamma(stream, shape, count);
  Tile z;
  normals(stream, z.data(), count);
  for (size_t i = 0; i < count; i += kWidth) {
    const Real a = load(shape, i);
    const Real x = (load(z, i) + load(ncp, i)) * sqrt(a / load(gamma.core, i));
    store(out + i, gamma.boosted ? (a < 1 ? times_exp(x, load(gamma.boost, i) / (2 * a)) : x) : x);
  }
}

}  // namespace variate::VARIATE_ISA
