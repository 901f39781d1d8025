// Weights without replacement (Efraimidis and Spirakis 2006). Each position waits an exponential
// time whose rate is its weight, and the draws are the first to arrive.
#include <cstring>
#include <utility>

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

// A time by which `wanted` have almost surely arrived, and not many more, judged from a sample.
double likely_deadline(const double* times, size_t size, size_t wanted) {
  constexpr size_t kSample = 4096;
  if (size < 4 * kSample) return kNever;
  const double expected = static_cast<double>(wanted) / static_cast<double>(size) * kSample;
  const size_t rank = static_cast<size_t>(expected + 4 * std::sqrt(expected) + 4);
  if (rank >= kSample) return kNever;
  Doubles sample(kSample);
  for (size_t i = 0; i < kSample; ++i) sample[i] = times[mix(i) % size];
  std::nth_element(sample.data(), &sample[rank], sample.data() + kSample);
  return std::min(sample[rank], kNever);
}

// Writes the positions that arrive by the deadline, and returns how many do.
size_t list_arrivals(const double* times, size_t size, double deadline, Runner* out,
                     const Monitor& monitor) {
  size_t count = 0;
  monitored_loop(size, monitor, [=, &count](size_t i) {
    out[count] = i;
    count += times[i] <= deadline ? 1 : 0;
  });
  monitored_loop(count, monitor, [=](size_t i) { out[i] = make_runner(times[out[i]], out[i]); });
  return count;
}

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
  const size_t size = weights.values.size;
  const Scratch<double> times(size);
  const Job everyone = {job.kernels, job.seed, size, job.threads, job.monitor};
  fill(everyone, times.data(), [&](Stream& stream, size_t first, double* tile, size_t count) {
    std::array<double, kTile> copy;
    const Parameter window = weights.values.window(first, count, copy.data());
    job.kernels.race_times(stream, window, weights.in_logs, tile, count);
  });

  const Scratch<Runner> runners(size);
  const double deadline = likely_deadline(times.data(), size, job.size);
  size_t count = list_arrivals(times.data(), size, deadline, runners.data(), job.monitor);
  if (count < job.size) {
    count = list_arrivals(times.data(), size, kNever, runners.data(), job.monitor);
  }
  if (count < job.size) fail_damaged_plan();
  sort_roughly(runners.data(), count, job.monitor);

  // Beside a huge log weight, even exact times can tie. A random order then settles it.
  constexpr size_t kComparisonsPerReport = size_t{1} << 22;
  size_t comparisons = 0;
  const auto is_earlier = [&](Runner a, Runner b) {
    if (++comparisons % kComparisonsPerReport == 0) job.monitor(kNaN);
    const double first = times[position_of(a)];
    const double second = times[position_of(b)];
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
