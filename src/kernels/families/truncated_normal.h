#pragma once

#include "kernels/math.h"
#include "kernels/methods.h"
#include "kernels/retry.h"

namespace variate::VARIATE_ISA {

inline void attempt_truncated_normal(Stream& stream, const Parameters<3>& parameters, double* out,
                                     size_t count) {
  using Method = TruncatedNormalMethod;
  const Parameter near = parameters[0];
  const Parameter far = parameters[1];
  const Parameter width = parameters[2];
  Tile gaps;
  Tile scales;
  Tile spans;
  const Parameter gap = derive(
      gaps, count, [=](Real a) { return Method::gap(a); }, near);
  const Parameter scale = derive(
      scales, count, [=](Real a, Real g) { return 1 / (abs(a) + g); }, near, gap);
  // Below 1, a uniform proposal does better.
  const Parameter span = derive(
      spans, count,
      [=](Real a, Real w, Real s) { return w / (a < 0 ? splat(Method::kWideInterval) : s); }, near,
      width, scale);
  Tile z;
  Tile step;
  Tile u;
  Tile threshold;
  from_fork(stream, normals, z, count, any_below(near, count, 0));
  from_fork(stream, exponentials, step, count, any_not_below(near, count, 0));
  from_fork(stream, uniforms, u, count, any_below(span, count, 1));
  from_fork(stream, exponentials, threshold, count);
  for (size_t i = 0; i < count; i += kWidth) {
    const Real a = load(near, i);
    const Real inside = load(u, i) * load(width, i);
    const Real by_uniform = Method::uniform_cost(a, inside) < load(threshold, i)
                                ? (inside + at_most(a, Real{}))
                                : rejected();
    const Real beyond = load(step, i) * load(scale, i);
    const Real miss = beyond - load(gap, i);
    const Real by_exponential = miss * miss < 2 * load(threshold, i)
                                    ? (beyond <= load(width, i) ? beyond : rejected())
                                    : rejected();
    const Real normal = load(z, i);
    const Real by_normal =
        normal >= a ? (normal <= load(far, i) ? normal : rejected()) : rejected();
    store(out + i, load(span, i) < 1 ? by_uniform : (a < 0 ? by_normal : by_exponential));
  }
}

inline void draw_truncated_normal(Stream& stream, const Parameter* parameters, double* out,
                                  size_t count) {
  using Method = TruncatedNormalMethod;
  const Parameter mean = parameters[0];
  const Parameter sd = parameters[1];
  const Parameter lower = parameters[2];
  const Parameter upper = parameters[3];
  // With sd 0 any interval serves, since the draw is multiplied by it.
  const auto standard = [=](Real distance, Real s) {
    return s > 0 ? at_most(distance / s, splat(1e300)) : splat(1);
  };
  Tile nears;
  Tile fars;
  Tile widths;
  const Parameter near = derive(
      nears, count,
      [=](Real m, Real s, Real a, Real b) { return standard(Method::near_end(m, a, b), s); }, mean,
      sd, lower, upper);
  const Parameter far = derive(
      fars, count,
      [=](Real m, Real s, Real a, Real b) { return standard(Method::far_end(m, a, b), s); }, mean,
      sd, lower, upper);
  const Parameter width = derive(
      widths, count, [=](Real s, Real a, Real b) { return standard(b - a, s); }, sd, lower, upper);
  until_accepted<3>(stream, {near, far, width}, out, count, attempt_truncated_normal);
  for (size_t i = 0; i < count; i += kWidth) {
    const Real distance = load(sd, i) * load(out + i);
    store(out + i, Method::place(distance, load(mean, i), load(lower, i), load(upper, i)));
  }
}

}  // namespace variate::VARIATE_ISA
