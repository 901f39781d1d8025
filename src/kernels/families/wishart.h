// Bartlett's decomposition: W = B'B with B = AU, where U'U is Sigma and A is upper triangular, with
// the root of a chi-square on df - i degrees of freedom at (i, i) and normals beyond it.
#pragma once

#include "kernels/families/gamma.h"

namespace variate::VARIATE_ISA {

// The entries of A, row by row, each for `count` draws.
inline void draw_bartlett(Stream& stream, Parameter df, size_t d, double* out, size_t count) {
  Tile shapes;
  Tile scales;
  std::fill_n(scales.data(), kLanes, 0.5);  // A quarter of a chi-square cannot overflow.
  for (size_t row = 0; row < d; ++row) {
    const double lost = static_cast<double>(row);
    const Parameter shape = derive(
        shapes, count, [=](Real x) { return (x - lost) / 2; }, df);
    const Parameters<2> gamma = {shape, Parameter{scales.data(), 0}};
    draw_gamma(stream, gamma.data(), out, count);
    for (size_t i = 0; i < count; i += kWidth) store(out + i, 2 * sqrt(load(out + i)));
    out += count;
    for (size_t column = row + 1; column < d; ++column, out += count) {
      Stream own = fork(stream);
      normals(own, out, count);
    }
  }
}

// `room` holds A for every draw, then B for one, and then one row of W. Rows are padded to whole
// lanes, and each sum runs over the same terms whatever the width of a vector.
inline void draw_wishart(Stream& stream, const WishartPlan& plan, size_t first, double* room,
                         double* out) {
  const size_t d = plan.dimension;
  const size_t stride = padded(d);
  const size_t count = padded(stream.wanted);
  Tile copy;
  draw_bartlett(stream, plan.df.window(first, count, copy.data()), d, room, count);
  double* const b = room + d * (d + 1) / 2 * count;
  double* const w = b + d * stride;
  const double* const u = plan.factor;
  for (size_t draw = 0; draw < stream.wanted; ++draw, out += d * d) {
    const double* a = room + draw;
    for (size_t i = 0; i < d; a += (d - i) * count, ++i) {
      for (size_t j = i - i % kWidth; j < d; j += kWidth) {
        Real sum{};
        for (size_t k = i, end = std::min(d, padded(j + 1)); k < end; ++k) {
          sum += a[(k - i) * count] * load(u + k * stride + j);
        }
        store(b + i * stride + j, sum);
      }
    }
    for (size_t i = 0; i < d; ++i) {
      for (size_t j = i - i % kWidth; j < d; j += kWidth) {
        Real sum{};
        for (size_t k = 0; k <= i; ++k) sum += b[k * stride + i] * load(b + k * stride + j);
        store(w + j, sum);
      }
      for (size_t j = i; j < d; ++j) out[i * d + j] = out[j * d + i] = w[j];
    }
  }
}

}  // namespace variate::VARIATE_ISA
