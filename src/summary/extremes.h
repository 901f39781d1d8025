// The smallest and the largest values of a stream.
#pragma once

#include "core/numeric.h"

namespace variate {

class Extremes {
 public:
  // Keeps `size` values from each end, or all if there are no more than twice that.
  explicit Extremes(size_t size) : size_(size) { kept_.reserve(4 * size); }

  void add(const double* values, size_t count) {
    const double* const end = values + count;
    while (values != end) {
      values = std::find_if(values, end,
                            [low = low_, high = high_](double x) { return x < low || x > high; });
      if (values != end) kept_.push_back(*values++);
      if (kept_.size() == 4 * size_) trim();
    }
    trim();
  }

  // In no order.
  const Doubles& values() const { return kept_; }

 private:
  void trim() {
    if (kept_.size() < 2 * size_) return;
    double* const last_low = kept_.data() + size_ - 1;
    double* const end = kept_.data() + kept_.size();
    double* const first_high = end - size_;
    std::nth_element(kept_.data(), last_low, end);
    std::nth_element(last_low + 1, first_high, end);
    low_ = *last_low;
    high_ = *first_high;
    if (first_high != last_low + 1) std::copy(first_high, end, last_low + 1);
    kept_.resize(2 * size_);
  }

  size_t size_;
  Doubles kept_;
  // Values from low_ to high_ cannot be among the extremes. At first there are none such.
  double low_ = kInf;
  double high_ = -kInf;
};

}  // namespace variate
