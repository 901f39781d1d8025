#include "table/nonsense.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace variate {
namespace {

// A shell is one doubling of |x|. They are counted from kTiny.
constexpr size_t kShells = 2000;
constexpr double kLogDead = -14;     // A shell with a millionth of the heaviest's mass is dead.
constexpr size_t kLongSilence = 7;   // Shells. A tail that turns up sooner is the formula's own.
constexpr double kFarOut = 1e30;     // Out here a sheer drop is overflow, and no end of a support.
constexpr int kHalvings = 30;        // A drop that is still sheer after these is no narrow mode.
constexpr double kFewDigits = 1e12;  // From here on a difference of lgamma()s is mostly rounding.
constexpr size_t kLeastTurns = 16;   // Fewer may be so many narrow modes,
constexpr size_t kSamplesPerTurn = 16;  // and so may sparser ones.

// The samples of one side of zero, from zero outwards.
class Side {
 public:
  Side(const Density& density, const Samples& samples, double sign)
      : density_(density), samples_(samples), zero_(position_of(samples, 0)), sign_(sign) {
    const size_t size = sign > 0 ? samples.size() - zero_ : zero_;
    const double unit = density.domain().lattice ? 1 : 0;
    double end = kTiny;
    double log_end = std::log(kTiny);
    size_t i = 0;
    for (size_t shell = 0; shell < kShells; ++shell) {
      starts_[shell] = i;
      end *= 2;
      log_end += kLog2;
      double top = density.zero();
      for (; i < size && std::max(at(i).x * sign, unit) < end; ++i) {
        const double value = density.is_log() ? at(i).value : std::abs(at(i).value);
        if (value > top && value < kInf) top = value;
      }
      masses_[shell] = top > density.zero() ? density.log_of(top) + log_end : -kInf;
    }
    starts_[kShells] = size;
  }

  double log_mass(size_t shell) const { return masses_[shell]; }
  bool is_empty(size_t shell) const { return starts_[shell] == starts_[shell + 1]; }
  double last_point(size_t shell) const { return at(starts_[shell + 1] - 1).x; }

  // Judges the shells after `trough`, up to the next long silence. `log_dead` is as the mass inside
  // them sets it.
  bool is_nonsense(size_t trough, size_t first_live, double log_dead) const {
    size_t heaviest = first_live;
    size_t last = first_live;
    for (size_t shell = first_live; shell < kShells && shell <= last + kLongSilence; ++shell) {
      if (masses_[shell] > masses_[heaviest]) heaviest = shell;
      if (masses_[shell] > std::max(log_dead, masses_[heaviest] + kLogDead)) last = shell;
    }
    const size_t first = starts_[trough + 1];
    const size_t end = starts_[last + 1];
    const auto is_undefined = [&](size_t i) {
      return i < starts_[kShells] && density_.is_undefined(at(i).value);
    };
    size_t turns = 0;
    size_t live = 0;
    for (size_t i = first; i < end; ++i) {
      const double value = at(i).value;
      if (!is_live(at(i), log_dead)) continue;
      if (at(i).x * sign_ > kFarOut && drops_sheer(i, masses_[heaviest] + kLogDead)) return true;
      if (density_.is_negative(value) || (is_undefined(i + 1) && is_undefined(i + 2))) return true;
      if (i + 1 == end || at(i).x * sign_ < kFewDigits) continue;
      ++live;
      turns += value > at(i - 1).value && value >= at(i + 1).value ? 1 : 0;
    }
    return turns >= kLeastTurns && turns * kSamplesPerTurn >= live;
  }

 private:
  bool is_live(const Sample& sample, double log_dead) const {
    const double size = density_.log_of(density_.is_log() ? sample.value : std::abs(sample.value));
    return size < kInf && size + std::log(sample.x * sign_) > log_dead;
  }

  // Whether the function goes from live to nothing just after sample i, or the scan ends there.
  bool drops_sheer(size_t i, double log_dead) const {
    if (i + 1 == starts_[kShells]) return is_live(at(i), log_dead);
    if (density_.is_positive(at(i + 1).value)) return false;
    Sample inner = at(i);
    double outer = at(i + 1).x;
    for (int k = 0; k < kHalvings; ++k) {
      const double x = inner.x / 2 + outer / 2;
      const Doubles value = density_.function()({x});
      if (!value.empty() && density_.is_positive(value[0])) {
        inner = {x, value[0]};
      } else {
        outer = x;
      }
    }
    return is_live(inner, log_dead);
  }

  const Sample& at(size_t i) const { return samples_[sign_ > 0 ? zero_ + i : zero_ - 1 - i]; }

  const Density& density_;
  const Samples& samples_;
  size_t zero_;
  double sign_;
  std::array<size_t, kShells + 1> starts_{};
  std::array<double, kShells> masses_{};  // In logs, and on the high side.
};

// Follows one side outwards, and notes the lightest shell since the last live one.
struct Watch {
  size_t last_live = 0;
  size_t trough = 0;
  double cut = kNaN;
};

}  // namespace

Gaps cut_nonsense(const Density& density, const Doubles& hints, Samples& samples) {
  const std::array<Side, 2> sides = {Side(density, samples, -1), Side(density, samples, 1)};
  std::array<Watch, 2> watches;
  double heaviest = -kInf;
  size_t heaviest_shell = 0;
  for (size_t shell = 0; shell < kShells; ++shell) {
    const double log_dead = heaviest + kLogDead;
    const size_t body = heaviest_shell;
    for (size_t s = 0; s < 2; ++s) {
      const Side& side = sides[s];
      Watch& watch = watches[s];
      if (!std::isnan(watch.cut) || side.is_empty(shell)) continue;
      const double mass = side.log_mass(shell);
      if (mass <= log_dead) {
        if (watch.trough <= watch.last_live || mass <= side.log_mass(watch.trough)) {
          watch.trough = shell;
        }
        continue;
      }
      if (log_dead > -kInf && watch.trough >= std::max(watch.last_live, body) + kLongSilence) {
        const double x = side.last_point(watch.trough);
        const auto is_beyond = [x](double hint) { return hint / x > 1; };
        if (std::abs(x) > 1 && std::none_of(hints.begin(), hints.end(), is_beyond) &&
            side.is_nonsense(watch.trough, shell, log_dead)) {
          watch.cut = x;
          continue;
        }
      }
      watch.last_live = shell;
      if (mass > heaviest) {
        heaviest = mass;
        heaviest_shell = shell;
      }
    }
  }
  Gaps gaps;
  if (!std::isnan(watches[1].cut)) {
    gaps.push_back({watches[1].cut, kInf, "nonsense", 0});
    samples.resize(position_of(samples, watches[1].cut) + 1);
  }
  if (!std::isnan(watches[0].cut)) {
    gaps.push_back({-kInf, watches[0].cut, "nonsense", 0});
    samples = slice(samples, position_of(samples, watches[0].cut), samples.size());
  }
  return gaps;
}

}  // namespace variate
