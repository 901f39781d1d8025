// Walker's alias method with Vose's (1991) linear set-up, in integers: a probability is exact to
// 2^-62, and an outcome of weight zero has no word at all.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/numeric.h"
#include "engine/stream.h"

namespace variate {

// An entry holds a column's threshold in its high bits and its alias in the low index_bits().
struct Alias {
  const uint64_t* entries;
  size_t size;

  static int index_bits(size_t size) { return 64 - __builtin_clzll(size); }
};

// The weights are finite, non-negative, in any scale and not all zero; size is below 2^31.
void build_alias(const double* weights, size_t size, uint64_t* entries, const Monitor& monitor);

}  // namespace variate
