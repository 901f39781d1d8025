// Far from its mass a formula can lose all its digits, and come back to life with values that are
// no density's. Those are told from a far mode by their shape.
#pragma once

#include "table/search.h"

namespace variate {

// Drops the samples from where such values start, on each side. The gaps' shares are left at zero.
Gaps cut_nonsense(const Density& density, const Doubles& hints, Samples& samples);

}  // namespace variate
