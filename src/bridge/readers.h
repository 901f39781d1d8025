// The checked forms of plans, which point into R's memory.
#pragma once

#include "bridge/bridge.h"
#include "engine/draw.h"
#include "tabulated/trapezoids.h"

namespace variate {

MvnormalPlan read_mvnormal(SEXP plan);
Trapezoids read_trapezoids(SEXP plan);

// After the `leading` parameters comes one for each column.
RowFamilyPlan read_row_family(SEXP plan, RowKernel kernel, size_t leading);

// The result points into `factor` too.
WishartPlan read_wishart(SEXP plan, Doubles& factor);

}  // namespace variate
