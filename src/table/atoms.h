// Puts back the atoms that a CDF shows just off their places.
#pragma once

#include <vector>

#include "table/inverse.h"

namespace variate {

constexpr double kCountFuzz = 1e-7;  // R's discrete CDFs jump this far before each whole number,
constexpr double kFuzzRounding = 4;  // give or take this many doubles.

// Puts back on its whole number an atom that R's fuzz, or `>` for `>=`, moved just off it.
void restore_whole_atoms(std::vector<Piece>& pieces);

}  // namespace variate
