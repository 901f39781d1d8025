#include "core/strict_float.h"

#include "tilting/proposals.h"

namespace variate {
namespace {

constexpr double kNegligibleCost = 40;  // A chance of 4e-18 adds nothing to an estimate.

}  // namespace

Proposals::Proposals(const TiltedPlan& plan, const Job& job, size_t block)
    : plan_(plan),
      truncated_normal_(*job.kernels.find_family("truncated_normal")),
      normal_(*job.kernels.find_family("normal")),
      stream_(job.stream(block)),
      values_(2 * plan.dimension),
      innovations_(&values_[plan.dimension]) {
  draw(*job.kernels.find_family("exponential"), {1}, nullptr, allowance_);
}

// The family's parameters are `first`, if it is given, and then the constants.
void Proposals::draw(const Family& family, std::initializer_list<double> constants,
                     const Row* first, Row& out) {
  std::array<std::array<double, kLanes>, kMaxParameters> copies;
  std::array<Parameter, kMaxParameters> parameters{};
  size_t p = 0;
  if (first != nullptr) parameters[p++] = {first->data(), 1};
  for (const double constant : constants) {
    copies[p].fill(constant);
    parameters[p] = {copies[p].data(), 0};
    ++p;
  }
  family.draw(stream_, parameters.data(), out.data(), padded(count_));
}

// The sums are written out, so that they run in one order on every machine.
void Proposals::weigh_earlier(size_t k, Row& sums) const {
  using Pair = double __attribute__((vector_size(16), aligned(8), may_alias));
  const double* weights = plan_.factor + k * plan_.dimension;
  for (size_t first = 0; first < count_; first += kLanes) {
    Pair a{};
    Pair b{};
    Pair c{};
    Pair d{};
    for (size_t j = 0; j < k; ++j) {
      const Pair* terms = reinterpret_cast<const Pair*>(&innovations_[j][first]);
      a += weights[j] * terms[0];
      b += weights[j] * terms[1];
      c += weights[j] * terms[2];
      d += weights[j] * terms[3];
    }
    Pair* out = reinterpret_cast<Pair*>(&sums[first]);
    out[0] = a;
    out[1] = b;
    out[2] = c;
    out[3] = d;
  }
}

// Draws column k, and adds its cost.
void Proposals::extend(size_t k) {
  const size_t lanes = padded(count_);
  Row& values = values_[k];
  Row& innovations = innovations_[k];
  Row sums;
  weigh_earlier(k, sums);
  if (k >= plan_.tilted) {
    draw(normal_, {0, plan_.factor[k * plan_.dimension + k]}, nullptr, innovations);
    for (size_t i = 0; i < lanes; ++i) values[i] = sums[i] + innovations[i];
    for (size_t i = 0; k < plan_.bounded && i < count_; ++i) {
      const NormalInterval& side = plan_.intervals[k];
      if (values[i] < side.lower || values[i] > side.upper) cost_[i] = kInf;
    }
    return;
  }
  const NormalInterval& interval = plan_.intervals[k];
  const double offset = plan_.offsets[k];
  const double* table = plan_.costs + k * kCostPoints;
  Row centres{};
  for (size_t i = 0; i < lanes; ++i) centres[i] = interval.centre + (offset + sums[i]);
  draw(truncated_normal_, {1, interval.lower, interval.upper}, &centres, values);
  for (size_t i = 0; i < lanes; ++i) innovations[i] = values[i] - sums[i];
  for (size_t i = 0; i < count_; ++i) {
    const double shift = offset + sums[i];
    const double place = (shift + kCostReach) / kCostStep;
    if (place >= 0 && place < kCostPoints - 1) {
      const int cell = static_cast<int>(place);
      const double part = place - cell;
      cost_[i] += table[cell] + part * (table[cell + 1] - table[cell]);
      slack_[i] += part * (1 - part) * (kCostStep * kCostStep / 2);
    } else {
      cost_[i] += interval.cost(shift);
    }
  }
}

// Lanes past the count keep older proposals, which are harmless.
template <typename Test>
void Proposals::keep_if(size_t columns, const Test& test) {
  std::array<size_t, kSize> kept;
  size_t count = 0;
  for (size_t i = 0; i < count_; ++i) {
    kept[count] = i;
    count += test(i) ? 1 : 0;
  }
  const auto pack = [&](Row& row) {
    for (size_t i = 0; i < count; ++i) row[i] = row[kept[i]];
  };
  for (size_t k = 0; k < columns; ++k) {
    pack(values_[k]);
    pack(innovations_[k]);
  }
  for (Row* row : {&allowance_, &cost_, &slack_}) pack(*row);
  count_ = count;
}

// Draws the bounded columns. No cost is negative, so a proposal is lost as soon as it has spent its
// allowance and `least_limit`. The lost are dropped when they are enough to repay the move.
void Proposals::screen(double least_limit) {
  const auto is_alive = [&](size_t i) {
    return cost_[i] - slack_[i] <= std::max(allowance_[i], least_limit);
  };
  for (size_t k = 0; k < plan_.bounded && count_ > 0; ++k) {
    extend(k);
    size_t alive = 0;
    for (size_t i = 0; i < count_; ++i) alive += is_alive(i) ? 1 : 0;
    if (3 * alive < 2 * count_ && k + 1 < plan_.bounded) keep_if(k + 1, is_alive);
  }
}

double Proposals::exact_cost(size_t i) const {
  double cost = 0;
  for (size_t k = 0; k < plan_.tilted; ++k) {
    cost += plan_.intervals[k].cost(plan_.offsets[k] + (values_[k][i] - innovations_[k][i]));
  }
  return cost;
}

bool Proposals::is_accepted(size_t i) const {
  const double allowance = allowance_[i];
  return cost_[i] <= allowance || (cost_[i] - slack_[i] <= allowance && exact_cost(i) <= allowance);
}

Doubles Proposals::accepted() {
  screen(0);
  keep_if(plan_.bounded, [this](size_t i) { return is_accepted(i); });
  for (size_t k = plan_.bounded; k < plan_.dimension && count_ > 0; ++k) extend(k);
  Doubles rows(count_ * plan_.dimension);
  for (size_t k = 0; k < plan_.dimension; ++k) {
    std::copy_n(values_[k].data(), count_, rows.data() + k * count_);
  }
  return rows;
}

// The chance by the chords, and 1 for a proposal that only its exact cost lets through.
Doubles Proposals::chances() {
  screen(kNegligibleCost);
  Doubles chances(count_);
  for (size_t i = 0; i < count_; ++i) {
    chances[i] = std::exp(-cost_[i]) + (cost_[i] > allowance_[i] && is_accepted(i) ? 1 : 0);
  }
  return chances;
}

}  // namespace variate
