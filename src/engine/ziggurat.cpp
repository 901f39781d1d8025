#include "core/strict_float.h"

#include "engine/ziggurat.h"

#include <cmath>

namespace variate {

struct Ziggurat::Curve {
  const std::array<double, kLayers + 1>& widths;
  double layer_area;
  double base_height;
  double (*height)(double x);
  double (*draw_beyond)(double edge, Stream& stream);
};

namespace {

// The base's edge is the one at which layers of equal area end at the top of the curve. The widths
// are listed, not computed, because exp() and log() round differently from one system to another.
constexpr std::array<double, Ziggurat::kLayers + 1> kHalfNormalWidths = {
#include "engine/ziggurat_half_normal.inc"
};
constexpr std::array<double, Ziggurat::kLayers + 1> kExponentialWidths = {
#include "engine/ziggurat_exponential.inc"
};

double normal_beyond(double edge, Stream& stream) {
  while (true) {
    const double excess = -std::log(stream.spare_uniform()) / edge;
    if (-2 * std::log(stream.spare_uniform()) > excess * excess) return edge + excess;
  }
}

}  // namespace

const Ziggurat& Ziggurat::half_normal() {
  static constexpr Curve kCurve = {kHalfNormalWidths, 0x1.412ea7ab08310p-11, 0x1.2139508669167p-13,
                                   [](double x) { return std::exp(-x * x / 2); }, normal_beyond};
  static const Ziggurat ziggurat(kCurve);
  return ziggurat;
}

const Ziggurat& Ziggurat::exponential() {
  static constexpr Curve kCurve = {
      kExponentialWidths, 0x1.006f48073a07ap-11, 0x1.74389b46b1a40p-15,
      [](double x) { return std::exp(-x); },
      [](double edge, Stream& stream) { return edge - std::log(stream.spare_uniform()); }};
  static const Ziggurat ziggurat(kCurve);
  return ziggurat;
}

Ziggurat::Ziggurat(const Curve& curve) : curve_(curve), widths_(curve.widths) {
  heights_[1] = curve.base_height;
  for (size_t i = 1; i < kLayers; ++i) {
    heights_[i + 1] = heights_[i] + curve.layer_area / widths_[i];
  }
  heights_[kLayers] = 1;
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
