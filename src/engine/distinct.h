// Draws without replacement. Positions count from 1, and job.size is from 1 to the number that can
// be drawn.
#pragma once

#include "engine/fill.h"

namespace variate {

// With equal chances. Position is int or double.
template <typename Position>
void draw_distinct(const Job& job, size_t size, Position* out);

struct Weights {
  Recycled values;
  bool in_logs;
};

// Each draw is in proportion to the weights of the positions that are left.
void draw_distinct(const Job& job, const Weights& weights, int* out);

}  // namespace variate
