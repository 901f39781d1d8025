#include "table/poles.h"

#include <algorithm>
#include <cmath>

namespace variate {
namespace {

// Rung j of a ladder stands 2^j doubles from the centre.
constexpr int kFirstRung = 4;
constexpr int kFirstFit = 12;  // Leaves the quadrature enough doubles to work with.
constexpr int kLastFit = 32;
constexpr int kFitSpan = 4;

struct Side {
  double centre;
  double direction;
  double room;  // To the next break.

  double unit() const { return centre == 0 ? kTiny : ulp(centre); }
  double rung(int j) const { return centre + direction * std::ldexp(unit(), j); }
  bool reaches(int j) const { return std::ldexp(unit(), j) < room / 2; }
};

// Breaks a few doubles apart are one feature seen twice.
std::vector<Side> sides_of(const Doubles& breaks, const Domain& domain) {
  Doubles centres;
  for (const double x : breaks) {
    if (x < domain.lower || x > domain.upper) continue;
    const bool repeats = !centres.empty() && x - centres.back() <= 16 * std::max(ulp(x), kTiny);
    if (!repeats || !std::isfinite(x)) centres.push_back(x);
    if (repeats && (x == 0 || x == domain.upper) && std::isfinite(x)) centres.back() = x;
  }
  std::vector<Side> sides;
  for (size_t i = 0; i + 1 < centres.size(); ++i) {
    const double room = centres[i + 1] - centres[i];
    for (const Side& side : {Side{centres[i], 1, room}, Side{centres[i + 1], -1, room}}) {
      if (std::isfinite(side.centre) && side.reaches(kFirstFit + 2 * kFitSpan)) sides.push_back(side);
    }
  }
  return sides;
}

// A pole rises by a like factor over each like ratio of distances; a steep slope does not.
bool rises_like_a_pole(double near, double middle, double far) {
  return near - middle > 0.003 && near - middle < 2 * (middle - far) && middle - far < 2 * (near - middle);
}

// Fits from each rung outwards, and keeps the fit whose power drifts least among those that the
// nearer rungs bear out. Near rungs suffer from rounding, and far ones from the smooth factor.
Pole fit_power(const Density& density, const Samples& ladder, double centre, double unit) {
  const auto distance = [&](size_t i) { return std::abs(ladder[i].x - centre); };
  const auto log_ratio = [&](size_t i, size_t j) {
    return density.is_log() ? ladder[i].value - ladder[j].value
                            : std::log(ladder[i].value / ladder[j].value);
  };
  const auto power_from = [&](size_t i) {
    return 1 + log_ratio(i + kFitSpan, i) / std::log(distance(i + kFitSpan) / distance(i));
  };
  Pole best = {centre, centre, 0, 0, kInf};
  for (size_t i = kFirstFit - kFirstRung; i + kFitSpan + kFitSpan < ladder.size(); ++i) {
    const double power = power_from(i);
    bool borne_out = true;
    for (size_t k = 0; k < i; ++k) {
      const double misfit = log_ratio(k, i) - (power - 1) * std::log(distance(k) / distance(i));
      borne_out = borne_out && std::abs(misfit) < 1e-7 + 4 * unit / distance(k);
    }
    if (!borne_out && best.error < kInf) continue;
    if (power < 1e-6) throw infinite_pole(centre);
    const double mass = density.scaled(ladder[i].value) * distance(i) / power;
    const double drift = std::max(std::abs(power_from(i + kFitSpan) - power),
                                  std::abs(power_from(i - kFitSpan) - power));
    // The mass lies about 1 / power e-folds in, and the drift carries on over all of them.
    const double error = mass * (drift * (1 + 1 / power) + 2 * kEpsilon) / power;
    if (error < best.error) best = {centre, ladder[i].x, power, mass, error};
  }
  return best;
}

Pole fit_side(const Density& density, const Side& side) {
  Doubles points;
  for (int j = kFirstRung; j <= kLastFit + 2 * kFitSpan && side.reaches(j); ++j) {
    points.push_back(side.rung(j));
  }
  const Samples ladder = sample_at(density.function(), points);
  Pole best = fit_power(density, ladder, side.centre, side.unit());
  // A search for the largest value ends beside the centre when the value at it is zero or NaN.
  for (const double centre : {next_down(side.centre), next_up(side.centre)}) {
    if (side.centre == 0 || !density.domain().holds(centre)) continue;
    const Pole shifted = fit_power(density, ladder, centre, side.unit());
    if (shifted.error < best.error / 4) best = shifted;
  }
  return best;
}

}  // namespace

std::vector<Pole> find_poles(const Density& density, const Doubles& breaks) {
  const std::vector<Side> sides = sides_of(breaks, density.domain());
  Doubles points;
  for (const Side& side : sides) {
    points.insert(points.end(), {side.rung(kFirstRung), side.rung(8), side.rung(kFirstFit)});
  }
  const Samples probes = sample_at(density.function(), points);
  std::vector<Pole> poles;
  for (size_t i = 0; i < sides.size(); ++i) {
    const auto height = [&](size_t k) { return density.log_of(probes[3 * i + k].value); };
    if (!rises_like_a_pole(height(0), height(1), height(2))) continue;
    const Pole pole = fit_side(density, sides[i]);
    if (pole.error < kInf) poles.push_back(pole);
  }
  return poles;
}

}  // namespace variate
