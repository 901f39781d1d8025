// Multivariate normal points from standard normals that a design has chosen.
#pragma once

#include "core/numeric.h"
#include "engine/mvnormal.h"

namespace variate {

// Replaces the `height` rows of standard normals in `points`, which is stored by columns.
void correlate(const MvnormalPlan& plan, double* points, size_t height, const Monitor& monitor);

}  // namespace variate
