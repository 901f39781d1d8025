// Recognises the numbers that people write: short decimals and simple fractions.
#pragma once

#include <optional>

#include "core/numeric.h"

namespace variate {

// The best fractions for x, ever closer, up to a largest denominator.
Doubles convergents(double x, double max_denominator);

// Whether x is a decimal of at most this many significant digits, to rounding.
bool has_digits(double x, int digits);

// A number within `tolerance` of x that is too round to be there by chance: a short decimal or a
// simple fraction, in units of at least `least_unit`.
std::optional<double> round_number_near(double x, double tolerance, double least_unit);

}  // namespace variate
