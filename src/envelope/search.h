// Finds where the mass is: a scan on many scales, then climbs from points that no known peak
// explains.
#pragma once

#include "envelope/climb.h"

namespace variate::envelope {

struct Sightings {
  Peak heaviest;
  std::vector<Probe> probes;  // Points with mass, and the log density there.
};

Sightings search(const Target& target, const Points& hints);

}  // namespace variate::envelope
