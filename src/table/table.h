// Builds the table of pieces that numerical samplers draw from.
#pragma once

#include <vector>

#include "table/density.h"
#include "table/edges.h"
#include "table/inverse.h"
#include "table/survey.h"

namespace variate {

constexpr double kRoundingError = 2e-14;  // Of the sums and the polynomials, in any u-error.
constexpr double kInverseShare = 0.5;     // Of the tolerance. The rest is for errors in the CDF.

struct Table {
  std::vector<Piece> pieces;  // Ascending, with masses that sum to one.
  Domain support;
  double u_error;
  double log_mass;
  double lost_share;  // Tail probabilities smaller than this are unknown.
  Edges edges;

  // Sorts and normalises the pieces, and returns their total mass.
  double normalise();
};

Table tabulate_density(Density& density, Survey& survey, double tolerance, const Monitor& monitor);

struct Cdf {
  BatchFunction lower_tail;
  BatchFunction upper_tail;  // Empty unless the user's function has a `lower.tail` argument.
};

Table tabulate_cdf(const Cdf& cdf, double lower, double upper, double tolerance,
                   const Monitor& monitor);

}  // namespace variate
