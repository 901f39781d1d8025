// A function's values at sorted points, and the searches that add to them.
#pragma once

#include <functional>
#include <vector>

#include "core/numeric.h"
#include "table/domain.h"

namespace variate {

struct Sample {
  double x;
  double value;
};
using Samples = std::vector<Sample>;

Samples sample_at(const BatchFunction& f, const Doubles& points);

// Adds `extra`, which may be in any order and may repeat points.
void merge_into(Samples& samples, Samples extra);

// The position of the first sample at or above x.
size_t position_of(const Samples& samples, double x);

struct Summits {
  Doubles sharp;      // Still rising at the resolution of doubles: poles, cusps or jumps.
  Doubles unclimbed;  // Left over when there were too many peaks.
};

// Closes in on each local maximum until it is smooth at the spacing of its samples. `height` maps a
// value to a log scale, with -Inf for one that is to be ignored, and must not reorder values.
Summits climb_peaks(const BatchFunction& f, const Domain& domain,
                    const std::function<double(double)>& height, Samples& samples);

struct Step {
  Sample left;
  Sample right;
  bool found = false;  // The two are now neighbours, and still differ.
};

// Shrinks each pair to neighbouring points, following the largest change in `level`. A pair whose
// change melts away was a slope and is given up.
void narrow_steps(const BatchFunction& f, const Domain& domain,
                  const std::function<double(double)>& level, std::vector<Step>& steps);

}  // namespace variate
