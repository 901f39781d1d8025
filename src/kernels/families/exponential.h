#pragma once

#include "kernels/basic.h"

namespace variate::VARIATE_ISA {

inline void draw_exponential(Stream& stream, const Parameter* parameters, double* out,
                             size_t count) {
  Tile scales;
  const Parameter scale = derive(
      scales, count, [=](Real rate) { return 1 / rate; }, parameters[0]);
  ziggurat_draws<false>(Ziggurat::exponential(), stream, out, count,
                        [=](size_t i, Real e) { return load(scale, i) * e; });
}

}  // namespace variate::VARIATE_ISA
