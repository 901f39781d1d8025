// Tables and rare branches of the ziggurat (Marsaglia and Tsang 2000). The layer, the sign and the
// position take separate bits of a word, which avoids the correlation in the original.
#pragma once

#include <array>

#include "engine/stream.h"

namespace variate {

class Ziggurat {
 public:
  static constexpr size_t kLayers = 2048;  // About one draw in 300 leaves the vector path.
  static constexpr int kSignBit = 11;

  static const Ziggurat& half_normal();
  static const Ziggurat& exponential();

  // Layer i is widths()[i] wide, and lies wholly under the curve up to widths()[i + 1].
  const double* widths() const { return widths_.data(); }

  // The draw, without its sign, for a word whose position is outside that part of its layer.
  double finish(uint64_t word, Stream& stream) const;

 private:
  struct Curve;
  explicit Ziggurat(const Curve& curve);

  const Curve& curve_;
  std::array<double, kLayers + 1> widths_;
  std::array<double, kLayers + 1> heights_{};
};

}  // namespace variate
