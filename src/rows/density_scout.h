// Scans a density, climbs each peak that shows, and follows the tails until they fade.
#pragma once

#include "rows/scout.h"

namespace variate::rows {

// Its samples are logs. The first and the last stand for the bounds, and are never evaluated.
class DensityScout final : public Scout {
 public:
  DensityScout(const Method& method, const Grids& grids, const Row& row);

  void propose(Doubles& x) override;
  void take(const double* x, const double* y, size_t count) override;
  Layout layout() const override;

 private:
  // density_scout.cpp
  void add(double x);
  void add_around(double centre, const Doubles& distances);
  void search(int attempt);
  void climb(size_t peak);
  bool is_resolved(size_t peak, size_t side) const;
  void extend(size_t last, size_t inner);
  void refine();
  void spread();

  // density_layout.cpp
  Status check(size_t heaviest) const;
  bool is_ragged() const;
  void lay_run(size_t first, size_t last, std::vector<Panel>& panels) const;
  void list_counts(std::vector<Panel>& panels) const;
  double width(size_t peak, size_t end) const;
  size_t highest(size_t first, size_t last) const;

  bool is_odd(size_t i) const { return !(samples_[i].y < kInf); }
  double height(size_t i) const { return is_odd(i) ? -kInf : samples_[i].y; }
  double gap(size_t i, size_t j) const { return std::abs(samples_[i].x - samples_[j].x); }

  // A finite bound, or a lone point with no value, such as a pole.
  bool is_wall(size_t i) const {
    if (i == 0 || i + 1 == samples_.size()) return std::isfinite(samples_[i].x);
    return is_odd(i) && i > 1 && i + 2 < samples_.size() && !is_odd(i - 1) && !is_odd(i + 1);
  }

  // Whether there may be mass that counts between two neighbours.
  bool matters(size_t i, size_t j) const;

  const Method& method_;
  const Grids& grids_;
  const Row& row_;
  Samples samples_;
  Doubles wanted_;
  int rounds_ = 0;
  int attempts_ = 0;
  bool has_spread_ = false;
  double negligible_ = -kInf;     // The log of a mass that can be left out.
  double most_negative_ = -kInf;  // The log of its size.
};

// Within a factor of 2, which is all that weighing a gap needs, and far quicker than a log.
inline double rough_log(double x) { return x < kInf ? kLog2 * std::ilogb(x) : kInf; }

constexpr int kMaxRounds = 400;

}  // namespace variate::rows
