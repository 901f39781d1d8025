// Checks and conversions over whole tiles.
#pragma once

#include "kernels/vector.h"

namespace variate::VARIATE_ISA {

inline bool all_within(const double* values, size_t count, double lower, double upper, bool whole) {
  unsigned outside = 0;
  for (size_t i = 0; i < count; i += kWidth) {
    const Real x = load(values + i);
    const Real allowed = at_most(at_least(whole ? floor(x) : x, splat(lower)), splat(upper));
    outside |= bits_not_below(allowed == x ? Real{} : splat(1), splat(1));
  }
  return outside == 0;
}

// Whether each upper - lower is finite and not negative, which makes both ends finite too.
inline bool all_ranges(Parameter lower, Parameter upper, size_t count) {
  unsigned invalid = 0;
  for (size_t i = 0; i < count; i += kWidth) {
    const Real width = load(upper, i) - load(lower, i);
    invalid |= bits_not_below(width < 0 ? splat(kInf) : width, splat(kInf));
  }
  return invalid == 0;
}

inline bool has_nan(const double* values, size_t count) {
  unsigned found = 0;
  for (size_t i = 0; 2 * i < count; i += kWidth) {
    found |= bits_either_nan(load(values + i), load(values + count - kWidth - i));
  }
  return found != 0;
}

// The sum of mix(word i + i * kGolden).
inline uint64_t checksum(const void* words, size_t count) {
  const auto read = [words](size_t i, auto& into) VARIATE_INLINE_LAMBDA {
    std::memcpy(&into, static_cast<const char*>(words) + i * sizeof(uint64_t), sizeof into);
  };
  Word offsets;
  for (size_t lane = 0; lane < kWidth; ++lane) offsets[lane] = lane * kGolden;
  Word sums{};
  size_t i = 0;
  for (; i + kWidth <= count; i += kWidth, offsets += kWidth * kGolden) {
    Word word;
    read(i, word);
    word += offsets;
    mix_in_place(word);
    sums += word;
  }
  uint64_t sum = 0;
  for (size_t lane = 0; lane < kWidth; ++lane) sum += sums[lane];
  for (uint64_t word = 0; i < count; ++i) {
    read(i, word);
    sum += mix(word + i * kGolden);
  }
  return sum;
}

inline bool to_integers(const double* values, int* out, size_t count) {
  unsigned too_large = 0;
  for (size_t i = 0; i < count; i += kWidth) {
    const Real x = load(values + i);
    too_large |= bits_not_below(abs(x), splat(0x1p31));
    const Integer whole =
        __builtin_convertvector(at_most(at_least(x, splat(-INT_MAX)), splat(INT_MAX)), Integer);
    std::memcpy(out + i, &whole, sizeof whole);
  }
  return too_large == 0;
}

}  // namespace variate::VARIATE_ISA
