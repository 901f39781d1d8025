// Walker's alias method with Vose's (1991) linear set-up, in integers: a probability is exact to
// 2^-62, and an outcome of weight zero has no word at all.
#pragma once

#include <cstddef>
#include <cstdint>

#include "engine/stream.h"

namespace variate {

// An entry holds a column's threshold in its high bits and its alias in the low bits.
class Alias {
 public:
  Alias(const uint64_t* entries, size_t size)
      : entries_(entries), size_(size), mask_((uint64_t{1} << index_bits(size)) - 1) {}

  static int index_bits(size_t size) { return 64 - __builtin_clzll(size); }
  size_t size() const { return size_; }

  // Below size() unless the entries are damaged.
  uint64_t pick(uint64_t word) const {
    const uint64_t column = high_product(word, size_);
    const uint64_t entry = entries_[column];
    const uint64_t use_alias = -static_cast<uint64_t>(((word * size_) | mask_) >= entry);
    return column ^ ((column ^ (entry & mask_)) & use_alias);  // A branch would mispredict.
  }

 private:
  static uint64_t high_product(uint64_t word, uint64_t small) {
#ifdef __SIZEOF_INT128__
    return static_cast<uint64_t>((static_cast<__uint128_t>(word) * small) >> 64);
#else
    return ((word >> 32) * small + (((word & 0xffffffff) * small) >> 32)) >> 32;
#endif
  }

  const uint64_t* entries_;
  uint64_t size_;
  uint64_t mask_;
};

// The weights are finite, non-negative, in any scale and not all zero; size is below 2^31.
void build_alias(const double* weights, size_t size, uint64_t* entries);

}  // namespace variate
