// A function's values at sorted points.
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

// A search cuts each gap into this many parts a round: half the calls that bisection would make.
constexpr int kSearchParts = 4;
constexpr int kMaxSearchRounds = 40;  // 4^40 exceeds the doubles between any two points of a scan.

inline bool by_x(const Sample& a, const Sample& b) { return a.x < b.x; }

Samples sample_at(const BatchFunction& f, const Doubles& points);

// Adds `extra`, which may be in any order and may repeat points.
void merge_into(Samples& samples, Samples extra);

// The position of the first sample at or above x.
size_t position_of(const Samples& samples, double x);

Samples slice(const Samples& samples, size_t begin, size_t end);

}  // namespace variate
