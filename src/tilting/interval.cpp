#include "core/strict_float.h"

#include "tilting/interval.h"

#include "core/numeric.h"

namespace variate {
namespace {

constexpr double kRootTwoPi = 2.5066282746310002;
constexpr double kRootHalf = 0.7071067811865476;
constexpr double kShort = 0.01;  // Width times distance, below which three terms of a series do.
constexpr double kFar = 8;       // From here on, kFractionTerms of a continued fraction do.
constexpr int kFractionTerms = 20;

// The mass is in units of the normal's density at the mode, and the excess is away from the centre.
struct Shape {
  double mass;
  double excess;
  double variance;
};

double upper_tail(double x) { return std::erfc(x * kRootHalf) / 2; }

// Mills' ratio at x >= 0, and the mean distance beyond x.
Shape beyond(double x) {
  if (x < kFar) {
    const double ratio = upper_tail(x) * kRootTwoPi * std::exp(x * x / 2);
    return {ratio, 1 / ratio - x, 0};
  }
  double excess = 0;
  for (int k = kFractionTerms; k > 0; --k) excess = k / (x + excess);
  return {1 / (x + excess), excess, 0};
}

// The three cases take the interval from `near` to near + width, mirrored to lie mostly above 0.
Shape short_shape(double near, double width) {
  const double mode = std::max(near, 0.0);
  const double to_middle = near - mode + width / 2;
  const double slope = (near + width / 2) * width;
  const double s2 = slope * slope;
  const double w2 = width * width;
  const double series = 1 + (s2 - w2) / 24 + (s2 * s2 - 6 * s2 * w2 + 3 * w2 * w2) / 1920;
  return {width * series * std::exp(-to_middle * (mode + to_middle / 2)),
          to_middle - slope * width / 12, w2 / 12};
}

Shape tail_shape(double near, double width) {
  const Shape whole = beyond(near);
  const double fall = std::exp(-width * (near + width / 2));
  const double reach = fall > 0 ? width : 0;
  const Shape cut = fall > 0 ? beyond(near + width) : Shape{};
  const double mass = whole.mass - fall * cut.mass;
  const double excess = (whole.mass * whole.excess - fall * cut.mass * (reach + cut.excess)) / mass;
  return {mass, excess, 1 - excess * (near + excess) - reach * fall / mass};
}

Shape central_shape(double near, double far) {
  const auto height = [](double x) { return std::exp(-x * x / 2); };
  const auto moment = [&](double x) { return std::isinf(x) ? 0 : x * height(x); };
  const double mass = kRootTwoPi * (1 - upper_tail(-near) - upper_tail(far));
  const double mean = (height(near) - height(far)) / mass;
  return {mass, mean, 1 + (moment(near) - moment(far)) / mass - mean * mean};
}

}  // namespace

NormalInterval::NormalInterval(double location, double from, double to)
    : centre(location), lower(from), upper(to), mode(std::min(std::max(location, from), to)) {
  const bool mirrored = centre - upper > lower - centre;
  const double near = mirrored ? centre - upper : lower - centre;
  const double far = mirrored ? centre - lower : upper - centre;
  const double width = upper - lower;
  const Shape shape = width * std::max(near, 1.0) < kShort ? short_shape(near, width)
                      : near >= 0                          ? tail_shape(near, width)
                                                           : central_shape(near, far);
  log_rest = std::log(shape.mass / kRootTwoPi);
  excess = mirrored ? -shape.excess : shape.excess;
  variance = std::min(std::max(shape.variance, 0.0), 1.0);
}

// The squares of the distances to the mode, which may be vast, cancel on paper.
double NormalInterval::cost(double shift) const {
  const NormalInterval shifted(centre + shift, lower, upper);
  const double moved = shifted.mode - mode;
  return log_rest - shifted.log_rest + excess * shift - (centre - mode) * moved +
         (shift - moved) * (shift - moved) / 2;
}

}  // namespace variate
