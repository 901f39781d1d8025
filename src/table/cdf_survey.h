// Scans a CDF, and refuses what is not one.
#pragma once

#include <string>

#include "core/error.h"
#include "table/samples.h"

namespace variate {

constexpr double kRoundingOfOne = 2e-15;  // Ten doubles: what a short formula loses near 1.

class CdfSurvey {
 public:
  CdfSurvey(const BatchFunction& cdf, const Domain& domain, double tolerance);

  const Samples& samples() const { return samples_; }  // Without those that are NaN.
  double median() const;                               // The first sample at or past it.

  // Refuses a fall that is more than rounding, and keeps the largest of the others.
  void note_fall(double x, double fall);
  double largest_fall() const { return largest_fall_; }

 private:
  void scan(const BatchFunction& cdf);
  void check();

  Domain domain_;
  double slack_;
  Samples samples_;
  double largest_fall_ = 0;
};

Error not_a_probability(Sample sample, const std::string& fault);

}  // namespace variate
