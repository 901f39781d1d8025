// Weights without replacement (Efraimidis and Spirakis 2006). Each position waits an exponential
// time whose rate is its weight, and the draws are the first to arrive.
#include <cstring>
#include <utility>
#include <vector>

#include "core/error.h"
#include "engine/distinct.h"
#include "engine/memory.h"

namespace variate {
namespace {

// A runner is a position in the low half of a word, under a rough time that sorts as the time does.
using Runner = uint64_t;

uint32_t position_of(Runner runner) { return static_cast<uint32_t>(runner); }

Runner make_runner(double time, size_t position) {
  constexpr double kLargest = std::numeric_limits<float>::max();
  const float rough = static_cast<float>(std::clamp(time, -kLargest, kLargest));
  uint32_t bits = 0;
  std::memcpy(&bits, &rough, sizeof bits);
  return uint64_t{rough < 0 ? ~bits : bits | 0x80000000} << 32 | position;
}

constexpr double kNever = std::numeric_limits<double>::max();  // Weights of zero take longer still.

// Calls use(first, times, count) for each tile of the positions from `first` to `end`.
template <typename Use>
void run_race(const Job& job, Stream& stream, const Weights& weights, size_t first, size_t end,
              const Use& use) {
  std::array<double, kTile> copy;
  std::array<double, kTile> times;
  for (; first < end; first += kTile) {
    const size_t count = std::min(kTile, end - first);
    const Parameter window = weights.values.window(first, padded(count), copy.data());
    job.kernels.race_times(stream, window, weights.in_logs, times.data(), padded(count));
    use(first, times.data(), count);
  }
}

// A time by which enough have almost surely arrived, and not many more, from a trial race among a
// sample. It decides only how much is sorted, and never what is drawn.
double likely_deadline(const Job& job, const Weights& weights) {
  constexpr size_t kSample = 4096;
  const size_t size = weights.values.size;
  const double expected = static_cast<double>(job.size) / static_cast<double>(size) * kSample;
  const size_t rank = static_cast<size_t>(expected + 4 * std::sqrt(expected) + 4);
  if (size < 2 * kSample || rank >= kSample) return kNever;
  Doubles sample(kSample);
  for (size_t i = 0; i < kSample; ++i) sample[i] = weights.values.values[mix(i) % size];
  Stream stream = job.stream(size);
  run_race(job, stream, {{sample.data(), kSample}, weights.in_logs}, 0, kSample,
           [&](size_t first, const double* times, size_t count) {
             std::copy_n(times, count, &sample[first]);
           });
  std::nth_element(sample.data(), &sample[rank], sample.data() + kSample);
  return std::min(sample[rank], kNever);
}

// The positions that arrive by a deadline, with their times.
class Arrivals {
 public:
  Arrivals(const Job& job, const Weights& weights, double deadline)
      : blocks_((weights.values.size + kBlock - 1) / kBlock) {
    run_blocks(job, blocks_.size(), kBlock, [&](size_t block) {
      Stream stream = job.stream(block);
      const size_t end = std::min(weights.values.size, (block + 1) * kBlock);
      const Scratch<Arrival> found(end - block * kBlock);
      size_t kept = 0;
      run_race(job, stream, weights, block * kBlock, end,
               [&](size_t first, const double* times, size_t count) {
                 for (size_t i = 0; i < count; ++i) {
                   found[kept] = {times[i], first + i};
                   kept += times[i] <= deadline ? 1 : 0;
                 }
               });
      blocks_[block].assign(found.data(), found.data() + kept);
    });
  }

  size_t count() const {
    size_t total = 0;
    for (const std::vector<Arrival>& block : blocks_) total += block.size();
    return total;
  }

  void list(Runner* out, const Monitor& monitor) const {
    const auto list_block = [&](size_t block) {
      for (const Arrival& one : blocks_[block]) *out++ = make_runner(one.time, one.position);
    };
    monitored_loop(blocks_.size(), monitor, list_block, 64);
  }

  double time_of(size_t position) const {
    const std::vector<Arrival>& block = blocks_[position / kBlock];
    const auto is_before = [position](const Arrival& one) { return one.position < position; };
    return std::partition_point(block.begin(), block.end(), is_before)->time;
  }

 private:
  struct Arrival {
    double time;
    size_t position;
  };

  std::vector<std::vector<Arrival>> blocks_;
};

// A radix sort by rough time. Its even number of passes leaves the result in `runners`.
void sort_roughly(Runner* runners, size_t count, const Monitor& monitor) {
  constexpr size_t kDigits = 256;
  const Scratch<Runner> spare(count);
  Runner* from = runners;
  Runner* to = spare.data();
  for (int shift = 32; shift < 64; shift += 8, std::swap(from, to)) {
    std::array<uint32_t, kDigits> next{};
    monitored_loop(count, monitor, [=, &next](size_t i) { ++next[(from[i] >> shift) % kDigits]; });
    uint32_t start = 0;
    for (uint32_t& place : next) start += std::exchange(place, start);
    monitored_loop(count, monitor,
                   [=, &next](size_t i) { to[next[(from[i] >> shift) % kDigits]++] = from[i]; });
  }
}

}  // namespace

void draw_distinct(const Job& job, const Weights& weights, int* out) {
  Arrivals arrivals(job, weights, likely_deadline(job, weights));
  if (arrivals.count() < job.size) arrivals = Arrivals(job, weights, kNever);
  const size_t count = arrivals.count();
  if (count < job.size) fail_damaged_plan();
  if (count == 0) return;
  const Scratch<Runner> runners(count);
  arrivals.list(runners.data(), job.monitor);
  sort_roughly(runners.data(), count, job.monitor);

  // Beside a huge log weight, even exact times can tie. A random order then settles it.
  constexpr size_t kComparisonsPerReport = size_t{1} << 20;
  size_t comparisons = 0;
  const auto is_earlier = [&](Runner a, Runner b) {
    if (++comparisons % kComparisonsPerReport == 0) job.monitor(kNaN);
    const double first = arrivals.time_of(position_of(a));
    const double second = arrivals.time_of(position_of(b));
    return first != second ? first < second : job.seed.child(~a).low < job.seed.child(~b).low;
  };
  size_t settled = 0;
  monitored_loop(job.size, job.monitor, [&](size_t i) {
    if (i == settled) {
      while (++settled < count && runners[settled] >> 32 == runners[i] >> 32) continue;
      if (settled > i + 1) std::sort(&runners[i], runners.data() + settled, is_earlier);
    }
    out[i] = static_cast<int>(position_of(runners[i])) + 1;
  });
}

}  // namespace variate
