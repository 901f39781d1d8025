#include "engine/threads.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <future>
#include <system_error>
#include <vector>

#include "engine/stream.h"

namespace variate {
namespace {

using Clock = std::chrono::steady_clock;
constexpr std::chrono::milliseconds kRound(100);  // The time between chances to interrupt.

// Each thread starts on a contiguous run of blocks, so that two seldom fault on one huge page.
struct alignas(kCacheLine) Share {
  std::atomic<size_t> next;
  size_t end;

  size_t left() const { return end - std::min(next.load(), end); }
};

// A thread that finishes its own share helps with the others.
void work_until(Clock::time_point deadline, std::vector<Share>& shares, size_t own,
                const std::function<void(size_t)>& work) {
  for (size_t turn = 0; turn < shares.size(); ++turn) {
    Share& share = shares[(own + turn) % shares.size()];
    for (size_t block = share.next++; block < share.end; block = share.next++) {
      work(block);
      if (Clock::now() > deadline) return;
    }
  }
}

void run_round(std::vector<Share>& shares, const std::function<void(size_t)>& work) {
  const Clock::time_point deadline = Clock::now() + kRound;
  const auto run = [&](size_t own) { work_until(deadline, shares, own, work); };
  std::vector<std::future<void>> helpers;  // Joined on destruction, if an error unwinds.
  try {
    for (size_t own = 1; own < shares.size(); ++own) {
      helpers.push_back(std::async(std::launch::async, run, own));
    }
  } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): fewer threads do it all.
  }
  run(0);
  for (std::future<void>& helper : helpers) helper.get();
}

}  // namespace

void run_in_threads(size_t blocks, size_t threads, const Monitor& monitor,
                    const std::function<void(size_t)>& work) {
  std::vector<Share> shares(threads);
  for (size_t i = 0; i < threads; ++i) {
    shares[i].next = blocks * i / threads;
    shares[i].end = blocks * (i + 1) / threads;
  }
  while (true) {
    run_round(shares, work);
    size_t left = 0;
    for (const Share& share : shares) left += share.left();
    if (left == 0) return;
    monitor(1 - static_cast<double>(left) / static_cast<double>(blocks));
  }
}

}  // namespace variate
