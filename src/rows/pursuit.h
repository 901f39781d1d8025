// Closes in on the one point at which a function misbehaves, a value at a time. Halving the panel
// instead would cost 34 values for each binary digit.
#pragma once

#include <optional>

#include "rows/scout.h"

namespace variate::rows {

class Pursuit {
 public:
  // Each looks for its own fault in the values at a panel's nodes. Below `faint`, a function has
  // not ended but faded.
  static std::optional<Pursuit> of_unusable(const double* x, const Doubles& values);
  static std::optional<Pursuit> of_edge(const double* x, const Doubles& values, double faint);
  static std::optional<Pursuit> of_end(const double* x, const Doubles& values, double end);
  static std::optional<Pursuit> of_spike(const double* x, const Doubles& values);

  double next() const;

  // Gives the place once it is found, or NaN if the function was smooth after all.
  std::optional<double> take(Sample sample);

 private:
  enum class Fault { kUnusable, kZero, kJump, kSpike };

  Pursuit(Fault fault, Sample low, Sample high, double least, Sample top = {})
      : fault_(fault), low_(low), high_(high), top_(top), least_(least) {}

  std::optional<double> take_spike(Sample sample);

  Fault fault_;
  Sample low_;
  Sample high_;
  Sample top_;
  double least_;  // The pursuit ends if the two sides differ by less.
};

}  // namespace variate::rows
