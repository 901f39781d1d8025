#pragma once

#include "kernels/basic.h"
#include "kernels/math.h"

namespace variate::VARIATE_ISA {

inline void draw_weibull(Stream& stream, const Parameter* parameters, double* out, size_t count) {
  const Parameter shape = parameters[0];
  const Parameter scale = parameters[1];
  Tile e;
  exponentials(stream, e.data(), count);
  for (size_t i = 0; i < count; i += kWidth) store(&e[i], log(load(e, i)) / load(shape, i));
  for (size_t i = 0; i < count; i += kWidth) store(out + i, times_exp(load(scale, i), load(e, i)));
}

}  // namespace variate::VARIATE_ISA
