// The points at which a law is first looked for.
#pragma once

#include "table/domain.h"

namespace variate {

// Scans are finest between these magnitudes, which span the units that people work in.
constexpr double kLeastUsual = 1e-6;
constexpr double kMostUsual = 1e10;

// Sorted points: `spacing` apart in log |x| at the usual magnitudes, wider beyond, and closing in
// on each finite bound and hint.
Doubles scan_points(const Domain& domain, const Doubles& hints, double spacing);

}  // namespace variate
