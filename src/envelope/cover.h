// An envelope that is constant on each cell of a chart, and how to build one.
#pragma once

#include "envelope/chart.h"

namespace variate::envelope {

// A cell's row is its log height, whether the density may be undefined in it, and then its low end
// and its width on each axis.
constexpr size_t kLogHeight = 0;
constexpr size_t kMayBeUndefined = 1;
constexpr size_t kSides = 2;
constexpr size_t row_size(size_t axes) { return kSides + 2 * axes; }

struct Cover {
  Chart chart;
  Doubles rows;
  Doubles weights;  // Height times volume, as shares.

  // From the last round of trial proposals.
  double acceptance = 0;
  double log_mass = 0;
  double log_mass_se = 0;

  bool is_unfinished = false;   // Cells were still being split when the budget ran out.
  bool has_more_modes = false;  // The search was still finding them when it had to stop.
};

// Throws a Refusal if there is none to be had.
Cover build_cover(const Target& target, const Points& hints);

}  // namespace variate::envelope
