// Points 2k and 2k + 1 are u and 1 - u, exactly.
#include "design/design.h"

namespace variate {

void fill_antithetic(const DesignRun& run, Seed seed, size_t replicates, double* out) {
  for (size_t replicate = 0; replicate < replicates; ++replicate) {
    const Seed key = seed.child(replicate);
    for (uint64_t i = run.first; i < run.first + run.count; ++i) {
      const uint64_t word = word_at(key, i / 2);
      *out++ = unit_interval(i % 2 == 0 ? word : ~word);
    }
  }
}

}  // namespace variate
