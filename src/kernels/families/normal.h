#pragma once

#include "kernels/basic.h"

namespace variate::VARIATE_ISA {

inline void draw_normal(Stream& stream, const Parameter* parameters, double* out, size_t count) {
  const Parameter mean = parameters[0];
  const Parameter sd = parameters[1];
  Tile z;
  normals(stream, z.data(), count);
  for (size_t i = 0; i < count; i += kWidth)
    store(out + i, load(mean, i) + load(sd, i) * load(z, i));
}

}  // namespace variate::VARIATE_ISA
