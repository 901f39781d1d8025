#pragma once

#include "kernels/basic.h"

namespace variate::VARIATE_ISA {

inline void draw_exponential(Stream& stream, const Parameter* parameters, double* out,
                             size_t count) {
  Tile scales;
  const Parameter scale = derive(
      scales, count, [=](Real rate) { return 1 / rate; }, parameters[0]);
  Tile e;
  exponentials(stream, e.data(), count);
  for (size_t i = 0; i < count; i += kWidth) store(out + i, load(scale, i) * load(e, i));
}

}  // namespace variate::VARIATE_ISA
