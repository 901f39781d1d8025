#pragma once

#include "kernels/basic.h"
#include "kernels/math.h"

namespace variate::VARIATE_ISA {

// The whole part of an exponential with rate -log(1 - prob).
inline void draw_geometric(Stream& stream, const Parameter* parameters, double* out, size_t count) {
  Tile rates;
  const Parameter rate = derive(
      rates, count, [=](Real p) { return p == 1 ? splat(kInf) : -log1p(-p); }, parameters[0]);
  ziggurat_draws<false>(Ziggurat::exponential(), stream, out, count,
                        [=](size_t i, Real e)
                            VARIATE_INLINE_LAMBDA { return floor(e / load(rate, i)); });
}

// A table would be no quicker.
inline CountTable tabulate_geometric(const Parameter* /*parameters*/) { return {}; }

}  // namespace variate::VARIATE_ISA
