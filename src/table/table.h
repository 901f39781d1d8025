// Builds the table of pieces that numerical samplers draw from.
#pragma once

#include <vector>

#include "table/cdf_walk.h"
#include "table/density.h"
#include "table/edges.h"
#include "table/inverse.h"
#include "table/search.h"
#include "table/survey.h"

namespace variate {

constexpr double kRoundingError = 2e-14;  // Of the sums and the polynomials, in any u-error.
constexpr double kNoiseShare = 0.25;      // Of a function's noise: a closer fit would gain nothing.
constexpr double kInverseShare = 0.5;     // Of the tolerance. The rest is for errors in the CDF.

struct Table {
  std::vector<Piece> pieces;  // Ascending, with masses that sum to one.
  Domain support;
  double u_error;
  double log_mass;
  double lost_share;  // Tail probabilities smaller than this are unknown.
  Edges edges;
  double noise = 0;  // The part of the u-error that is the function's own.
  Gaps gaps = {};    // Where the search for mass did not go.

  // Sorts and normalises the pieces, and returns their total mass.
  double normalise();
};

Table tabulate_density(Density& density, Survey& survey, double tolerance, const Monitor& monitor,
                       const Gaps& gaps = {}, double noise = 0);

Table tabulate_cdf(const Cdf& cdf, double lower, double upper, double tolerance,
                   const Monitor& monitor);

}  // namespace variate
