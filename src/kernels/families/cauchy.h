#pragma once

#include "kernels/basic.h"

namespace variate::VARIATE_ISA {

// A ratio of two normals, neither of which is ever zero.
inline void draw_cauchy(Stream& stream, const Parameter* parameters, double* out, size_t count) {
  const Parameter location = parameters[0];
  const Parameter scale = parameters[1];
  Tile above;
  Tile below;
  normals(stream, above.data(), count);
  normals(stream, below.data(), count);
  for (size_t i = 0; i < count; i += kWidth) {
    store(out + i, load(location, i) + load(scale, i) * (load(above, i) / load(below, i)));
  }
}

}  // namespace variate::VARIATE_ISA
