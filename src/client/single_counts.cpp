// Hörmann (1993), algorithms PTRS and BTRS, as in kernels/counts.h but with the squeeze, which
// saves most single draws their logarithms.
#include "core/strict_float.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "client/single.h"

namespace variate {
namespace {

constexpr double kRejectionMean = 10;  // Below this mean, events are counted one by one.

// The published hat and squeeze each cross the Poisson law by up to 0.6%, so both are moved away.
constexpr double kMargin = 1.02;

// log k! less Stirling's formula (k + 1/2) log(k + 1) - (k + 1) + log(2 pi) / 2.
double stirling_error(double k) {
  constexpr size_t kExact = 32;  // From here on the series is good to rounding.
  static const std::array<double, kExact> exact = [] {
    std::array<double, kExact> errors{};
    double factorial = 1;
    double next = 1;
    for (double& error : errors) {
      error = std::log(factorial / std::pow(next, next - 0.5) / std::sqrt(2 * kPi)) + next;
      factorial *= next++;
    }
    return errors;
  }();
  if (k < kExact) return exact[static_cast<size_t>(k)];
  const double x = 1 / (k + 1);
  return x * (1.0 / 12 - x * x * (1.0 / 360 - x * x * (1.0 / 1260 - x * x / 1680)));
}

struct Hat {
  double a;
  double b;
  double mean;
  double shift;
  double squeeze;
};

// accepts(k, level) is the full test, where `level` is a uniform times the hat's density.
template <typename Accepts>
double by_rejection(Generator& generator, const Hat& hat, const Accepts& accepts) {
  constexpr double kSqueezedFrom = 0.07;
  const double whole = std::floor(hat.mean);  // Kept apart, or rounding would favour some counts.
  while (true) {
    const double u = generator.uniform() - 0.5;
    const double v = generator.uniform() * kMargin;
    const double edge = 0.5 - std::abs(u);
    const double k =
        whole + std::floor((2 * hat.a / edge + hat.b) * u + ((hat.mean - whole) + hat.shift));
    if (edge >= kSqueezedFrom && v * kMargin <= hat.squeeze) return k;
    if (k >= 0 && accepts(k, v / (hat.a / (edge * edge) + hat.b))) return k;
  }
}

// For p <= 1/2.
double rarer_binomial(Generator& generator, double n, double p) {
  constexpr double kFewTrials = 24;  // Up to here, trying each is quicker than a logarithm.
  int count = 0;
  if (n <= kFewTrials) {
    for (int left = static_cast<int>(n); left > 0; --left) count += generator.uniform() < p ? 1 : 0;
    return count;
  }
  if (n * p < kRejectionMean) {
    // Of n exponential lives, in rising order, those that end by the quantile at p.
    double time_left = -std::log1p(-p);
    while (count < n && (time_left -= generator.exponential() / (n - count)) > 0) ++count;
    return count;
  }
  const double odds = p / (1 - p);
  const double sd = std::sqrt(n * p * (1 - p));
  const double b = 1.15 + 2.53 * sd;
  const Hat hat = {-0.0873 + 0.0248 * b + 0.01 * p, b, n * p, 0.5, 0.92 - 4.2 / b};
  return by_rejection(generator, hat, [=](double k, double level) {
    if (k > n) return false;
    const double m = std::floor((n + 1) * p);
    const double rest = n - k + 1;
    const double log_ratio =
        (k - m) * std::log(odds * rest / (k + 1)) - (m + 0.5) * std::log1p((k - m) / (m + 1)) +
        (n - m + 0.5) * std::log1p((k - m) / rest) +
        ((stirling_error(m) + stirling_error(n - m)) - (stirling_error(k) + stirling_error(n - k)));
    return std::log(level * (2.83 + 5.1 / b) * sd) <= log_ratio;
  });
}

}  // namespace

double one_poisson(Generator& generator, double mean) {
  if (mean < kRejectionMean) {
    int count = 0;
    double time_left = mean;
    while ((time_left -= generator.exponential()) > 0) ++count;
    return count;
  }
  const double b = 0.931 + 2.53 * std::sqrt(mean);
  const Hat hat = {-0.059 + 0.02483 * b, b, mean, 0.43, 0.9277 - 3.6224 / (b - 2)};
  return by_rejection(generator, hat, [=](double k, double level) {
    const double height = (1.1239 + 1.1328 / (b - 3.4)) * std::sqrt(2 * kPi * (k + 1));
    const double excess = (k - mean) + 1;
    return std::log(level * height) <= excess - k * std::log1p(excess / mean) - stirling_error(k);
  });
}

double one_binomial(Generator& generator, double size, double prob) {
  const double rarer = rarer_binomial(generator, size, std::min(prob, 1 - prob));
  return prob > 0.5 ? size - rarer : rarer;
}

// Stadlober (1990), the ratio of uniforms, with P(x) / P(mode) multiplied out step by step.
double one_hypergeometric(Generator& generator, double m, double n, double k) {
  constexpr double kMaxVariance = 1e4;  // Beyond it, the kernel's logarithms are quicker.
  constexpr double kMaxTotal = 1e9;     // Up to it, rounding leaves the hat's centre in place.
  const double total = m + n;
  const double mean = k * m / total;
  const double variance = mean * n * (total - k) / (total * (total - 1));
  if (!(variance <= kMaxVariance && total <= kMaxTotal)) {
    return generator.by_kernel("hypergeometric", {m, n, k});
  }
  // The hat's width, 2 sqrt(2 / e) sqrt(variance + 1/2) + 3 - 2 sqrt(3 / e), rounded up.
  const double width = 1.7156 * std::sqrt(variance + 0.5) + 0.899;
  const double mode = std::floor((m + 1) * (k + 1) / (total + 2));
  while (true) {
    const double u = generator.uniform();
    const double step = std::floor((mean - mode) + 0.5 + width * (generator.uniform() - 0.5) / u);
    const double direction = std::copysign(1, step);
    double x = mode + std::min(direction, 0.0);
    double ratio = 1;  // It falls to zero at the end of the support.
    double left = std::abs(step);
    while (left-- > 0 && ratio >= u * u) {
      const double later = (m - x) * (k - x);
      const double earlier = (x + 1) * (n - k + x + 1);
      ratio *= step > 0 ? later / earlier : earlier / later;
      x += direction;
    }
    if (ratio >= u * u) return mode + step;
  }
}

}  // namespace variate
