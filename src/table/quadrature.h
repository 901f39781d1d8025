// Covers a surveyed density with panels on which a polynomial matches it, and so gives its CDF.
#pragma once

#include <vector>

#include "table/chebyshev.h"
#include "table/poles.h"
#include "table/survey.h"

namespace variate {

// On a lattice a panel holds the whole numbers in (lower, upper].
struct Panel {
  double lower;
  double upper;
  Chebyshev primitive;

  // The mass up to x, plus a constant.
  double cumulative(double x) const {
    return primitive(((x - lower) - (upper - x)) / (upper - lower));
  }
};

struct Quadrature {
  std::vector<Panel> panels;
  Samples atoms;  // On a lattice, the points that were summed one by one, with their masses.
  double error = 0;
  Samples surprises;  // Peaks that the survey missed: add them to it and integrate again.
};

// Covers the survey's extent but for the poles' stretches. Errors like the function's own, which
// may misplace the share `noise` of the mass, are not chased.
Quadrature integrate(const Density& density, const Survey& survey, const std::vector<Pole>& poles,
                     double tolerance, double noise);

}  // namespace variate
