// Beside a pole a few doubles can hold much of the mass, and no quadrature can reach it. That last
// stretch is given to a power law fitted just outside it.
#pragma once

#include <vector>

#include "core/error.h"
#include "table/density.h"

namespace variate {

// The density on one side of `centre`, out to `edge`, is proportional to distance^(power - 1).
struct Pole {
  double centre;
  double edge;
  double power;
  double mass;
  double error;

  double lower() const { return std::min(centre, edge); }
  double upper() const { return std::max(centre, edge); }
};

// Looks on both sides of each break. The result is sorted.
std::vector<Pole> find_poles(const Density& density, const Doubles& breaks);

inline Error infinite_pole(double x) {
  return {"infinite_mass", "The density has infinite mass: near x = " + show(x) +
                               " it grows at least as fast as 1/distance. Check the formula, or "
                               "set `lower` or `upper` to leave that point out."};
}

}  // namespace variate
