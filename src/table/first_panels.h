// Where the quadrature starts.
#pragma once

#include <vector>

#include "table/poles.h"
#include "table/survey.h"

namespace variate {

struct Interval {
  double lower;
  double upper;
};

// Covers the survey's extent but for the poles' stretches, with a cut at each break.
std::vector<Interval> first_panels(const Domain& domain, const Survey& survey,
                                   const std::vector<Pole>& poles);

}  // namespace variate
