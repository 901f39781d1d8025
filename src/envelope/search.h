// Finds where the mass is: a scan on many scales, then climbs from points that no known peak
// explains.
#pragma once

#include "envelope/climb.h"

namespace variate::envelope {

struct Sightings {
  Peak heaviest;
  std::vector<Probe> probes;  // Points with mass, and the log density there.

  // Scans around the known peaks, if there are several, and gives the tops that it climbs to.
  // It refers to the target.
  std::function<Points()> look_further;
};

Sightings search(const Target& target, const Points& hints);

}  // namespace variate::envelope
