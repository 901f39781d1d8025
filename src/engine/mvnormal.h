// Multivariate normal draws: mean + scale * y, where y comes from standard normals z by a factor.
#pragma once

#include "engine/kernel_set.h"

namespace variate {

struct MvnormalPlan {
  size_t dimension;
  // For a covariance, y = F z, with F stored by rows.
  const double* factor;
  bool triangular;
  // For a precision, `starts` is set and `factor` holds L in compressed columns, each with its
  // diagonal first. Then y solves L'y = z, and y[j] is coordinate order[j].
  const int* starts;
  const int* rows;
  const int* order;
  const double* means;  // By columns, with mean_rows rows.
  size_t mean_rows;
  Recycled scale;

  // Draws are made in panels, one draw to a lane. Large fields take narrow ones to save memory.
  static constexpr size_t kPanel = 32;
  size_t panel_rows() const { return starts != nullptr && dimension > 4096 ? kLanes : kPanel; }
};

// Rows first, ..., first + count - 1 of a result with `height` rows, stored by columns.
struct RowBlock {
  double* result;
  size_t height;
  size_t first;
  size_t count;
};

}  // namespace variate
