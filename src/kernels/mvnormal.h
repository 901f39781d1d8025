// The products are written out, with one draw in each lane, rather than left to the BLAS: the sums
// then run in one order on every machine, and a draw does not depend on how many are made.
#pragma once

#include "kernels/basic.h"

namespace variate::VARIATE_ISA {

constexpr size_t kColumnsAtOnce = 4;

// Adds the mean and the scale to one coordinate of a block's draws.
inline void place_column(const MvnormalPlan& plan, const RowBlock& block, size_t column,
                         const double* y) {
  Tile mean_copy;
  Tile scale_copy;
  const Recycled means = {plan.means + column * plan.mean_rows, plan.mean_rows};
  const Parameter mean = means.window(block.first, padded(block.count), mean_copy.data());
  const Parameter scale = plan.scale.window(block.first, padded(block.count), scale_copy.data());
  double* out = block.result + column * block.height + block.first;
  unsigned any_nan = 0;
  for (size_t i = 0; i < block.count; i += kWidth) {
    const Real x = load(mean, i) + load(scale, i) * load(y + i);
    any_nan |= bits_nan(x);
    if (i + kWidth <= block.count) {
      store(out + i, x);
    } else {
      std::memcpy(out + i, &x, (block.count - i) * sizeof(double));
    }
  }
  if (any_nan != 0) fail_damaged_plan();
}

// Four coordinates of one panel, with the running sums held in registers.
VARIATE_INLINE void multiply_panel(const std::array<const double*, kColumnsAtOnce>& factor_rows,
                                   size_t terms, const double* z,
                                   std::array<Tile, kColumnsAtOnce>& y, size_t first) {
  constexpr size_t kVectors = kWidth == 8 ? 4 : 2;
  for (size_t lane = 0; lane < MvnormalPlan::kPanel; lane += kVectors * kWidth) {
    std::array<Real, kColumnsAtOnce * kVectors> sums{};
    for (size_t k = 0; k < terms; ++k) {
      VARIATE_UNROLL
      for (size_t s = 0; s < sums.size(); ++s) {
        sums[s] += factor_rows[s / kVectors][k] *
                   load(z + k * MvnormalPlan::kPanel + lane + s % kVectors * kWidth);
      }
    }
    VARIATE_UNROLL
    for (size_t s = 0; s < sums.size(); ++s) {
      store(&y[s / kVectors][first + lane + s % kVectors * kWidth], sums[s]);
    }
  }
}

inline void multiply_block(const MvnormalPlan& plan, const RowBlock& block, const double* z) {
  const size_t d = plan.dimension;
  std::array<Tile, kColumnsAtOnce> y;
  for (size_t column = 0; column < d; column += kColumnsAtOnce) {
    const size_t end = std::min(d, column + kColumnsAtOnce);
    std::array<const double*, kColumnsAtOnce> factor_rows;
    for (size_t c = 0; c < kColumnsAtOnce; ++c) {
      factor_rows[c] = plan.factor + std::min(column + c, d - 1) * d;
    }
    for (size_t first = 0; first < block.count; first += MvnormalPlan::kPanel) {
      multiply_panel(factor_rows, plan.triangular ? end : d, z + first * d, y, first);
    }
    for (size_t c = column; c < end; ++c) place_column(plan, block, c, y[c - column].data());
  }
}

// Back-substitution in place.
template <size_t kRows>
void solve_block(const MvnormalPlan& plan, const RowBlock& block, double* z) {
  const size_t d = plan.dimension;
  Tile y;
  for (size_t j = d; j-- > 0;) {
    const int diagonal = plan.starts[j];
    for (size_t first = 0; first < block.count; first += kRows) {
      double* panel = z + first * d;
      std::array<Real, kRows / kWidth> sums;
      VARIATE_UNROLL
      for (size_t v = 0; v < sums.size(); ++v) sums[v] = load(panel + j * kRows + v * kWidth);
      for (int entry = diagonal + 1; entry < plan.starts[j + 1]; ++entry) {
        const double* known = panel + kRows * plan.rows[entry];
        VARIATE_UNROLL
        for (size_t v = 0; v < sums.size(); ++v) {
          sums[v] -= plan.factor[entry] * load(known + v * kWidth);
        }
      }
      VARIATE_UNROLL
      for (size_t v = 0; v < sums.size(); ++v) {
        const Real solved = sums[v] / plan.factor[diagonal];
        store(panel + j * kRows + v * kWidth, solved);
        store(&y[first + v * kWidth], solved);
      }
    }
    place_column(plan, block, plan.order[j], y.data());
  }
}

// `z` has room for the block's panels.
inline void draw_rows(Stream& stream, const MvnormalPlan& plan, const RowBlock& block, double* z) {
  const size_t panel_size = plan.panel_rows() * plan.dimension;
  for (size_t first = 0; first < block.count; first += plan.panel_rows()) {
    for (size_t done = 0; done < panel_size; done += kTile) {
      normals(stream, z + first * plan.dimension + done, std::min(kTile, panel_size - done));
    }
  }
  if (plan.starts == nullptr) {
    multiply_block(plan, block, z);
  } else if (plan.panel_rows() == kLanes) {
    solve_block<kLanes>(plan, block, z);
  } else {
    solve_block<MvnormalPlan::kPanel>(plan, block, z);
  }
}

}  // namespace variate::VARIATE_ISA
