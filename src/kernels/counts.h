// What the Poisson and binomial kernels share.
#pragma once

#include "kernels/math.h"
#include "kernels/methods.h"
#include "kernels/retry.h"

namespace variate::VARIATE_ISA {

// Below kRejectionMean, a larger count has a probability under 1e-40.
constexpr size_t kMaxSearch = 80;

// 1, 1/2, 1/3, ...
constexpr std::array<double, kMaxSearch> kInverses = [] {
  std::array<double, kMaxSearch> inverses{};
  for (size_t k = 0; k < kMaxSearch; ++k) inverses[k] = 1 / static_cast<double>(k + 1);
  return inverses;
}();

// Inversion by adding up P(0), P(1), ..., where P(k + 1) = P(k) * ratio(k) / (k + 1). A uniform
// that rounding leaves above the whole sum is rejected.
template <typename Ratio>
VARIATE_INLINE Real search_counts(Real u, Real probability, const Ratio& ratio) {
  Real count{};
  Real sum = probability;
  Real k{};
  for (const double inverse : kInverses) {
    if (bits_not_below(u, sum) == 0) return count;
    const Real next = k + 1;
    count = u < sum ? count : next;
    probability *= ratio(k) * inverse;
    sum += probability;
    k = next;
  }
  return u < sum ? count : rejected();
}

class StirlingError {
 public:
  VARIATE_INLINE Real operator()(Real k) const {
    constexpr size_t kExact = StirlingMethod::kExact;
    const unsigned large = bits_not_below(k, splat(kExact));
    const Real error = large != 0 ? StirlingMethod::series(k) : Real{};
    if (large == (1U << kWidth) - 1) return error;
    return k < splat(kExact) ? gather<Real>(exact_, as_word(k + kRounder) % kExact) : error;
  }

 private:
  const double* exact_ = StirlingMethod::exact().data();
};

// Proposals from the hat of transformed rejection, and 1 / the hat's density at each.
struct Hat {
  Tile counts;
  Tile stretches;

  Hat(Stream& stream, Parameter a, Parameter b, Parameter mean, double shift, size_t count) {
    from_fork(stream, uniforms, counts, count);
    for (size_t i = 0; i < count; i += kWidth) {
      const Real u = load(counts, i) - 0.5;
      const Real inverse = 1 / (0.5 - abs(u));
      store(&counts[i], HatMethod::count(load(a, i), load(b, i), load(mean, i), shift, u, inverse));
      store(&stretches[i], HatMethod::stretch(load(a, i), load(b, i), inverse));
    }
  }
};

// One round for a tile whose means may lie on either side of kRejectionMean. reject(stream) fills
// `out`. For the search, chance_of_none(storage) gives P(0), and ratio_at(i) a vector's ratio. P(0)
// has a pass of its own, or the CPU would wait for it after each search's unforeseeable end.
template <typename ChanceOfNone, typename RatioAt, typename Reject>
VARIATE_INLINE void attempt_counts(Stream& stream, Parameter mean, double* out, size_t count,
                                   const ChanceOfNone& chance_of_none, const RatioAt& ratio_at,
                                   const Reject& reject) {
  const bool any_small = any_below(mean, count, kRejectionMean);
  const bool any_large = any_not_below(mean, count, kRejectionMean);
  Stream for_rejection = fork(stream);
  Stream for_search = fork(stream);
  if (any_large) reject(for_rejection);
  if (!any_small) return;
  Tile u;
  Tile chances;
  uniforms(for_search, u.data(), count);
  const Parameter none = chance_of_none(chances);
  for (size_t i = 0; i < count; i += kWidth) {
    const Real m = load(mean, i);
    const Real found = search_counts(m < kRejectionMean ? load(u, i) : Real{},
                                     m < kRejectionMean ? load(none, i) : splat(1), ratio_at(i));
    store(out + i, any_large ? (m < kRejectionMean ? found : load(out + i)) : found);
  }
}

// Works outwards from the mode, where P(k + 1) = P(k) * ratio(k), until a word could not tell.
template <typename Ratio>
CountTable tabulate_counts(double mode, double variance, const Ratio& ratio) {
  constexpr double kMaxVariance = 1e5;  // About 6,000 entries, which take 50 microseconds.
  constexpr double kLeast = 1e-21;
  CountTable table;
  if (!(variance >= 0 && variance <= kMaxVariance && mode >= 0 && mode < INT_MAX)) return table;
  table.first = mode;
  double weight = 1;
  while (table.first > 0 && (weight /= ratio(table.first - 1)) > kLeast) {
    table.weights.push_back(weight);
    --table.first;
  }
  std::reverse(table.weights.begin(), table.weights.end());
  weight = 1;
  for (int step = 0; weight > kLeast && step < 2 * kMaxVariance; ++step) {
    table.weights.push_back(weight);
    weight *= ratio(mode + step);
  }
  return table;
}

}  // namespace variate::VARIATE_ISA
