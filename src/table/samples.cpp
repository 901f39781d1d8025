#include "table/samples.h"

#include <algorithm>
#include <cmath>

namespace variate {
namespace {

constexpr int kParts = 4;
constexpr int kMaxRounds = 40;  // 4^40 exceeds the doubles between any two points of a scan.
constexpr size_t kMaxPeaks = 4096;
constexpr double kSmoothDrop = 1e-4;  // In logs. A pole keeps a larger drop at every scale.

bool by_x(const Sample& a, const Sample& b) { return a.x < b.x; }

struct Peak {
  Sample left;
  Sample top;
  Sample right;
};

class Climber {
 public:
  Climber(const Domain& domain, const std::function<double(double)>& height)
      : domain_(domain), height_(height) {}

  double drop(const Peak& peak) const {
    return height_(peak.top.value) - std::min(height_(peak.left.value), height_(peak.right.value));
  }

  // Whether there is more to learn; notes the peak in `summits` if it ends sharp.
  bool is_open(const Peak& peak, Summits& summits) const {
    if (!(drop(peak) > kSmoothDrop)) return false;
    const bool open = peak.top.value < kInf && (domain_.above(peak.left.x) < peak.top.x ||
                                                domain_.above(peak.top.x) < peak.right.x);
    if (!open) summits.sharp.push_back(peak.top.x);
    return open;
  }

  std::vector<Peak> find(const Samples& samples, Summits& summits) const {
    std::vector<Peak> peaks;
    for (size_t i = 1; i + 1 < samples.size(); ++i) {
      const double top = samples[i].value;
      if (top <= samples[i - 1].value || top < samples[i + 1].value || !(top > -kInf)) continue;
      const Peak peak = {samples[i - 1], samples[i], samples[i + 1]};
      if (is_open(peak, summits)) peaks.push_back(peak);
    }
    if (peaks.size() > kMaxPeaks) {
      std::stable_sort(peaks.begin(), peaks.end(),
                       [](const Peak& a, const Peak& b) { return a.top.value > b.top.value; });
      for (size_t i = kMaxPeaks; i < peaks.size(); ++i) summits.unclimbed.push_back(peaks[i].top.x);
      peaks.resize(kMaxPeaks);
    }
    return peaks;
  }

 private:
  const Domain& domain_;
  const std::function<double(double)>& height_;
};

Peak highest(const Peak& peak, Samples inside) {
  inside.insert(inside.end(), {peak.left, peak.top, peak.right});
  std::sort(inside.begin(), inside.end(), by_x);
  size_t best = 0;
  for (size_t i = 1; i + 1 < inside.size(); ++i) {
    if (inside[i].value >= peak.top.value && (best == 0 || inside[i].value > inside[best].value)) {
      best = i;
    }
  }
  return {inside[best - 1], inside[best], inside[best + 1]};
}

Samples slice(const Samples& samples, size_t begin, size_t end) {
  return {samples.data() + begin, samples.data() + end};
}

Step steepest(const Step& step, Samples inside, const std::function<double(double)>& level) {
  inside.push_back(step.right);
  Step best = step;
  double largest = -1;
  Sample previous = step.left;
  for (const Sample& sample : inside) {
    const double change = std::abs(level(sample.value) - level(previous.value));
    if (change > largest) {
      largest = change;
      best = {previous, sample};
    }
    previous = sample;
  }
  return best;
}

}  // namespace

Samples sample_at(const BatchFunction& f, const Doubles& points) {
  constexpr size_t kBatch = 32768;  // The user's temporaries stay in cache.
  Samples samples(points.size());
  for (size_t begin = 0; begin < points.size(); begin += kBatch) {
    const Doubles x(points.data() + begin, points.data() + std::min(points.size(), begin + kBatch));
    const Doubles values = f(x);
    for (size_t i = 0; i < x.size(); ++i) samples[begin + i] = {x[i], values[i]};
  }
  return samples;
}

void merge_into(Samples& samples, Samples extra) {
  if (extra.empty()) return;
  if (!std::is_sorted(extra.begin(), extra.end(), by_x)) {
    std::sort(extra.begin(), extra.end(), by_x);
  }
  size_t old_left = samples.size();
  samples.resize(samples.size() + extra.size());
  for (size_t extra_left = extra.size(); extra_left > 0;) {
    Sample& place = samples[old_left + extra_left - 1];
    const bool take_old = old_left > 0 && samples[old_left - 1].x > extra[extra_left - 1].x;
    place = take_old ? samples[--old_left] : extra[--extra_left];
  }
  const auto same_x = [](const Sample& a, const Sample& b) { return a.x == b.x; };
  samples.erase(std::unique(samples.begin(), samples.end(), same_x), samples.end());
}

size_t position_of(const Samples& samples, double x) {
  return std::lower_bound(samples.begin(), samples.end(), Sample{x, 0}, by_x) - samples.begin();
}

Summits climb_peaks(const BatchFunction& f, const Domain& domain,
                    const std::function<double(double)>& height, Samples& samples) {
  const Climber climber(domain, height);
  Summits summits;
  std::vector<Peak> peaks = climber.find(samples, summits);
  Samples seen;
  for (int round = 0; round < kMaxRounds && !peaks.empty(); ++round) {
    Doubles points;
    std::vector<size_t> starts = {0};
    for (const Peak& peak : peaks) {
      domain.divide(peak.left.x, peak.top.x, kParts, points);
      domain.divide(peak.top.x, peak.right.x, kParts, points);
      starts.push_back(points.size());
    }
    const Samples fresh = sample_at(f, points);
    seen.insert(seen.end(), fresh.begin(), fresh.end());
    std::vector<Peak> open;
    for (size_t i = 0; i < peaks.size(); ++i) {
      const Peak closer = highest(peaks[i], slice(fresh, starts[i], starts[i + 1]));
      if (climber.is_open(closer, summits)) open.push_back(closer);
    }
    peaks = std::move(open);
  }
  merge_into(samples, std::move(seen));
  return summits;
}

void narrow_steps(const BatchFunction& f, const Domain& domain,
                  const std::function<double(double)>& level, std::vector<Step>& steps) {
  const auto change = [&](const Step& step) {
    return std::abs(level(step.right.value) - level(step.left.value));
  };
  std::vector<size_t> open(steps.size());
  for (size_t i = 0; i < steps.size(); ++i) open[i] = i;
  for (int round = 0; round < kMaxRounds && !open.empty(); ++round) {
    Doubles points;
    std::vector<size_t> starts = {0};
    for (const size_t i : open) {
      domain.divide(steps[i].left.x, steps[i].right.x, kParts, points);
      starts.push_back(points.size());
    }
    const Samples fresh = sample_at(f, points);
    std::vector<size_t> still_open;
    for (size_t k = 0; k < open.size(); ++k) {
      Step& step = steps[open[k]];
      const double before = change(step);
      step = steepest(step, slice(fresh, starts[k], starts[k + 1]), level);
      step.found = starts[k] == starts[k + 1];
      if (!step.found && change(step) > 0.75 * before) still_open.push_back(open[k]);
    }
    open = std::move(still_open);
  }
}

}  // namespace variate
