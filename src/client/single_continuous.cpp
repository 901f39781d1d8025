#include "client/methods.h"
#include "client/single.h"

namespace variate {
namespace {

using Gamma = single::GammaMethod;
using Truncated = single::TruncatedNormalMethod;

// Below shape 1, it is a draw for shape + 1.
double gamma_core(Generator& generator, double shape) {
  const double d = Gamma::d(shape);
  const double c = Gamma::c(d);
  while (true) {
    const double t = c * generator.normal();
    const double u = generator.uniform();
    const double capped =
        1 + (t - std::abs(t)) / 2;  // min(1, 1 + t), with no branch to mispredict.
    if (Gamma::squeeze(d, t) < u * capped || (t > -1 && std::log1p(-u) < Gamma::log_chance(d, t))) {
      return Gamma::draw(d, t);
    }
  }
}

double distance_from_mode(Generator& generator, double near, double far, double width) {
  if (near < 0 && width >= Truncated::kWideInterval) {
    while (true) {
      const double z = generator.normal();
      if (z >= near && z <= far) return z;
    }
  }
  const double gap = Truncated::gap(near);  // From the mean on, it is also 1 / the best rate.
  if (near >= 0 && width >= gap) {
    while (true) {
      const double beyond = generator.exponential() * gap;
      const double miss = beyond - gap;
      if (miss * miss < 2 * generator.exponential() && beyond <= width) return beyond;
    }
  }
  while (true) {
    const double inside = generator.uniform() * width;
    if (Truncated::uniform_cost(near, inside) < generator.exponential()) {
      return inside + std::min(near, 0.0);
    }
  }
}

}  // namespace

double one_gamma(Generator& generator, double shape, double scale) {
  constexpr double kLeastExponent = -600;  // Below it, a draw may underflow before it is scaled.
  const double core = gamma_core(generator, shape);
  if (shape >= 1) return core * scale;
  const double exponent = -generator.exponential() / std::abs(shape);
  return exponent > kLeastExponent ? core * std::exp(exponent) * scale
                                   : std::exp(exponent + std::log(core) + std::log(scale));
}

double one_truncated_normal(Generator& generator, double mean, double sd, double lower,
                            double upper) {
  constexpr double kFarthest = 1e150;  // Its square does not overflow.
  const double near = Truncated::near_end(mean, lower, upper) / sd;
  const double far = Truncated::far_end(mean, lower, upper) / sd;
  if (!(sd > 0 && near < kFarthest)) {
    return generator.by_kernel("truncated_normal", {mean, sd, lower, upper});
  }
  const double distance = sd * distance_from_mode(generator, near, far, (upper - lower) / sd);
  return Truncated::place(distance, mean, lower, upper);
}

}  // namespace variate
