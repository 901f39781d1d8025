#include "core/strict_float.h"

#include "envelope/survey.h"

#include <tuple>

namespace variate::envelope {
namespace {

constexpr double kFirstHalfWidth = 4;  // Some 50 standard deviations.
constexpr double kNegligible = 30;     // In logs, below the anchor.
constexpr double kWorthSharing = 1.5;  // In logs, below a cell's best.
constexpr size_t kInnerProbes = 4;
constexpr double kWorthCrossing = 0.1;  // In logs, above the value that was last crossed.
constexpr size_t kCrossingsInARow = 4;  // And in all, for a cell with negligible values.
constexpr double kThinDrop = 4;         // In logs: about three standard deviations.

// In widths of a cell. A band with nothing outside it has no slope to lead a search in, so its
// cells must be small enough for their corners to find it.
constexpr double kFlank = 0.6;
constexpr double kCutFlank = 2;

constexpr double kThinUrgency = 8;
constexpr double kMaxWasteShare = 0.005;  // In one cell, whose few probes may flatter it.
constexpr double kGoodFit = 0.75;
constexpr double kLeastCellWidth = 1e-12;
constexpr size_t kCellsPerEvaluation = 32;  // A round visits every cell, at about this cost.

// Splitting stops at the cost of this many draws, which is small beside a long run's.
constexpr double kSetUpDraws = 3e4;

// A ridge is followed until each of its cells holds less than this: 1e-8 in two dimensions, and
// more in three and four, where cells are dearer.
double least_thin_share(size_t axes) { return std::pow(10, static_cast<double>(axes) - 10); }

double or_zero(double log_value) { return std::isnan(log_value) ? -kInf : log_value; }

// Across a halo through its best point: the two ends and the middle, with that point among them.
struct Line {
  std::array<Probe, 4> probes;
  size_t size = 0;

  size_t highest() const {
    size_t top = 0;
    for (size_t k = 1; k < size; ++k) top = probes[k].value > probes[top].value ? k : top;
    return top;
  }
  double lowest() const {
    double least = kInf;
    for (size_t k = 0; k < size; ++k) least = std::min(least, probes[k].value);
    return least;
  }

