// Cuts a box into cells, and keeps for each the probes that lie in its halo: the cell, widened on
// every side. Halos overlap, so a ridge that is seen in one cell is followed into the next.
#pragma once

#include <optional>

#include "envelope/space.h"

namespace variate::envelope {

struct Cell {
  Box box;
  Box halo;
  double log_volume = 0;
  size_t node = 0;
  std::vector<uint32_t> probes;
  Probe best;
  std::optional<Point> undefined;  // A point at which the density is NaN.

  // What survey.h has learnt of it.
  bool is_fresh = true;
  double log_mean = -kInf;
  double corner_top = -kInf;
  bool is_cut = false;        // Some corner has no mass.
  Point corner_changes{};     // Along each axis, as shares of the highest corner.
  double crossed_at = -kInf;  // The best value when lines were last drawn through it.
  size_t crossings = 0;
  size_t steepest = 0;   // The axis to split.
  bool is_thin = false;  // The density falls far on both sides of the best point.
};

class Tree {
 public:
  Tree(size_t axes, double half_width);

  size_t axes() const { return axes_; }
  const Box& extent() const { return extent_; }
  std::vector<Cell>& cells() { return cells_; }
  const std::vector<Cell>& cells() const { return cells_; }

  // Gives a probe to one cell, or to all whose halos hold it.
  void keep(const Probe& probe, Cell& cell);
  void share(const Probe& probe);

  void split(size_t cell, size_t axis);
  // Adds cells around the tree until it holds this box.
  void widen(const Box& wanted);

 private:
  // A leaf has a `cell`. Any other node has two children, and their halos' ranges on its axis.
  struct Node {
    std::optional<size_t> cell;
    size_t axis = 0;
    std::array<size_t, 2> children{};
    std::array<double, 2> from{};
    std::array<double, 2> to{};
  };

  Box halo_of(const Box& box) const;
  Cell new_leaf(const Box& box, size_t cell);
  Node fork(size_t axis, const std::array<size_t, 2>& children,
            const std::array<Box, 2>& boxes) const;
  void credit(uint32_t probe, Cell& cell) const;

  size_t axes_;
  Box extent_;
  size_t root_ = 0;
  std::vector<Node> nodes_;
  std::vector<Cell> cells_;
  std::vector<Probe> probes_;
  std::vector<size_t> pending_;
};

}  // namespace variate::envelope
