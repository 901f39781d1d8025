#include "core/strict_float.h"

#include "envelope/cover.h"

#include "envelope/audit.h"
#include "envelope/search.h"

namespace variate::envelope {
namespace {

constexpr size_t kTrialBudget = 300000;  // Evaluations, for each chart that is tried.
constexpr size_t kBudget = 4000000;
constexpr double kFairFit = 0.1;  // No other chart is tried after one that fits so well.
constexpr double kLeastFit = 0.002;
constexpr double kWorthShearing = 0.8;  // A roundness: that of a correlation of 0.6.
constexpr size_t kSummitClimbers = 8;
constexpr size_t kRehearsal = 32768;
constexpr size_t kMaxRehearsals = 12;
constexpr size_t kMaxFurtherLooks = 16;
constexpr double kMissedBy = 1;  // In logs, from the best value in a cell up to a peak in it.

// As a share of the mass: a density of z, or what a cell holds.
constexpr double kFaintPeak = 1e-7;

// A share of the envelope that is dealt out equally among the cells. It costs little, lifts the
// light cells far above what was seen in them, and sends proposals where no mass is expected.
constexpr double kSpareShare = 0.1;

// A cell with less than this may be undefined. If it is known to be, it gets a part of its spare
// share only, since each call that fails is slow.
constexpr double kEmptyShare = 1e-9;
constexpr double kFailingSpare = 0.01;

// In logs, from the best value seen in a cell to its height: more where the values vary more, and
// more again unless they just slope up to a corner of the halo.
double headroom(const Cell& cell) {
  const double unevenness = -std::expm1(cell.log_mean - cell.best.value);
  const double rate = cell.is_cut || cell.is_thin         ? 0.9
                      : cell.best.value > cell.corner_top ? 0.5
                                                          : 0.25;
  return 0.05 + rate * unevenness + 0.3 * std::pow(unevenness, 4);
}

std::vector<Probe> best_points(const Survey& survey) {
  std::vector<Probe> probes;
  for (const Cell& cell : survey.cells()) {
    Point x{};
    const double log_density = cell.best.value - survey.chart().place(cell.best.at, x);
    if (log_density > -kInf) probes.push_back({x, log_density});
  }
  return probes;
}

// Bending the bounds away can curve a straight ridge, and a frame that suits one peak can spoil
// another. So charts are tried in turn, and each learns what the ones before it saw.
Survey survey_in_best_chart(const Target& target, Sightings seen) {
  std::vector<Box> wall_choices = {target.bounds};
  Box none;
  std::fill_n(none.low.begin(), target.axes, -kInf);
  std::fill_n(none.high.begin(), target.axes, kInf);
  if (none.low != target.bounds.low || none.high != target.bounds.high)
    wall_choices.push_back(none);
  std::optional<Survey> best;
  for (const Box& walls : wall_choices) {
    const Chart fitted = fit_chart(target, walls, seen.heaviest.top.at, seen.heaviest.scales);
    std::vector<Chart> charts = {unsheared(fitted)};
    if (roundness(fitted) < kWorthShearing) charts.insert(charts.begin(), fitted);
    for (const Chart& chart : charts) {
      Survey survey(target, chart);
      survey.learn(seen.probes);
      survey.refine(kTrialBudget);
      if (survey.totals().fit() > kFairFit) return survey;
      const std::vector<Probe> found = best_points(survey);
      seen.probes.insert(seen.probes.end(), found.begin(), found.end());
      if (best && survey.totals().fit() <= best->totals().fit()) {
        best->learn(found);
      } else {
        best = std::move(survey);
      }
    }
  }
  return std::move(*best);
}

std::vector<const Cell*> highest_cells(const Survey& survey, size_t count) {
  std::vector<const Cell*> cells;
  for (const Cell& cell : survey.cells()) {
    if (cell.best.value > -kInf) cells.push_back(&cell);
  }
  std::stable_sort(cells.begin(), cells.end(),
                   [](const Cell* a, const Cell* b) { return a->best.value > b->best.value; });
  cells.resize(std::min(count, cells.size()));
  return cells;
}

// At a pole this finds a value so high that the cells close in on it, as far as doubles allow.
void climb_summits(Survey& survey, const std::vector<const Cell*>& cells) {
  std::vector<Peak> starts;
  for (const Cell* cell : cells) {
    starts.push_back({cell->best, {}});
    for (size_t j = 0; j < kMaxAxes; ++j) starts.back().scales[j] = cell->box.width(j);
  }
  const Surface surface = [&](const Points& points) { return survey.evaluate(points); };
  for (const Peak& peak : climb(surface, survey.chart().axes, starts)) survey.share(peak.top);
}

// Searches on while that finds peaks that the cells had missed, and then for as long again, since
// peaks that were slow to turn up are hard to hit. False if it has to stop sooner.
bool gather_modes(Survey& survey, const Sightings& seen) {
  for (size_t look = 1, last = 1; look <= last; ++look) {
    if (look > kMaxFurtherLooks || !(survey.totals().fit() > kLeastFit)) return false;
    Points tops = seen.look_further();
    if (tops.empty()) continue;
    for (Point& top : tops) top = survey.chart().locate(top);
    const Doubles values = survey.evaluate(tops);
    const Totals totals = survey.totals();
    const double faint = totals.log_unit + std::log(kFaintPeak * totals.mass);
    // A ridge has new peaks without end, but the cells have followed it to all that matter.
    Points missed;
    for (size_t i = 0; i < tops.size(); ++i) {
      if (values[i] > faint && !survey.tree().has_seen(tops[i], values[i] - kMissedBy)) {
        missed.push_back(tops[i]);
      }
      survey.share({tops[i], values[i]});
    }
    survey.refine(kBudget);
    for (const Point& top : missed) {
      const Cell* cell = survey.tree().cell_at(top);
      if (cell == nullptr || cell->best.value + cell->log_volume > faint) last = 2 * look;
    }
  }
  return true;
}

// Its `log_mass` is that of the envelope, until rehearse() corrects it.
Cover raise_cover(const Survey& survey) {
  const Totals totals = survey.totals();
  const double spare = kSpareShare * totals.cover / static_cast<double>(survey.cells().size());
  Cover cover = {survey.chart(), {}, {}};
  double total = 0;
  for (const Cell& cell : survey.cells()) {
    const double scale = cell.log_volume - totals.log_unit;
    const double seen =
        cell.best.value > -kInf ? std::exp(cell.best.value + headroom(cell) + scale) : 0;
    const bool is_empty = seen < kEmptyShare * totals.cover;
    const double weight = seen + (is_empty && cell.undefined ? kFailingSpare * spare : spare);
    total += cover.weights.emplace_back(weight);
    cover.rows.push_back(std::log(weight) - scale);
    cover.rows.push_back(cell.undefined || is_empty ? 1 : 0);
    for (size_t j = 0; j < cover.chart.axes; ++j) {
      cover.rows.insert(cover.rows.end(), {cell.box.low[j], cell.box.width(j)});
    }
  }
  for (double& weight : cover.weights) weight /= total;
  cover.log_mass = std::log(total) + totals.log_unit + cover.chart.log_determinant();
  return cover;
}

// Makes trial proposals. Gives the cells in which one was above the best value seen before, and too
// close to the envelope.
std::vector<const Cell*> rehearse(Survey& survey, Cover& cover, Dice& dice) {
  const double wanted = static_cast<double>(std::max(kRehearsal, 8 * cover.weights.size()));
  Points points;
  std::vector<size_t> owners;
  for (size_t c = 0; c < cover.weights.size(); ++c) {
    owners.resize(owners.size() + static_cast<size_t>(wanted * cover.weights[c] + dice.uniform()),
                  c);
    while (points.size() < owners.size()) points.push_back(dice.within(survey.cells()[c].box));
  }
  const Doubles values = survey.evaluate(points);
  std::vector<const Cell*> surprised;
  double sum = 0;
  double squares = 0;
  for (size_t i = 0; i < points.size(); ++i) {
    const Cell& cell = survey.cells()[owners[i]];
    const double log_chance = values[i] - cover.rows[owners[i] * row_size(cover.chart.axes)];
    if (values[i] > cell.best.value && !(log_chance < -headroom(cell) / 2))
      surprised.push_back(&cell);
    if (!(values[i] <= cell.best.value)) survey.note({points[i], values[i]}, owners[i]);
    const double chance = std::isnan(log_chance) ? 0 : std::exp(log_chance);
    sum += chance;
    squares += chance * chance;
  }
  cover.acceptance = sum / wanted;
  cover.log_mass += std::log(cover.acceptance);
  cover.log_mass_se = std::sqrt(std::max(squares / (sum * sum) - 1 / wanted, 0.0));
  return surprised;
}

[[noreturn]] void refuse_loose(const Survey& survey) {
  const auto widest = std::max_element(
      survey.cells().begin(), survey.cells().end(), [](const Cell& a, const Cell& b) {
        return a.best.value + a.log_volume < b.best.value + b.log_volume;
      });
  Point x{};
  survey.chart().place(widest->best.at, x);
  throw Refusal{"loose", x};
}

}  // namespace

Cover build_cover(const Target& target, const Points& hints) {
  const Sightings seen = search(target, hints);
  for (const double x : seen.heaviest.top.at) {
    if (std::abs(x) > kFarthest / 1e3) throw Refusal{"endless", seen.heaviest.top.at};
  }
  Survey survey = survey_in_best_chart(target, seen);
  std::vector<const Cell*> suspects = highest_cells(survey, kSummitClimbers);
  Dice dice;
  bool has_more_modes = false;
  for (size_t round = 0; round < kMaxRehearsals; ++round) {
    suspects.resize(std::min(suspects.size(), kSummitClimbers));
    climb_summits(survey, suspects);
    if (round == 0) {
      survey.refine(kBudget);
      has_more_modes = !gather_modes(survey, seen);
    }
    const bool is_finished = survey.refine(kBudget);
    if (!(survey.totals().fit() > kLeastFit)) break;
    Cover cover = raise_cover(survey);
    cover.has_more_modes = has_more_modes;
    cover.is_unfinished = !is_finished;
    suspects = rehearse(survey, cover, dice);
    check_faded(target, survey);
    if (suspects.empty()) return cover;
  }
  refuse_loose(survey);
}

}  // namespace variate::envelope
