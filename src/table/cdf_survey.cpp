#include "table/cdf_survey.h"

#include <algorithm>
#include <cmath>

#include "table/scan.h"

namespace variate {
namespace {

constexpr double kCdfSpacing = 0.02;  // A CDF hides nothing between points but a fall.
constexpr double kSlackPart = 0.25;   // Of the tolerance: half of what the inverse leaves over.

Error decreases(double x, double fall) {
  return {"decreasing",
          "The CDF decreases by " + show(fall) + " near x = " + show(x) +
              ". If that is outside the support, set `lower` or `upper`. If the "
              "function is noisy, raise `tol`; if it is a density, use sampler_density()."};
}

}  // namespace

Error not_a_probability(Sample sample, const std::string& fault) {
  return {"not_cdf", "The CDF must run from 0 to 1, but " + fault + " " + show(sample.value) +
                         " at x = " + show(sample.x) + ". Check the formula, `lower` and `upper`."};
}

CdfSurvey::CdfSurvey(const BatchFunction& cdf, const Domain& domain, double tolerance)
    : domain_(domain), slack_(std::max(tolerance * kSlackPart, kRoundingOfOne)) {
  scan(cdf);
  check();
}

double CdfSurvey::median() const {
  size_t i = 0;
  while (samples_[i].value < 0.5) ++i;
  return samples_[i].x;
}

// Overflow to NaN does no harm at a lone point, or once the function has reached 0 or 1.
void CdfSurvey::scan(const BatchFunction& cdf) {
  Doubles points = scan_points(domain_, {}, kCdfSpacing);
  for (const double x : {domain_.lower, domain_.upper, 0.0, next_down(0)}) {
    if (std::isfinite(x) && domain_.lower <= x && x <= domain_.upper) points.push_back(x);
  }
  sort_unique(points);
  const Samples all = sample_at(cdf, points);
  const Sample* undefined = nullptr;
  for (const Sample& sample : all) {
    if (std::isnan(sample.value)) {
      undefined = &sample;
      const bool lone = &sample == &all.back() || !std::isnan((&sample + 1)->value);
      if (!samples_.empty() && samples_.back().value < 1 - slack_ &&
          samples_.back().value > slack_ && !lone) {
        throw not_a_probability(sample, "it is");
      }
    } else {
      if (samples_.empty() && undefined != nullptr && sample.value > slack_) {
        throw not_a_probability(*undefined, "it is");
      }
      samples_.push_back(sample);
    }
  }
  if (samples_.empty()) throw not_a_probability(all[all.size() / 2], "it is");
}

void CdfSurvey::check() {
  const size_t centre = position_of(samples_, 0);
  const Sample* outside = nullptr;  // The clear case nearest to zero reads best.
  for (size_t i = 0; i < samples_.size(); ++i) {
    const bool invalid = samples_[i].value < -slack_ || samples_[i].value > 1 + slack_;
    if (invalid && (outside == nullptr || i < centre)) outside = &samples_[i];
  }
  double highest = samples_.front().value;
  for (const Sample& sample : samples_) {
    if (outside == nullptr) note_fall(sample.x, highest - sample.value);
    highest = std::max(highest, sample.value);
  }
  if (outside != nullptr) throw not_a_probability(*outside, "it is");
  if (samples_.back().value < 1 - slack_) throw not_a_probability(samples_.back(), "it ends at");
  if (samples_.front().x != domain_.lower && samples_.front().value > slack_) {
    throw not_a_probability(samples_.front(), "it starts at");
  }
}

void CdfSurvey::note_fall(double x, double fall) {
  if (fall > slack_) throw decreases(x, fall);
  largest_fall_ = std::max(largest_fall_, fall);
}

}  // namespace variate
