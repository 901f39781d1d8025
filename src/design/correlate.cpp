// The sums are written out, because the BLAS would round them differently from machine to machine.
#include "core/strict_float.h"

#include "design/correlate.h"

namespace variate {
namespace {

// One coordinate of a few points.
using Lanes = std::array<double, kLanes>;

void add_multiple(Lanes& sum, double factor, const Lanes& term) {
#pragma GCC unroll 8
  for (size_t i = 0; i < kLanes; ++i) sum[i] += factor * term[i];
}

void multiply(const MvnormalPlan& plan, const std::vector<Lanes>& z, std::vector<Lanes>& y) {
  for (size_t j = 0; j < plan.dimension; ++j) {
    Lanes sum{};
    for (size_t k = 0; k < (plan.triangular ? j + 1 : plan.dimension); ++k) {
      add_multiple(sum, plan.factor[j * plan.dimension + k], z[k]);
    }
    y[j] = sum;
  }
}

void solve(const MvnormalPlan& plan, std::vector<Lanes>& z, std::vector<Lanes>& y) {
  for (size_t j = plan.dimension; j-- > 0;) {
    Lanes sum = z[j];
    for (int entry = plan.starts[j] + 1; entry < plan.starts[j + 1]; ++entry) {
      add_multiple(sum, -plan.factor[entry], z[plan.rows[entry]]);
    }
    for (double& value : sum) value /= plan.factor[plan.starts[j]];
    y[plan.order[j]] = z[j] = sum;
  }
}

}  // namespace

void correlate(const MvnormalPlan& plan, double* points, size_t height, const Monitor& monitor) {
  const size_t d = plan.dimension;
  std::vector<Lanes> z(d);
  std::vector<Lanes> y(d);
  const auto place_panel = [&](size_t panel) {
    const size_t first = panel * kLanes;
    const size_t count = std::min(kLanes, height - first);
    for (size_t j = 0; j < d; ++j) std::copy_n(points + j * height + first, count, z[j].data());
    if (plan.starts == nullptr) {
      multiply(plan, z, y);
    } else {
      solve(plan, z, y);
    }
    for (size_t row = first; row < first + count; ++row) {
      const double* mean = plan.means + row % plan.mean_rows;
      const double scale = plan.scale.values[row % plan.scale.size];
      for (size_t j = 0; j < d; ++j) {
        points[j * height + row] = mean[j * plan.mean_rows] + scale * y[j][row - first];
      }
    }
  };
  const size_t terms = plan.starts == nullptr ? d * d : plan.starts[d];
  monitored_loop(padded(height) / kLanes, monitor, place_panel, 1 + (size_t{1} << 20) / terms);
}

}  // namespace variate