  // The top of the parabola through the highest probe and its neighbours. If the density ends
  // between them, half-way to the probe that has none.
  std::optional<Point> summit(size_t axis) const {
    const size_t top = highest();
    const size_t k = std::clamp<size_t>(top, 1, size - 2);
    const auto& [a, b, c] = std::tie(probes[k - 1], probes[k], probes[k + 1]);
    if (std::min({a.value, b.value, c.value}) == -kInf) {
      const Probe& empty = b.value == -kInf ? b : a.value == -kInf ? a : c;
      return between(probes[top].at, empty.at, 0.5);
    }
    const double left = (b.value - a.value) / (b.at[axis] - a.at[axis]);
    const double right = (c.value - b.value) / (c.at[axis] - b.at[axis]);
    Point p = b.at;
    p[axis] = (a.at[axis] + b.at[axis] + (c.at[axis] - a.at[axis]) * left / (left - right)) / 2;
    if (left > right && p[axis] > a.at[axis] && p[axis] < c.at[axis]) return p;
    return std::nullopt;
  }
};

// Its values are NaN where they are still to be found.
Line line_through_best(const Cell& cell, size_t axis) {
  Line line;
  const double own = cell.best.at[axis];
  const double apart = 1e-3 * cell.halo.width(axis);
  bool placed = false;
  for (const double z : {cell.halo.low[axis], cell.halo.along(axis, 0.5), cell.halo.high[axis]}) {
    if (!placed && own < z + apart) {
      line.probes[line.size++] = cell.best;
      placed = true;
      if (own > z - apart) continue;
    }
    line.probes[line.size] = {cell.best.at, kNaN};
    line.probes[line.size++].at[axis] = z;
  }
  return line;
}

// Sets the axis to split, from a line along each axis.
void judge_lines(Cell& cell, const Line* lines, size_t axes) {
  double most = -kInf;
  for (size_t j = 0; j < axes; ++j) {
    const double top = lines[j].probes[lines[j].highest()].value;
    // Where the density vanishes along several axes, the widest is split.
    const double change = -std::expm1(lines[j].lowest() - top) +
                          cell.corner_changes[j] * std::exp(cell.corner_top - top) +
                          1e-3 * std::log(cell.box.width(j));
    if (change > most) cell.steepest = j;
    most = std::max(most, change);
  }
}

void judge_corners(Cell& cell, Doubles heights, size_t axes) {
  for (const double value : heights) {
    cell.corner_top = std::max(cell.corner_top, or_zero(value));
    cell.is_cut |= or_zero(value) == -kInf;
  }
  if (cell.corner_top == -kInf) return;
  double total = 0;
  for (double& height : heights) total += height = std::exp(or_zero(height) - cell.corner_top);
  for (size_t j = 0; j < axes; ++j) {
    for (size_t k = 0; k < heights.size(); ++k) {
      cell.corner_changes[j] += std::abs(heights[k] - heights[k ^ (size_t{1} << j)]) / total / 2;
    }
  }
}

}  // namespace

Survey::Survey(const Target& target, const Chart& chart)
    : chart_(chart),
      surface_(chart.surface(target)),
      tree_(chart.axes, kFirstHalfWidth),
      negligible_(surface_({Point{}})[0] - kNegligible) {
  share({{}, negligible_ + kNegligible});
}

Doubles Survey::evaluate(const Points& points) {
  evaluations_ += points.size();
  return surface_(points);
}

void Survey::learn(const std::vector<Probe>& sightings) {
  Points points;
  for (const Probe& sighting : sightings) {
    const Point z = chart_.locate(sighting.at);
    Point x{};
    if (sighting.value + chart_.place(z, x) > negligible_) points.push_back(z);
  }
  const Doubles values = surface_(points);
  for (size_t i = 0; i < points.size(); ++i) share({points[i], values[i]});
}

void Survey::share(const Probe& probe) {
  if (!(probe.value > negligible_)) return;
  tree_.share(probe);
  for (size_t j = 0; j < chart_.axes; ++j) {
    occupied_.low[j] = std::min(occupied_.low[j], probe.at[j]);
    occupied_.high[j] = std::max(occupied_.high[j], probe.at[j]);
  }
}

void Survey::note(const Probe& probe, size_t cell) {
  Cell& own = tree_.cells()[cell];
  if (std::isnan(probe.value)) {
    own.undefined = probe.at;
  } else if (probe.value > negligible_) {
    const bool matters = probe.value > own.best.value - kWorthSharing;
    matters || !tree_.extent().holds(probe.at) ? share(probe) : tree_.keep(probe, own);
  }
  if (probe.value > own.best.value) own.best = probe;
}

// At the corners of each halo, and at a few random points of the cell.
void Survey::probe_fresh_cells() {
  const size_t corners = size_t{1} << chart_.axes;
  std::vector<size_t> fresh;
  Points points;
  for (size_t c = 0; c < cells().size(); ++c) {
    const Cell& cell = cells()[c];
    if (!cell.is_fresh) continue;
    fresh.push_back(c);
    for (size_t k = 0; k < corners; ++k) {
      points.push_back(cell.halo.low);
      for (size_t j = 0; j < chart_.axes; ++j) {
        if ((k >> j) % 2 == 1) points.back()[j] = cell.halo.high[j];
      }
    }
    for (size_t k = 0; k < kInnerProbes; ++k) points.push_back(dice_.within(cell.box));
  }
  const Doubles values = evaluate(points);
  size_t first = 0;
  for (const size_t c : fresh) {
    Cell& cell = tree_.cells()[c];
    const size_t end = first + corners + kInnerProbes;
    for (size_t i = first; i < end; ++i) {
      if (values[i] > cell.best.value) cell.best = {points[i], values[i]};
    }
    for (size_t i = first; i < end; ++i) note({points[i], values[i]}, c);
    judge_corners(cell, {&values[first], &values[first + corners]}, chart_.axes);
    double sum = 0;
    for (size_t i = first + corners; i < end; ++i) {
      if (values[i] > -kInf) sum += std::exp(values[i] - cell.best.value);
    }
    cell.log_mean = cell.best.value + std::log(sum / kInnerProbes);
    cell.is_fresh = false;
    first = end;
  }
}

// One step of a search along the axes in each cell whose best point is new. False if there is none.
bool Survey::cross_best_points() {
  const size_t axes = chart_.axes;
  std::vector<size_t> crossed;
  std::vector<Line> lines;
  Points points;
  for (size_t c = 0; c < cells().size(); ++c) {
    Cell& cell = tree_.cells()[c];
    if (!(cell.best.value > cell.crossed_at + kWorthCrossing)) continue;
    if (cell.best.value < negligible_ && cell.crossings >= kCrossingsInARow) continue;
    cell.crossed_at = cell.best.value;
    ++cell.crossings;
    crossed.push_back(c);
    for (size_t j = 0; j < axes; ++j) {
      const Line& line = lines.emplace_back(line_through_best(cell, j));
      for (size_t k = 0; k < line.size; ++k) {
        if (std::isnan(line.probes[k].value)) points.push_back(line.probes[k].at);
      }
    }
  }
  const Doubles values = evaluate(points);
  Points summits;
  std::vector<size_t> owners;
  for (size_t i = 0, next = 0; i < lines.size(); ++i) {
    for (size_t k = 0; k < lines[i].size; ++k) {
      Probe& probe = lines[i].probes[k];
      if (!std::isnan(probe.value)) continue;
      note({probe.at, values[next]}, crossed[i / axes]);
      probe.value = or_zero(values[next++]);
    }
    if (const std::optional<Point> summit = lines[i].summit(i % axes)) {
      summits.push_back(*summit);
      owners.push_back(crossed[i / axes]);
    }
  }
  for (size_t i = 0; i < crossed.size(); ++i) {
    judge_lines(tree_.cells()[crossed[i]], &lines[i * axes], axes);
  }
  const Doubles heights = evaluate(summits);
  for (size_t i = 0; i < summits.size(); ++i) note({summits[i], heights[i]}, owners[i]);
  judge_flanks(crossed);
  return !crossed.empty();
}

// The flanks may lie outside the halo, or a ridge that enters at a corner would look like a slope.
void Survey::judge_flanks(const std::vector<size_t>& crossed) {
  std::vector<size_t> owners;
  Points points;
  for (const size_t c : crossed) {
    Cell& cell = tree_.cells()[c];
    cell.is_thin = false;
    if (cell.best.value < negligible_ || cell.log_mean > cell.best.value - kLog2) continue;
    const double flank = cell.is_cut && chart_.axes < kMaxAxes ? kCutFlank : kFlank;
    for (size_t j = 0; j < chart_.axes; ++j) {
      owners.push_back(c);
      for (const double side : {-flank, flank}) {
        points.emplace_back(cell.best.at)[j] += side * cell.box.width(j);
      }
    }
  }
  const Doubles values = evaluate(points);
  size_t thin_axes = 0;
  for (size_t i = 0; i < owners.size(); ++i) {
    Cell& cell = tree_.cells()[owners[i]];
    const double least = cell.best.value - kThinDrop;
    if (i % chart_.axes == 0) thin_axes = 0;
    if (!(values[2 * i] > least || values[2 * i + 1] > least)) ++thin_axes;
    // In four dimensions much of any curved edge is tangent to one axis or another.
    cell.is_thin = thin_axes >= (cell.is_cut && chart_.axes == kMaxAxes ? 2U : 1U);
    for (const size_t k : {2 * i, 2 * i + 1}) {
      if (cell.is_cut && values[k] > least) share({points[k], values[k]});
    }
  }
}

Totals Survey::totals() const {
  Totals totals;
  Doubles thin;
  for (const Cell& cell : cells()) {
    totals.log_unit = std::max(totals.log_unit, cell.best.value + cell.log_volume);
  }
  for (const Cell& cell : cells()) {
    const double cover = std::exp(cell.best.value + cell.log_volume - totals.log_unit);
    totals.cover += cover;
    const double mass = std::exp(cell.log_mean + cell.log_volume - totals.log_unit);
    totals.mass += mass;
    if (cell.is_thin) thin.push_back(cover - mass);
  }
  const double least = least_thin_share(chart_.axes) * totals.cover;
  for (const double waste : thin) totals.thin += waste > least ? waste : 0;
  return totals;
}

std::vector<size_t> Survey::worst_cells() const {
  const Totals sums = totals();
  const bool fits =
      sums.fit() > std::min(kGoodFit, kSetUpDraws / static_cast<double>(evaluations_));
  const double mean_waste = (sums.cover - sums.mass) / static_cast<double>(cells().size());
  const double limit = std::min(fits ? kInf : mean_waste, kMaxWasteShare * sums.cover);
  const double thin_limit =
      fits ? least_thin_share(chart_.axes) * sums.cover : limit / kThinUrgency;
  std::vector<size_t> worst;
  for (size_t c = 0; c < cells().size(); ++c) {
    const Cell& cell = cells()[c];
    const double scale = cell.log_volume - sums.log_unit;
    const double waste = std::exp(cell.best.value + scale) - std::exp(cell.log_mean + scale);
    if (waste >= (cell.is_thin ? thin_limit : limit)) worst.push_back(c);
  }
  return worst;
}

void Survey::refine(size_t budget) {
  while (true) {
    tree_.widen(occupied_);
    probe_fresh_cells();
    for (size_t pass = 0; pass < kCrossingsInARow && cross_best_points();) ++pass;
    if (!tree_.extent().holds(occupied_.low) || !tree_.extent().holds(occupied_.high)) continue;
    const std::vector<size_t> worst = worst_cells();
    bookkeeping_ += cells().size() / kCellsPerEvaluation;
    if (worst.empty() || evaluations_ + bookkeeping_ >= budget) return;
    for (const size_t c : worst) {
      const Cell& cell = cells()[c];
      const size_t axis = cell.steepest;
      if (cell.box.width(axis) < kLeastCellWidth) {
        Point x{};
        chart_.place(cell.best.at, x);
        throw Refusal{"sharp", x};
      }
      tree_.split(c, axis);
    }
  }
}

}  // namespace variate::envelope
