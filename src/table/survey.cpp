#include "table/survey.h"

#include <algorithm>
#include <cmath>

namespace variate {

Survey::Survey(Density& density, const Doubles& hints, double tolerance)
    : density_(density),
      domain_(density.domain()),
      tolerance_(tolerance),
      samples_(sample_at(density.function(), scan_points(domain_, hints, kDensitySpacing))),
      breaks_({domain_.lower, domain_.upper, 0.0}) {
  if (is_faint()) {
    Doubles between;
    for (size_t i = 1; i < samples_.size(); ++i) {
      domain_.divide(samples_[i - 1].x, samples_[i].x, 2, between);
    }
    merge_into(samples_, sample_at(density.function(), between));
  }
  drop_inner_zeros();
  climb();
  weigh();
  if (mass() > 0) rescan();
  add({});
}

void Survey::add(Samples extra) {
  merge_into(samples_, std::move(extra));
  climb();
  weigh();
  locate_edges();
  sort_unique(breaks_);
  check();
}

// Under a tiny constant a bump underflows sooner, and needs a scan twice as fine.
bool Survey::is_faint() const {
  return !density_.is_log() &&
         std::all_of(samples_.begin(), samples_.end(),
                     [](const Sample& sample) { return !(sample.value > 1e-60); });
}

// Most of a scan usually finds nothing, and only the ends of such a run tell anything.
void Survey::drop_inner_zeros() {
  constexpr size_t kKept = 4;
  const double zero = density_.zero();
  size_t kept = 0;
  for (size_t first = 0, end = 0; first < samples_.size(); first = end) {
    end = first + 1;
    while (samples_[first].value == zero && end < samples_.size() && samples_[end].value == zero) {
      ++end;
    }
    const size_t head_end = std::min(first + kKept, end);
    for (size_t i = first; i < head_end; ++i) samples_[kept++] = samples_[i];
    for (size_t i = std::max(head_end + kKept, end) - kKept; i < end; ++i) {
      samples_[kept++] = samples_[i];
    }
  }
  samples_.resize(kept);
}

void Survey::climb() {
  const auto height = [this](double raw) { return density_.log_of(raw); };
  // A second pass reaches what hid behind an undefined point.
  for (int pass = 0; pass < 2; ++pass) {
    const Summits summits = climb_peaks(density_.function(), domain_, height, samples_);
    breaks_.insert(breaks_.end(), summits.sharp.begin(), summits.sharp.end());
    unclimbed_ = summits.unclimbed;
    const size_t breaks_before = breaks_.size();
    if (!domain_.lattice) drop_undefined_points();
    if (breaks_.size() == breaks_before) break;
  }
}

// The more other mass a bump stands on, the less of it shows: 31 sd over a trace, 16 over a far
// tail and 8 in the body. The scan is made finer to match, except close to zero within the body,
// where that would cost too many points. The body is also scanned evenly, which suits one that is
// narrow and far from zero.
void Survey::rescan() {
  constexpr int kEvenParts = 2048;
  const double inner = (quantile(0.6) - quantile(0.4)) / 2;
  Doubles points;
  points.reserve(samples_.size());
  for (size_t i = position_of(samples_, -1e10); i + 1 < samples_.size() && samples_[i].x < 1e10;
       ++i) {
    const double distance = std::abs(samples_[i].x);
    const double level = density_.scaled(samples_[i].value) / mass();
    const double share = level * distance;
    if (distance < 1e-6 || share < 1e-210 || (distance < inner && level * inner > 1e-4)) continue;
    domain_.divide(samples_[i].x, samples_[i + 1].x,
                   share < 1e-56   ? 2
                   : share < 1e-24 ? 3
                                   : 4,
                   points);
  }
  const ptrdiff_t first_even = static_cast<ptrdiff_t>(points.size());
  domain_.divide(quantile(1e-4), upper_quantile(1e-4), kEvenParts, points);
  std::inplace_merge(points.begin(), points.begin() + first_even, points.end());
  merge_into(samples_, sample_at(density_.function(), points));
}

// NaN or Inf at a lone point, as in sin(x) / x or at a pole, says nothing about the law.
void Survey::drop_undefined_points() {
  constexpr double kReach = 4;  // In doubles: an inner expression may vanish at several in a row.
  constexpr size_t kMaxPoints = 4096;
  Doubles suspects;
  Doubles beside;
  for (size_t i = 0; i < samples_.size() && suspects.size() < kMaxPoints; ++i) {
    if (samples_[i].value < kInf) continue;
    const double x = samples_[i].x;
    const double reach = kReach * ulp(x);
    const auto rules_out = [&](size_t j) {
      return j < samples_.size() && density_.is_undefined(samples_[j].value) &&
             std::abs(samples_[j].x - x) >= reach;
    };
    if (rules_out(i - 1) || rules_out(i + 1)) continue;
    suspects.push_back(x);
    for (const double near : {x - reach, x + reach}) {
      if (domain_.holds(near)) beside.push_back(near);
    }
  }
  if (suspects.empty()) return;
  const Samples probes = sample_at(density_.function(), beside);
  Doubles lone;
  for (const double x : suspects) {
    const bool spreads = std::any_of(probes.begin(), probes.end(), [&](const Sample& probe) {
      return density_.is_undefined(probe.value) && std::abs(probe.x - x) <= 2 * kReach * ulp(x);
    });
    if (!spreads) lone.push_back(x);
  }
  merge_into(samples_, probes);
  const auto is_lone = [&](const Sample& sample) {
    return std::binary_search(lone.begin(), lone.end(), sample.x);
  };
  samples_.erase(std::remove_if(samples_.begin(), samples_.end(), is_lone), samples_.end());
  breaks_.insert(breaks_.end(), lone.begin(), lone.end());
}

// Pins down where the density turns zero, so that no draw falls in a gap.
void Survey::locate_edges() {
  constexpr size_t kMaxEdges = 8192;
  std::vector<Step> steps;
  for (size_t i = 0; i + 1 < samples_.size() && steps.size() < kMaxEdges; ++i) {
    const Sample& left = samples_[i];
    const Sample& right = samples_[i + 1];
    if (density_.is_positive(left.value) == density_.is_positive(right.value)) continue;
    const double level = density_.scaled(left.value) + density_.scaled(right.value);
    if (level * (right.x - left.x) > kNegligibleShare * mass()) steps.push_back({left, right});
  }
  if (steps.empty()) return;
  const auto is_positive = [this](double raw) { return density_.is_positive(raw) ? 1.0 : 0.0; };
  narrow_steps(density_.function(), domain_, is_positive, steps);
  Samples ends;
  for (const Step& step : steps) {
    const bool starts = density_.is_positive(step.right.value);
    const double edge = starts ? step.right.x : step.left.x;
    breaks_.push_back(std::abs(edge) == kTiny ? 0 : edge);
    for (const Sample& end : {step.left, step.right}) {
      if (!density_.is_undefined(end.value)) ends.push_back(end);
    }
  }
  merge_into(samples_, ends);
  weigh();
}

void Survey::weigh() {
  const double heaviest = accumulate();
  if (heaviest < 1e10 && mass() > 1e-10) return;
  density_.rescale(samples_);
  accumulate();
}

// Returns a high bound on the mass between any two samples.
double Survey::accumulate() {
  const size_t size = samples_.size();
  below_.resize(std::max<size_t>(size, 1));
  above_.resize(size);
  double previous = 0;
  double heaviest = 0;
  double sum = 0;
  for (size_t i = 0; i < size; ++i) {
    const double level = density_.scaled(samples_[i].value);
    const double gap = i == 0 ? 0 : domain_.between(samples_[i - 1].x, samples_[i].x);
    const double own = domain_.lattice ? level : 0;
    above_[i] = std::min(previous, level) * gap + own;
    heaviest = std::max(heaviest, std::max(previous, level) * gap + own);
    below_[i] = sum += above_[i];
    previous = level;
  }
  sum = 0;
  for (size_t i = size; i-- > 0;) {
    const double step = above_[i];
    above_[i] = sum;
    sum += step;
  }
  return heaviest;
}

double Survey::mass_below(double x) const {
  const size_t next = position_of(samples_, x);
  return next == 0 ? 0 : below_[next - 1];
}

double Survey::mass_above(double x) const {
  const size_t next = position_of(samples_, x);
  return next == samples_.size() ? 0 : above_[next];
}

// Differences are taken in the nearer tail, where they keep their precision.
double Survey::mass_between(double a, double b) const {
  const size_t first = std::min(position_of(samples_, std::min(a, b)), samples_.size() - 1);
  const size_t last = std::min(position_of(samples_, std::max(a, b)), samples_.size() - 1);
  return below_[last] < above_[first] ? below_[last] - below_[first] : above_[first] - above_[last];
}

double Survey::quantile(double p) const {
  return samples_[std::lower_bound(below_.begin(), below_.end(), p * mass()) - below_.begin()].x;
}

double Survey::upper_quantile(double p) const {
  const size_t i =
      std::lower_bound(above_.begin(), above_.end(), p * mass(), std::greater<>()) - above_.begin();
  return samples_[i].x;
}

double Survey::level_near(double x) const {
  const size_t next = std::min(position_of(samples_, x), samples_.size() - 1);
  return std::max(density_.scaled(samples_[next].value),
                  density_.scaled(samples_[next == 0 ? 0 : next - 1].value));
}

bool Survey::is_ragged() const {
  int peaks = 0;
  for (size_t i = 1; domain_.lattice && i + 1 < samples_.size(); ++i) {
    if (samples_[i + 1].x - samples_[i - 1].x != 2 || std::abs(samples_[i].x) < 1000) continue;
    const double level = density_.scaled(samples_[i].value);
    const double beside =
        std::max(density_.scaled(samples_[i - 1].value), density_.scaled(samples_[i + 1].value));
    peaks += level > 1.001 * beside && level > kNegligibleShare * mass() ? 1 : 0;
  }
  return peaks >= 8;
}

Domain Survey::extent() const {
  const size_t first = position_of(samples_, quantile(kNegligibleShare));
  const size_t last = position_of(samples_, upper_quantile(kNegligibleShare));
  // Three samples of margin cover what the low estimate of the mass leaves out.
  double lower = first < 3 ? domain_.lower : samples_[first - 3].x;
  double upper = last + 3 >= samples_.size() ? domain_.upper : samples_[last + 3].x;
  for (const double x : unclimbed_) {
    lower = std::min(lower, samples_[position_of(samples_, x) - 1].x);
    upper = std::max(upper, samples_[position_of(samples_, x) + 1].x);
  }
  return {lower == -kInf ? samples_.front().x : lower, upper == kInf ? samples_.back().x : upper,
          domain_.lattice};
}

size_t Survey::outermost_positive(double side) const {
  size_t i = side < 0 ? 0 : samples_.size() - 1;
  while (i < samples_.size() && !density_.is_positive(samples_[i].value)) {
    i = side < 0 ? i + 1 : i - 1;
  }
  return i;
}

double Survey::support_end(double side) const {
  const size_t i = outermost_positive(side);
  const double edge = samples_[i].x;
  const double reach = std::abs(edge - quantile(0.5));
  const bool fades =
      !domain_.lattice
          ? mass_between(edge, edge - side * reach / 10) < kNegligibleShare * mass() && reach > 0
          : density_.scaled(samples_[i].value) < 1e-100 * mass();
  const bool at_scan_end = i == (side < 0 ? 0 : samples_.size() - 1);
  const double bound = side < 0 ? domain_.lower : domain_.upper;
  if (at_scan_end) return bound;
  if (std::abs(edge) < 1e-15 * reach) return 0;
  return fades ? bound : edge;
}

Domain Survey::support() const { return {support_end(-1), support_end(1), domain_.lattice}; }

}  // namespace variate
