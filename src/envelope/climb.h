// Local searches, many at once so that one call of the user's function serves them all.
#pragma once

#include "envelope/space.h"

namespace variate::envelope {

// The points origin + t * step, and the range of values that count as near the origin's.
struct Ray {
  Point origin;
  Point step;
  double least;
  double most;
};

// For each ray a t, from 1 / limit to limit, near which the values leave their range.
Doubles ray_lengths(const Surface& surface, const std::vector<Ray>& rays, double limit,
                    size_t bisections);

struct Peak {
  Probe top;
  Point scales;  // How far along each axis the log density changes by about 1.
};

// The local maxima above `starts`, whose values are finite and whose scales are guesses.
std::vector<Peak> climb(const Surface& surface, size_t axes, std::vector<Peak> starts);

}  // namespace variate::envelope
