#pragma once

#include "kernels/basic.h"

namespace variate::VARIATE_ISA {

inline void draw_laplace(Stream& stream, const Parameter* parameters, double* out, size_t count) {
  const Parameter location = parameters[0];
  const Parameter rate = parameters[1];
  Tile e;
  signed_exponentials(stream, e.data(), count);
  for (size_t i = 0; i < count; i += kWidth) {
    store(out + i, load(location, i) + load(e, i) / load(rate, i));
  }
}

}  // namespace variate::VARIATE_ISA
