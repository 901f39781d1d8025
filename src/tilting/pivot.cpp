// Gram-Schmidt on a root of the covariance keeps twice the digits of a small conditional variance
// that Cholesky's method would.
#include "core/strict_float.h"

#include "tilting/pivot.h"

#include <numeric>
#include <utility>

#include "tilting/interval.h"

namespace variate {

Pivots pivot(NormalBox box, const Monitor& monitor) {
  const size_t d = box.mean.size();
  const auto column = [&](size_t k) { return box.root.data() + k * d; };
  const auto dot = [&](size_t j, size_t k) {
    return std::inner_product(column(j), column(j) + d, column(k), 0.0);
  };
  Doubles sd(d);
  Doubles least(d);
  for (size_t k = 0; k < d; ++k) {
    sd[k] = std::sqrt(dot(k, k));
    least[k] = sd[k] * box.least_share;
  }
  const auto interval = [&](size_t k) {
    const double mode = std::min(std::max(box.mean[k], box.lower[k]), box.upper[k]);
    return NormalInterval((box.mean[k] - mode) / sd[k], (box.lower[k] - mode) / sd[k],
                          (box.upper[k] - mode) / sd[k]);
  };
  const auto rank = [&](size_t k) {
    if (std::isinf(box.lower[k]) && std::isinf(box.upper[k])) return std::pair(2, 0.0);
    return sd[k] > least[k] ? std::pair(0, interval(k).log_mass()) : std::pair(1, 0.0);
  };

  std::vector<size_t> order(d);
  std::iota(order.begin(), order.end(), 0);
  Doubles weights(d * d);  // Of variable k on step j, at k * d + j.
  const auto take_step = [&](size_t step) {
    std::pair<int, double> best = rank(order[step]);
    for (size_t i = step + 1; i < d; ++i) {
      const std::pair<int, double> other = rank(order[i]);
      if (other < best) {
        best = other;
        std::swap(order[step], order[i]);
      }
    }
    const size_t j = order[step];
    if (!(sd[j] > least[j])) return;
    const NormalInterval chosen = interval(j);
    weights[j * d + step] = sd[j];
    for (size_t i = 0; i < d; ++i) column(j)[i] /= sd[j];
    for (size_t later = step + 1; later < d; ++later) {
      const size_t k = order[later];
      const double weight = weights[k * d + step] = dot(j, k);
      double square = 0;
      for (size_t i = 0; i < d; ++i) {
        const double rest = column(k)[i] -= weight * column(j)[i];
        square += rest * rest;
      }
      sd[k] = std::sqrt(square);
      box.mean[k] += weight * (chosen.mode - chosen.centre + chosen.excess);
    }
  };
  monitored_loop(d, monitor, take_step, 1 + (size_t{1} << 24) / (d * d + 1));

  Pivots result = {order, Doubles(d * d), Doubles(d)};
  for (size_t step = 0; step < d; ++step) {
    std::copy_n(&weights[order[step] * d], d, &result.factor[step * d]);
    result.means[step] = box.mean[order[step]];
  }
  return result;
}

}  // namespace variate
