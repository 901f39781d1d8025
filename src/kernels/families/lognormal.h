#pragma once

#include "kernels/families/normal.h"
#include "kernels/math.h"

namespace variate::VARIATE_ISA {

inline void draw_lognormal(Stream& stream, const Parameter* parameters, double* out, size_t count) {
  const Parameter meanlog = parameters[0];
  const Parameter sdlog = parameters[1];
  draw_normal(stream, parameters, out, count);
  exps(out, count);
  // A single point must be, to the last digit, the one that R's exp() gives.
  if (!any_below(sdlog, count, kMinNormal)) return;
  for (size_t i = 0; i < count; ++i) {
    if (sdlog[i] == 0) out[i] = std::exp(meanlog[i]);
  }
}

}  // namespace variate::VARIATE_ISA
