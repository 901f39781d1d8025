// Looks for the highest point of each cell of a tree, and splits the cells that fit worst.
#pragma once

#include "envelope/chart.h"
#include "envelope/tree.h"

namespace variate::envelope {

// Sums over the cells, in units of exp(log_unit).
struct Totals {
  double log_unit = -kInf;
  double cover = 0;  // Of best value times volume.
  double mass = 0;   // Roughly.
  double thin = 0;   // The part of `cover` in thin cells that are still to be split.

  double fit() const { return mass / cover; }
};

class Survey {
 public:
  Survey(const Target& target, const Chart& chart);

  const Chart& chart() const { return chart_; }
  const std::vector<Cell>& cells() const { return tree_.cells(); }
  Totals totals() const;

  // The log density at points of the chart. Each counts against the budget of refine().
  Doubles evaluate(const Points& points);
  // Points of x and the log density there, which the cells must cover.
  void learn(const std::vector<Probe>& sightings);
  // A probe of the chart, in the halo of this cell.
  void note(const Probe& probe, size_t cell);
  void share(const Probe& probe);

  // Splits until the cells fit well, or the work so far is that of `budget` evaluations.
  void refine(size_t budget);

 private:
  void probe_fresh_cells();
  bool cross_best_points();
  void judge_flanks(const std::vector<size_t>& crossed);
  std::vector<size_t> worst_cells() const;

  Chart chart_;
  Surface surface_;
  Tree tree_;
  Dice dice_;
  double negligible_;  // A log density that is too low to pass on.
  Box occupied_;       // Holds every probe above that.
  size_t evaluations_ = 0;
  size_t bookkeeping_ = 0;
};

}  // namespace variate::envelope
