// Answers queries from the edges, and evaluates each panel that they fall in just once.
#include "core/strict_float.h"

#include "core/error.h"
#include "rows/panel.h"
#include "rows/rows.h"

namespace variate::rows {
namespace {

struct Visit {
  size_t edge;
  size_t query;
};

Panel panel_at(const Edge* edge) { return {edge[0].x, edge[1].x, edge[0].origin}; }

// The edge that starts the query's panel, or nothing if the `answer` is known without one.
const Edge* locate(const Edge* edges, const Query& query, bool invert, double& answer) {
  const Edge* first = edges + query.first;
  const Edge* end = edges + query.last + 1;
  const Edge* after = std::partition_point(first, end, [&](const Edge& edge) {
    return invert ? edge.level < query.at || edge.level == 0 : edge.x <= query.at;
  });
  const Edge& nearest = after == first ? *first : after[-1];
  answer = invert ? nearest.x : nearest.level;
  return after == first || after == end || after->level == nearest.level ? nullptr : &nearest;
}

Fit refit(const Method& method, const Panel& panel, const double* x, const double* y,
          size_t count) {
  Doubles values(y, y + count);
  double top = -kInf;
  for (const double value : values) top = value < kInf ? std::max(top, value) : top;
  // In units that make the mass about 1, at any width.
  const double width = panel.width();
  for (double& value : values)
    value = (method.is_log ? std::exp(value - top) : value / top) / width;
  tidy_values(method.lattice, values);
  Fit fit(panel, method.lattice, x, values);
  if (!(fit.mass() > 0 && fit.mass() < kInf)) {
    throw Error("changed",
                "The function no longer gives the values that this sampler was built "
                "from, near x = " +
                    show(panel.from) + ". Build the sampler again.");
  }
  return fit;
}

double answer_within(const Fit& fit, const Edge* edge, const Method& method, double at,
                     bool invert) {
  const double mass = edge[1].level - edge[0].level;
  if (!invert) return edge->level + mass * fit.share_to(at);
  // So that the quantile of a count's own CDF is that count, in spite of rounding.
  const double fuzz = method.lattice ? 8 * kEpsilon * at : 0;
  return fit.point_at(std::clamp((at - fuzz - edge->level) / mass, 0.0, 1.0));
}

}  // namespace

Doubles look_up(const RowFunction& function, const Method& method, const Edge* edges,
                const std::vector<Query>& queries, bool invert) {
  Doubles answers(queries.size());
  std::vector<Visit> visits;
  for (size_t i = 0; i < queries.size(); ++i) {
    const Edge* edge = locate(edges, queries[i], invert, answers[i]);
    if (edge != nullptr) visits.push_back({static_cast<size_t>(edge - edges), i});
  }
  std::stable_sort(visits.begin(), visits.end(),
                   [](const Visit& a, const Visit& b) { return a.edge < b.edge; });
  for (size_t next = 0, done = 0; done < visits.size();) {
    Doubles x;
    std::vector<size_t> owners;
    std::vector<size_t> ends = {0};
    while (next < visits.size() && x.size() < kPointsPerCall) {
      const Visit visit = visits[next];
      const Panel panel = panel_at(edges + visit.edge);
      if (!(panel.width() >= (method.lattice ? 1 : kMinNormal))) fail_damaged_plan();
      panel.add_nodes(method.lattice, x);
      owners.resize(x.size(), queries[visit.query].row);
      ends.push_back(x.size());
      while (next < visits.size() && visits[next].edge == visit.edge) ++next;
    }
    const Doubles y = function(x, owners);
    for (size_t k = 0; k + 1 < ends.size(); ++k) {
      const Edge* edge = edges + visits[done].edge;
      const Fit fit =
          refit(method, panel_at(edge), &x[ends[k]], &y[ends[k]], ends[k + 1] - ends[k]);
      for (; done < next && edges + visits[done].edge == edge; ++done) {
        const size_t query = visits[done].query;
        answers[query] = answer_within(fit, edge, method, queries[query].at, invert);
      }
    }
  }
  return answers;
}

}  // namespace variate::rows
