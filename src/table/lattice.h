// Whether a CDF steps only at whole numbers.
#pragma once

#include <vector>

#include "table/inverse.h"
#include "table/samples.h"

namespace variate {

// A guess, from the places where the scan saw the CDF rise.
bool may_be_lattice(const BatchFunction& cdf, const Domain& domain, const Samples& samples);

// Whether the pieces that were fitted on that guess bear it out.
bool confirms_lattice(const BatchFunction& cdf, const Domain& domain,
                      const std::vector<Piece>& pieces);

}  // namespace variate
