#include "engine/alias.h"

#include <algorithm>
#include <cmath>
#include <memory>

#include "core/numeric.h"
#include "engine/memory.h"

namespace variate {
namespace {

// Integer shares that sum to exactly size * capacity.
void apportion(const double* weights, size_t size, uint64_t capacity, uint64_t* shares) {
  const size_t largest = std::max_element(weights, weights + size) - weights;
  Sum sum;
  for (size_t i = 0; i < size; ++i) sum.add(weights[i] / weights[largest]);
  const uint64_t total = capacity * size;
  const double scale = static_cast<double>(total) / sum.value();
  uint64_t given = 0;
  for (size_t i = 0; i < size; ++i) {
    shares[i] = static_cast<uint64_t>(std::llrint(weights[i] / weights[largest] * scale));
    given += shares[i];
  }
  shares[largest] += total - given;
}

}  // namespace

void build_alias(const double* weights, size_t size, uint64_t* entries) {
  const int bits = Alias::index_bits(size);
  const uint64_t capacity = uint64_t{1} << (63 - bits);
  apportion(weights, size, capacity, entries);

  // Two stacks in one array: columns short of capacity from the front, the rest from the back.
  // NOLINTNEXTLINE(modernize-avoid-c-arrays): left uninitialised, to get huge pages.
  const std::unique_ptr<uint32_t[]> stacks(new uint32_t[size]);
  prepare_pages(stacks.get(), size * sizeof(uint32_t));
  size_t short_end = 0;
  size_t full_begin = size;
  for (size_t i = 0; i < size; ++i) {
    stacks[entries[i] < capacity ? short_end++ : --full_begin] = static_cast<uint32_t>(i);
  }
  while (short_end > 0) {
    const uint32_t column = stacks[--short_end];
    const uint32_t donor = stacks[full_begin];
    entries[donor] -= capacity - entries[column];
    entries[column] = (entries[column] << (bits + 1)) | donor;
    if (entries[donor] < capacity) {
      ++full_begin;
      stacks[short_end++] = donor;
    }
  }
  for (size_t i = full_begin; i < size; ++i) entries[stacks[i]] = stacks[i];
}

}  // namespace variate
