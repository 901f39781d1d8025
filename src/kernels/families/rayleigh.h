#pragma once

#include "kernels/basic.h"

namespace variate::VARIATE_ISA {

inline void draw_rayleigh(Stream& stream, const Parameter* parameters, double* out, size_t count) {
  const Parameter scale = parameters[0];
  Tile e;
  exponentials(stream, e.data(), count);
  for (size_t i = 0; i < count; i += kWidth) store(out + i, load(scale, i) * sqrt(2 * load(e, i)));
}

}  // namespace variate::VARIATE_ISA
