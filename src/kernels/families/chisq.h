#pragma once

#include "kernels/gamma_ratios.h"

namespace variate::VARIATE_ISA {

constexpr double kChisqScale = 2;

inline void draw_chisq(Stream& stream, const Parameter* parameters, double* out, size_t count) {
  std::array<Tile, 3> room;
  const Parameter half = derive(
      room[0], count, [=](Real df) { return df / 2; }, parameters[0]);
  const Parameter shape = non_central_shape(stream, half, parameters[1], room[1], count);
  const Parameters<2> gamma = {shape, Recycled{&kChisqScale, 1}.window(0, count, room[2].data())};
  draw_gamma(stream, gamma.data(), out, count);
}

}  // namespace variate::VARIATE_ISA
