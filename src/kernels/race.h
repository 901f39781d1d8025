// The logs of the times at which weighted positions arrive; see engine/race.cpp.
#pragma once

#include "kernels/basic.h"
#include "kernels/math.h"

namespace variate::VARIATE_ISA {

// A weight of zero, or one that is damaged, never arrives.
inline void race_times(Stream& stream, Parameter weights, bool in_logs, double* out, size_t count) {
  Tile times;
  exponentials(stream, times.data(), count);
  logs(times, count);
  for (size_t i = 0; i < count; i += kWidth) {
    const Real weight = load(weights, i);
    const Real time = load(times, i) - (in_logs ? weight : log_of_tiny(weight));
    store(out + i, weight > splat(in_logs ? -kInf : 0) ? time : splat(kInf));
  }
}

}  // namespace variate::VARIATE_ISA
