// The kernels' formulas, for one double at a time.
#pragma once

#include "kernels/prelude.h"

#define VARIATE_ISA single

namespace variate::single {

using Real = double;
using std::abs;
using std::floor;
using std::log1p;
using std::sqrt;

inline double at_most(double x, double limit) { return std::min(x, limit); }
inline double at_least(double x, double limit) { return std::max(x, limit); }

}  // namespace variate::single

#include "kernels/methods.h"
