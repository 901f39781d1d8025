#include "engine/fill.h"

#include <cstdint>
#include <future>
#include <system_error>
#include <vector>

namespace variate {
namespace {

constexpr size_t kDrawsPerThread = size_t{1} << 17;  // Fewer do not repay starting a thread.
constexpr size_t kDrawsPerReport = size_t{1} << 22;  // For each thread; well under a second.

// Each thread takes one contiguous run, so that two never fault on the same huge page.
void run_slice(size_t begin, size_t end, size_t threads, const std::function<void(size_t)>& work) {
  const auto run_share = [&](size_t share) {
    const size_t stop = begin + (end - begin) * (share + 1) / threads;
    for (size_t block = begin + (end - begin) * share / threads; block < stop; ++block) work(block);
  };
  std::vector<std::future<void>> others;  // Joined on destruction, if an error unwinds.
  for (size_t share = 1; share < threads; ++share) {
    try {
      others.push_back(std::async(std::launch::async, run_share, share));
    } catch (const std::system_error&) {
      run_share(share);  // The system has no thread to spare.
    }
  }
  run_share(0);
  for (std::future<void>& other : others) other.get();
}

}  // namespace

Stream Job::stream(size_t block) const {
  Stream result = Stream::keyed(seed, block);
  for (size_t lane = 0; first_words != nullptr && lane < kLanes; ++lane) {
    result.lanes[lane] = 0;
    result.lanes[3 * kLanes + lane] = (first_words[lane] >> 23) | (first_words[lane] << 41);
  }
  return result;
}

void run_blocks(const Job& job, size_t blocks, size_t cost,
                const std::function<void(size_t)>& work) {
  if (blocks == 1) return work(0);
  const size_t slice = job.threads * std::max<size_t>(1, kDrawsPerReport / cost);
  for (size_t begin = 0; begin < blocks; begin += slice) {
    if (begin > 0) job.monitor(static_cast<double>(begin) / static_cast<double>(blocks));
    const size_t count = std::min(slice, blocks - begin);
    const size_t threads =
        std::clamp<size_t>(count * cost / kDrawsPerThread, 1, std::min(job.threads, count));
    run_slice(begin, begin + count, threads, work);
  }
}

}  // namespace variate
