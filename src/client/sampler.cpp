#include "client/sampler.h"

#include <algorithm>

#include "core/error.h"

namespace variate {
namespace {

constexpr size_t kValuesInReserve = 2048;  // Enough to repay the engine's set-up.
constexpr size_t kValuesAtOnce = 65536;    // Bounds the working space of a composite source.

void check_destination(const double* out) {
  if (out == nullptr) throw Error("argument", "`out` must not be null.");
}

}  // namespace

// In whole panels, since a multivariate normal computes no less.
size_t ClientSampler::rows_holding(size_t values) const {
  const size_t panel =
      columns() * MvnormalPlan::kPanel > 2 * kValuesAtOnce ? kLanes : MvnormalPlan::kPanel;
  return std::max(values / columns() / panel, size_t{1}) * panel;
}

void ClientSampler::draw(Generator& generator, double* out) const {
  check_destination(out);
  Reserve& reserve = generator.reserves().of(token_);
  if (reserve.used == reserve.rows) {
    const size_t rows = std::clamp(reserve.made, kLanes, rows_holding(kValuesInReserve));
    reserve.values.resize(rows * columns());
    source_.draw(generator, {rows, reserve.made}, reserve.values.data());
    reserve.rows = rows;
    reserve.made += rows;
    reserve.used = 0;
  }
  const double* row = &reserve.values[reserve.used++];
  for (size_t j = 0; j < columns(); ++j) out[j] = row[j * reserve.rows];
}

void ClientSampler::fill(Generator& generator, double* out, size_t n, size_t first) const {
  constexpr size_t kMaxCount = size_t{1} << 52;  // More is a negative number in disguise.
  if (n > kMaxCount || first > kMaxCount) {
    throw Error("argument", "In fill(), `n` and `first` must be from 0 to 2^52.");
  }
  if (n > 0) check_destination(out);
  const size_t batch = rows_holding(kValuesAtOnce);
  const bool in_place = columns() == 1 || n <= batch;
  Doubles values(in_place ? 0 : batch * columns());
  for (size_t done = 0; done < n; done += batch) {
    const size_t rows = std::min(batch, n - done);
    source_.draw(generator, {rows, first + done}, in_place ? out + done : values.data());
    for (size_t j = 0; !in_place && j < columns(); ++j) {
      std::copy_n(&values[j * rows], rows, out + j * n + done);
    }
  }
}

}  // namespace variate
