// The lectures' algorithms, one draw each. Seeded results must never change, so the order of the
// uniforms and of the arithmetic is fixed.
#pragma once

#include <algorithm>
#include <cmath>

#include "core/numeric.h"

namespace variate {

// Source gives uniform() and power(x, y) as R computes them.
template <typename Source>
class Textbook {
 public:
  explicit Textbook(Source& source) : source_(source) {}

  double proposals() const { return proposals_; }

  double exponential(double lambda) { return -(std::log(1 - source_.uniform()) / lambda); }
  double cauchy() { return std::tan(kPi * (source_.uniform() - 0.5)); }
  double rayleigh() { return std::sqrt(-2 * std::log(1 - source_.uniform())); }

  double weibull(double shape, double scale) {
    return scale * Source::power(-std::log(1 - source_.uniform()), 1 / shape);
  }

  // `scale` is lambda^(-1).
  double laplace(double scale) {
    const double u = source_.uniform();
    return u <= 0.5 ? scale * std::log(2 * u) : -scale * std::log(2 - 2 * u);
  }

  double triangular(double a, double b, double c) {
    const double u = source_.uniform();
    return u < (c - a) / (b - a) ? a + std::sqrt(u * (b - a) * (c - a))
                                 : b - std::sqrt((1 - u) * (b - a) * (b - c));
  }

  double box_muller(double mean, double sd) {
    const double radius = std::sqrt(-2 * std::log(source_.uniform()));
    return mean + sd * radius * std::cos(2 * kPi * source_.uniform());
  }

  // The position, from 1. The last cumulative probability is 1.
  double discrete(const Doubles& cumulative) {
    const double u = source_.uniform();
    return static_cast<double>(std::lower_bound(cumulative.begin(), cumulative.end(), u) -
                               cumulative.begin() + 1);
  }

  double binomial(size_t size, double prob) {
    size_t successes = 0;
    for (size_t i = 0; i < size; ++i) successes += source_.uniform() <= prob ? 1 : 0;
    return static_cast<double>(successes);
  }

  double arrivals(double lambda) {
    double count = 0;
    double time = exponential(lambda);
    while (time <= 1) {
      ++count;
      time += exponential(lambda);
    }
    return count;
  }

  // `uniforms` is working space, one place for each.
  double order_statistic(size_t k, Doubles& uniforms) {
    for (double& u : uniforms) u = source_.uniform();
    std::nth_element(uniforms.data(), &uniforms[k - 1], uniforms.data() + uniforms.size());
    return uniforms[k - 1];
  }

  double beta(double a, double b) {
    while (true) {
      const double x = source_.uniform();
      if (keeps(Source::power(x, a - 1) * Source::power(1 - x, b - 1))) return x;
    }
  }

  double normal(double lambda, double scale) {
    while (true) {
      const double x = laplace(scale);
      const double gap = std::abs(x) - lambda;
      if (keeps(std::exp(-(gap * gap) / 2))) return x;
    }
  }

  double gamma(double shape, double rate) {
    if (shape < 1) {
      const double x = gamma_by_rejection(shape + 1, rate);
      return x * Source::power(source_.uniform(), 1 / shape);
    }
    if (shape != std::floor(shape)) return gamma_by_rejection(shape, rate);
    ++proposals_;
    double total = 0;
    for (size_t i = 0; i < static_cast<size_t>(shape); ++i) total += exponential(rate);
    return total;
  }

 private:
  bool keeps(double chance) {
    ++proposals_;
    return source_.uniform() <= chance;
  }

  double gamma_by_rejection(double shape, double rate) {
    while (true) {
      const double x = exponential(rate / shape);
      const double z = rate * x / shape;
      if (keeps(Source::power(z * std::exp(1 - z), shape - 1))) return x;
    }
  }

  Source& source_;
  double proposals_ = 0;
};

}  // namespace variate
