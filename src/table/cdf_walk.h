// Follows a CDF from zero outwards until it has reached 0 and 1, and no further than it makes
// sense.
#pragma once

#include "table/search.h"

namespace variate {

constexpr double kRoundingOfOne = 2e-15;  // Ten doubles: what a short formula loses near 1.

struct Cdf {
  FallibleFunction lower_tail;
  FallibleFunction upper_tail;  // Empty unless the user's function has a `lower.tail` argument.
  bool inexact = false;         // It runs a solver, such as integrate().
};

struct CdfScan {
  Samples samples;   // At every point of the scan, level beyond the ends of the walk.
  Cdf cdf;           // Level there too, and NaN at a lone failure.
  double overshoot;  // Past 0 or 1, just after the walk arrived there.
  Gaps gaps;         // Tails that were too costly to follow to the end.
};

// Within `slack` of 0 or 1, a function that has stopped moving has arrived.
CdfScan walk_cdf(const Cdf& cdf, const Domain& domain, double slack);

}  // namespace variate
