#include "engine/ziggurat.h"

#include <cmath>

#include "core/numeric.h"

namespace variate {

struct Ziggurat::Curve {
  double (*height)(double x);
  double (*inverse)(double height);
  double (*area_beyond)(double edge);
  double (*draw_beyond)(double edge, Stream& stream);
};

namespace {

double normal_beyond(double edge, Stream& stream) {
  while (true) {
    const double excess = -std::log(stream.spare_uniform()) / edge;
    if (-2 * std::log(stream.spare_uniform()) > excess * excess) return edge + excess;
  }
}

}  // namespace

const Ziggurat& Ziggurat::half_normal() {
  static const Curve curve = {
      [](double x) { return std::exp(-x * x / 2); },
      [](double height) { return std::sqrt(-2 * std::log(height)); },
      [](double edge) { return std::sqrt(kPi / 2) * std::erfc(edge / std::sqrt(2.0)); },
      normal_beyond};
  static const Ziggurat ziggurat(curve);
  return ziggurat;
}

const Ziggurat& Ziggurat::exponential() {
  static const Curve curve = {
      [](double x) { return std::exp(-x); }, [](double height) { return -std::log(height); },
      [](double edge) { return std::exp(-edge); },
      [](double edge, Stream& stream) { return edge - std::log(stream.spare_uniform()); }};
  static const Ziggurat ziggurat(curve);
  return ziggurat;
}

// Bisects for the base edge at which the layers of equal area end at the top of the curve.
Ziggurat::Ziggurat(const Curve& curve) : curve_(curve) {
  double too_near = 1;
  double far_enough = 16;
  while (next_up(too_near) < far_enough) {
    const double edge = (too_near + far_enough) / 2;
    (stack_layers(edge) > 1 ? too_near : far_enough) = edge;
  }
  stack_layers(far_enough);
  widths_[kLayers] = 0;
  heights_[kLayers] = 1;
}

// Returns the height reached, stopping early if that passes the top.
double Ziggurat::stack_layers(double edge) {
  heights_[1] = curve_.height(edge);
  const double area = edge * heights_[1] + curve_.area_beyond(edge);
  widths_[0] = area / heights_[1];
  widths_[1] = edge;
  for (size_t i = 1; i < kLayers; ++i) {
    heights_[i + 1] = heights_[i] + area / widths_[i];
    if (heights_[i + 1] > 1) return heights_[i + 1];
    widths_[i + 1] = curve_.inverse(heights_[i + 1]);
  }
  return heights_[kLayers];
}

double Ziggurat::finish(uint64_t word, Stream& stream) const {
  for (;; word = stream.spare_word()) {
    const size_t layer = word % kLayers;
    const double x = unit_interval(word) * widths_[layer];
    if (x < widths_[layer + 1]) return x;
    if (layer == 0) return curve_.draw_beyond(widths_[1], stream);
    const double rise = heights_[layer + 1] - heights_[layer];
    if (heights_[layer] + stream.spare_uniform() * rise < curve_.height(x)) return x;
  }
}

}  // namespace variate
