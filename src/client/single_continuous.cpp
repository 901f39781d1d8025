// The methods are explained in kernels/families/gamma.h and truncated_normal.h.
#include "core/strict_float.h"

#include <algorithm>
#include <cmath>

#include "client/single.h"

namespace variate {
namespace {

// For a shape of at least 1.
double gamma_core(Generator& generator, double shape) {
  const double d = shape - 1.0 / 3;
  const double c = 1 / (3 * std::sqrt(d));
  while (true) {
    const double t = c * generator.normal();
    const double u = generator.uniform();
    const double root = 1 + t;
    const double capped = 1 + (t - std::abs(t)) / 2;  // min(root, 1), with no branch to mispredict.
    const bool accepted =
        0.75 * (d * (t * t)) * (t * t) < u * capped ||
        (t > -1 && std::log1p(-u) < 3 * d * (std::log1p(t) - t * (1 - t * (0.5 - t / 3))));
    if (accepted) return d * (root * root * root);
  }
}

// In standard units, where `near` is the lower end and the one closer to the mean.
double distance_from_mode(Generator& generator, double near, double far, double width) {
  constexpr double kWideInterval = 2.5;  // About the mean and wider than this, propose normals.
  if (near < 0 && width >= kWideInterval) {
    while (true) {
      const double z = generator.normal();
      if (z >= near && z <= far) return z;
    }
  }
  const double rate = (near + std::sqrt(near * near + 4)) / 2;
  if (near >= 0 && width * rate >= 1) {
    const double scale = 1 / rate;  // Also rate - near, where the acceptance is best.
    while (true) {
      const double beyond = generator.exponential() * scale;
      const double miss = beyond - scale;
      if (miss * miss < 2 * generator.exponential() && beyond <= width) return beyond;
    }
  }
  const double below_mode = std::min(near, 0.0);
  while (true) {
    const double inside = generator.uniform() * width;
    const double cost = inside * (near + inside / 2) + below_mode * below_mode / 2;
    if (cost < generator.exponential()) return inside + below_mode;
  }
}

}  // namespace

double one_gamma(Generator& generator, double shape, double scale) {
  constexpr double kLeastExponent = -600;  // Below it, a draw may underflow before it is scaled.
  if (shape >= 1) return gamma_core(generator, shape) * scale;
  const double core = gamma_core(generator, shape + 1);
  const double exponent = -generator.exponential() / std::abs(shape);
  return exponent > kLeastExponent ? core * std::exp(exponent) * scale
                                   : std::exp(exponent + std::log(core) + std::log(scale));
}

double one_truncated_normal(Generator& generator, double mean, double sd, double lower,
                            double upper) {
  constexpr double kFarthest = 1e150;  // Its square does not overflow.
  const double near = std::max(lower - mean, mean - upper) / sd;
  const double far = std::max(upper - mean, mean - lower) / sd;
  if (!(sd > 0 && near < kFarthest)) {
    return generator.by_kernel("truncated_normal", {mean, sd, lower, upper});
  }
  const double distance = sd * distance_from_mode(generator, near, far, (upper - lower) / sd);
  const double mode = std::clamp(mean, lower, upper);
  return std::clamp(mode + (mean - upper > lower - mean ? -distance : distance), lower, upper);
}

}  // namespace variate
