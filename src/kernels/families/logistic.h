#pragma once

#include "kernels/basic.h"
#include "kernels/math.h"

namespace variate::VARIATE_ISA {

inline void draw_logistic(Stream& stream, const Parameter* parameters, double* out, size_t count) {
  const Parameter location = parameters[0];
  const Parameter scale = parameters[1];
  Tile odds;
  generate(stream, count, [&odds](size_t i, Word word) VARIATE_INLINE_LAMBDA {
    const Real u = to_unit(word);
    store(&odds[i], u / (1 - u));
  });
  for (size_t i = 0; i < count; i += kWidth) {
    store(out + i, load(location, i) + load(scale, i) * log(load(odds, i)));
  }
}

}  // namespace variate::VARIATE_ISA
