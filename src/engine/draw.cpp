#include "engine/draw.h"

#include <algorithm>
#include <climits>
#include <type_traits>
#include <vector>

#include "core/error.h"

namespace variate {
namespace {

// The parameters of one tile, copied only where they repeat or wrap around.
class TileParameters {
 public:
  TileParameters(const FamilyPlan& plan, size_t first, size_t count) {
    for (size_t p = 0; p < plan.family.parameter_count; ++p) {
      parameters_[p] = window(plan.parameters[p], first, count, copies_[p].data());
    }
  }
  const Parameter* data() const { return parameters_.data(); }

 private:
  static Parameter window(Recycled source, size_t first, size_t count, double* copy) {
    if (source.size == 1) {
      std::fill_n(copy, kLanes, source.values[0]);
      return {copy, 0};
    }
    size_t position = first % source.size;
    if (position + count <= source.size) return {source.values + position, 1};
    for (size_t i = 0; i < count; ++i) {
      copy[i] = source.values[position];
      if (++position == source.size) position = 0;
    }
    return {copy, 1};
  }

  std::array<Parameter, kMaxParameters> parameters_;
  std::array<std::array<double, kTile>, kMaxParameters> copies_;
};

// Runs a kernel that writes doubles. No sound plan gives NaN, so none reaches the user.
template <typename Value, typename Kernel>
void run_kernel(const Job& job, size_t first, Value* out, size_t count, const Kernel& kernel) {
  if constexpr (std::is_same_v<Value, double>) {
    kernel(out);
    if (job.kernels.has_nan(out, count)) fail_damaged_plan();
  } else {
    std::array<double, kTile> values;
    run_kernel(job, first, values.data(), count, kernel);
    // Draws past the end are dropped, so they must not decide the type.
    std::fill(values.data() + std::min(count, job.size - first), values.data() + count, 0.0);
    if (!job.kernels.to_integers(values.data(), out, count)) throw IntegerOverflow{};
  }
}

template <typename Value>
void draw_positions(const Job& job, Stream& stream, const Alias& alias, Value origin, Value* out,
                    size_t count) {
  if constexpr (std::is_same_v<Value, int>) {
    job.kernels.pick(stream, alias, origin, out, count);
  } else {
    std::array<int, kTile> positions;
    job.kernels.pick(stream, alias, 0, positions.data(), count);
    for (size_t i = 0; i < count; ++i) out[i] = origin + positions[i];
  }
}

CountTable count_table(const FamilyPlan& plan) {
  const Recycled* parameters = plan.parameters.data();
  const bool constant = std::all_of(parameters, parameters + plan.family.parameter_count,
                                    [](Recycled parameter) { return parameter.size == 1; });
  if (!constant || !plan.family.is_count()) return {};
  CountTable table = plan.family.tabulate(TileParameters(plan, 0, kLanes).data());
  const bool fits = table.first + static_cast<double>(table.weights.size()) < INT_MAX;
  return fits ? table : CountTable{};
}

}  // namespace

// Where a family has a table, it takes over after the first kTile draws. Short calls then skip
// the cost of building it, and are still the start of long ones.
template <typename Value>
void draw(const Job& job, const FamilyPlan& plan, Value* out) {
  const CountTable table = job.size > kTile ? count_table(plan) : CountTable{};
  std::vector<uint64_t> entries(table.weights.size());
  if (!entries.empty()) build_alias(table.weights.data(), entries.size(), entries.data());

  fill(job, out, [&](Stream& stream, size_t first, Value* tile, size_t count) {
    if (first >= kTile && !entries.empty()) {
      const Alias alias(entries.data(), entries.size());
      draw_positions(job, stream, alias, static_cast<Value>(table.first), tile, count);
    } else {
      const TileParameters parameters(plan, first, count);
      run_kernel(job, first, tile, count, [&](double* values) {
        plan.family.draw(stream, parameters.data(), values, count);
      });
    }
  });
}

template <typename Value>
void draw(const Job& job, const PieceTable& table, Value* out) {
  fill(job, out, [&](Stream& stream, size_t first, Value* tile, size_t count) {
    run_kernel(job, first, tile, count,
               [&](double* values) { job.kernels.draw_pieces(stream, table, values, count); });
  });
}

template <typename Value>
void draw_atoms(const Job& job, const Alias& alias, const Value* values, Value* out) {
  fill(job, out, [&](Stream& stream, size_t /*first*/, Value* tile, size_t count) {
    if (values == nullptr) return draw_positions(job, stream, alias, Value{1}, tile, count);
    std::array<int, kTile> positions;
    job.kernels.pick(stream, alias, 0, positions.data(), count);
    for (size_t i = 0; i < count; ++i) tile[i] = values[positions[i]];
  });
}

template void draw(const Job&, const FamilyPlan&, double*);
template void draw(const Job&, const FamilyPlan&, int*);
template void draw(const Job&, const PieceTable&, double*);
template void draw(const Job&, const PieceTable&, int*);
template void draw_atoms(const Job&, const Alias&, const double*, double*);
template void draw_atoms(const Job&, const Alias&, const int*, int*);

}  // namespace variate
