#pragma once

#include "kernels/basic.h"

namespace variate::VARIATE_ISA {

inline void draw_normal(Stream& stream, const Parameter* parameters, double* out, size_t count) {
  const Parameter mean = parameters[0];
  const Parameter sd = parameters[1];
  ziggurat_draws<true>(Ziggurat::half_normal(), stream, out, count,
                       [=](size_t i, Real z) { return load(mean, i) + load(sd, i) * z; });
}

}  // namespace variate::VARIATE_ISA
