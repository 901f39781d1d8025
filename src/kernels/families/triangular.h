#pragma once

#include "kernels/basic.h"

namespace variate::VARIATE_ISA {

inline void draw_triangular(Stream& stream, const Parameter* parameters, double* out,
                            size_t count) {
  const Parameter min = parameters[0];
  const Parameter max = parameters[1];
  const Parameter mode = parameters[2];
  Tile shares;
  const Parameter left_share = derive(
      shares, count, [=](Real a, Real b, Real c) { return a < b ? (c - a) / (b - a) : Real{}; },
      min, max, mode);
  generate(stream, count, [=](size_t i, Word word) VARIATE_INLINE_LAMBDA {
    const Real u = to_unit(word);
    const Real share = load(left_share, i);
    const Real distance =
        (load(max, i) - load(min, i)) * sqrt(u < share ? u * share : (1 - u) * (1 - share));
    store(out + i, u < share ? load(min, i) + distance : load(max, i) - distance);
  });
}

}  // namespace variate::VARIATE_ISA
