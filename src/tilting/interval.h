// A normal of variance 1 on an interval, in terms that keep their digits far out in a tail and on a
// very short interval.
#pragma once

namespace variate {

struct NormalInterval {
  NormalInterval(double location, double from, double to);

  double log_mass() const { return log_rest - (centre - mode) * (centre - mode) / 2; }

  // How far log_mass() falls below its tangent when the centre moves by `shift`. It is convex in
  // `shift`, with a second derivative of at most 1.
  double cost(double shift) const;

  double centre;
  double lower;
  double upper;
  double mode;
  double log_rest = 0;  // The log mass, without the fall of the density from centre to mode.
  double excess = 0;    // The mean, less the mode.
  double variance = 0;  // To an absolute accuracy only.
};

}  // namespace variate
