#pragma once

#include "kernels/basic.h"
#include "kernels/math.h"

namespace variate::VARIATE_ISA {

inline void draw_lognormal(Stream& stream, const Parameter* parameters, double* out, size_t count) {
  const Parameter meanlog = parameters[0];
  const Parameter sdlog = parameters[1];
  Tile z;
  normals(stream, z.data(), count);
  for (size_t i = 0; i < count; i += kWidth) {
    store(out + i, exp(load(meanlog, i) + load(sdlog, i) * load(z, i)));
  }
  // A single point must be, to the last digit, the one that R's exp() gives.
  if (!any_below(sdlog, count, kMinNormal)) return;
  for (size_t i = 0; i < count; ++i) {
    if (sdlog[i] == 0) out[i] = std::exp(meanlog[i]);
  }
}

}  // namespace variate::VARIATE_ISA
