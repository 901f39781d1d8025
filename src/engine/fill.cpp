#include "engine/fill.h"

#include "engine/threads.h"

namespace variate {

Stream Job::stream(size_t block) const {
  Stream result = kernels.keyed_stream(seed.child(block));
  for (size_t lane = 0; first_words != nullptr && lane < kLanes; ++lane) {
    result.lanes[lane] = 0;
    result.lanes[3 * kLanes + lane] = (first_words[lane] >> 23) | (first_words[lane] << 41);
  }
  return result;
}

void run_blocks(const Job& job, size_t blocks, size_t cost,
                const std::function<void(size_t)>& work) {
  constexpr size_t kDrawsPerThread = size_t{1} << 17;  // Fewer do not repay starting a thread.
  if (blocks == 0) return;
  if (blocks == 1) return work(0);
  const size_t threads =
      std::clamp<size_t>(blocks * cost / kDrawsPerThread, 1, std::min(job.threads, blocks));
  run_in_threads(blocks, threads, job.monitor, work);
}

}  // namespace variate
