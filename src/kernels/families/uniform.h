#pragma once

#include "kernels/basic.h"

namespace variate::VARIATE_ISA {

inline void draw_uniform(Stream& stream, const Parameter* parameters, double* out, size_t count) {
  const Parameter min = parameters[0];
  const Parameter max = parameters[1];
  generate(stream, count, [=](size_t i, Word word) VARIATE_INLINE_LAMBDA {
    const Real low = load(min, i);
    store(out + i, low + (load(max, i) - low) * to_unit(word));
  });
}

}  // namespace variate::VARIATE_ISA
