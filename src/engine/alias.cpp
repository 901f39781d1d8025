#include "engine/alias.h"

#include <cmath>

#include "engine/memory.h"

namespace variate {
namespace {

// Integer shares that sum to exactly size * capacity.
void apportion(const double* weights, size_t size, uint64_t capacity, uint64_t* shares,
               const Monitor& monitor) {
  size_t largest = 0;
  double top = weights[0];
  monitored_loop(size, monitor, [&](size_t i) {
    if (weights[i] > top) top = weights[largest = i];
  });
  Sum sum;
  monitored_loop(size, monitor, [&](size_t i) { sum.add(weights[i] / top); });
  const uint64_t total = capacity * size;
  const double scale = static_cast<double>(total) / sum.value();
  uint64_t given = 0;
  monitored_loop(size, monitor, [&](size_t i) {
    shares[i] = static_cast<uint64_t>(std::llrint(weights[i] / top * scale));
    given += shares[i];
  });
  shares[largest] += total - given;
}

}  // namespace

void build_alias(const double* weights, size_t size, uint64_t* entries, const Monitor& monitor) {
  const int bits = Alias::index_bits(size);
  const uint64_t capacity = uint64_t{1} << (63 - bits);
  apportion(weights, size, capacity, entries, monitor);

  // Two stacks in one array: columns short of capacity from the front, the rest from the back.
  const Scratch<uint32_t> stacks(size);
  size_t short_end = 0;
  size_t full_begin = size;
  monitored_loop(size, monitor, [&](size_t i) {
    stacks[entries[i] < capacity ? short_end++ : --full_begin] = static_cast<uint32_t>(i);
  });
  // Each step settles one column: a short one while any is left, and then the full ones.
  monitored_loop(size, monitor, [&](size_t /*step*/) {
    const uint32_t donor = stacks[full_begin];
    if (short_end == 0) {
      entries[donor] = donor;
      ++full_begin;
      return;
    }
    const uint32_t column = stacks[--short_end];
    entries[donor] -= capacity - entries[column];
    entries[column] = (entries[column] << (bits + 1)) | donor;
    if (entries[donor] < capacity) {
      ++full_begin;
      stacks[short_end++] = donor;
    }
  });
}

}  // namespace variate
