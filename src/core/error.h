#pragma once

#include <array>
#include <cmath>
#include <cstdio>
#include <stdexcept>
#include <string>

namespace variate {

// Reaches the user as a condition of class variate_error_<cause>.
class Error : public std::runtime_error {
 public:
  Error(const char* cause, const std::string& message)
      : std::runtime_error(message), cause_(cause) {}
  const char* cause() const { return cause_; }

 private:
  const char* cause_;
};

[[noreturn]] inline void fail_damaged_plan() {
  throw Error("plan", "This sampler's plan is damaged. Build the sampler again.");
}

// A number as R would print it.
inline std::string show(double x) {
  if (std::isnan(x)) return "NaN";
  if (std::isinf(x)) return x > 0 ? "Inf" : "-Inf";
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.7g", x);
  return text.data();
}

}  // namespace variate
