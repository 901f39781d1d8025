// CDF -> checks -> pieces of its generalised inverse.
#include <algorithm>
#include <cmath>

#include "table/table.h"

namespace variate {
namespace {

constexpr double kCdfSpacing = 0.02;  // A CDF hides nothing between points but a fall.
constexpr double kRoundingOfOne = 2e-15;
constexpr double kMaxWhole = 1e14;   // Beyond this there is no room between whole numbers.
constexpr double kCountFuzz = 1e-7;  // R's discrete CDFs jump this far before each whole number.

Error decreases(double x, double fall) {
  return {"decreasing",
          "The CDF decreases by " + show(fall) + " near x = " + show(x) +
              ". If that is outside the support, set `lower` or `upper`. If the "
              "function is noisy, raise `tol`; if it is a density, use sampler_density()."};
}

Error not_a_probability(Sample sample, const std::string& fault) {
  return {"not_cdf", "The CDF must run from 0 to 1, but " + fault + " " + show(sample.value) +
                         " at x = " + show(sample.x) + ". Check the formula, `lower` and `upper`."};
}

class CdfTabulator {
 public:
  CdfTabulator(const Cdf& cdf, double lower, double upper, double tolerance)
      : cdf_(cdf), domain_({lower, upper, false}), tolerance_(tolerance) {}

  Table run(const Monitor& monitor) {
    scan();
    check();
    const auto fit = [&](bool on_lattice) {
      InverseProblem problem = pose(on_lattice);
      problem.monitor = monitor;
      return fit_inverse(problem);
    };
    // On the lattice a long run of small atoms can share one piece. The scan may have stepped over
    // a narrow continuous part, so the pieces must bear the guess out.
    bool lattice = may_be_lattice();
    Inverse inverse = fit(lattice);
    if (lattice && !confirms_lattice(inverse.pieces)) inverse = fit(lattice = false);
    const bool has_lower_atom = samples_.front().x == domain_.lower && samples_.front().value > 0;
    Edges edges =
        cdf_edges(inverse.pieces, {domain_.lower, domain_.upper, lattice}, has_lower_atom);
    if (!lattice) restore_whole_atoms(inverse.pieces);
    const double unplaced = std::abs(1 - samples_.back().value);
    double lost = unplaced;
    if (has_lower_atom) {
      inverse.pieces.push_back(Piece::atom(domain_.lower, samples_.front().value));
    } else {
      lost += std::abs(samples_.front().value);
    }
    const double u_error = inverse.error + lost + largest_fall_ + kRoundingError;
    Table table = {std::move(inverse.pieces), {}, u_error, 0, 0, std::move(edges)};
    table.normalise();
    table.support = support(table.pieces, lattice);
    return table;
  }

 private:
  double slack() const { return std::max(tolerance_ / 4, kRoundingOfOne); }

  // Overflow to NaN does no harm at a lone point, or once the function has reached 0 or 1.
  void scan() {
    Doubles points = scan_points(domain_, {}, kCdfSpacing);
    for (const double x : {domain_.lower, domain_.upper, 0.0, next_down(0)}) {
      if (std::isfinite(x) && domain_.lower <= x && x <= domain_.upper) points.push_back(x);
    }
    sort_unique(points);
    const Samples all = sample_at(cdf_.lower_tail, points);
    const Sample* undefined = nullptr;
    for (const Sample& sample : all) {
      if (std::isnan(sample.value)) {
        undefined = &sample;
        const bool lone = &sample == &all.back() || !std::isnan((&sample + 1)->value);
        if (!samples_.empty() && samples_.back().value < 1 - slack() &&
            samples_.back().value > slack() && !lone) {
          throw not_a_probability(sample, "it is");
        }
      } else {
        if (samples_.empty() && undefined != nullptr && sample.value > slack()) {
          throw not_a_probability(*undefined, "it is");
        }
        samples_.push_back(sample);
      }
    }
    if (samples_.empty()) throw not_a_probability(all[all.size() / 2], "it is");
  }

  void check() {
    const size_t centre = position_of(samples_, 0);
    const Sample* outside = nullptr;  // The clear case nearest to zero reads best.
    for (size_t i = 0; i < samples_.size(); ++i) {
      const bool invalid = samples_[i].value < -slack() || samples_[i].value > 1 + slack();
      if (invalid && (outside == nullptr || i < centre)) outside = &samples_[i];
    }
    double highest = samples_.front().value;
    for (const Sample& sample : samples_) {
      if (outside == nullptr) note_fall(sample.x, highest - sample.value);
      highest = std::max(highest, sample.value);
    }
    if (outside != nullptr) throw not_a_probability(*outside, "it is");
    if (samples_.back().value < 1 - slack()) throw not_a_probability(samples_.back(), "it ends at");
    if (samples_.front().x != domain_.lower && samples_.front().value > slack()) {
      throw not_a_probability(samples_.front(), "it starts at");
    }
  }

  void note_fall(double x, double fall) {
    if (fall > slack()) throw decreases(x, fall);
    largest_fall_ = std::max(largest_fall_, fall);
  }

  // Whether the function is flat from each of these whole numbers to just before the next.
  bool is_flat_after(Doubles starts) const {
    sort_unique(starts);
    Doubles points;
    for (const double k : starts) {
      if (k < domain_.lower || k + 1 > domain_.upper || std::abs(k) > kMaxWhole) continue;
      points.insert(points.end(), {k, k + 1 - 2 * kCountFuzz - 4 * ulp(k)});
    }
    const Samples probes = sample_at(cdf_.lower_tail, points);
    for (size_t i = 0; i < probes.size(); i += 2) {
      if (probes[i].value != probes[i + 1].value) return false;
    }
    return true;
  }

  bool may_be_lattice() const {
    Doubles starts;
    for (size_t i = 0; i + 1 < samples_.size(); ++i) {
      if (samples_[i + 1].value - samples_[i].value <= kRoundingOfOne) continue;
      starts.insert(starts.end(), {std::floor(samples_[i].x), std::floor(samples_[i + 1].x)});
    }
    const auto is_whole = [](double x) { return std::floor(x) == x; };
    return is_whole(domain_.lower) && is_whole(domain_.upper) && is_flat_after(starts);
  }

  bool confirms_lattice(const std::vector<Piece>& pieces) const {
    Doubles starts;
    double untestable = 0;
    for (const Piece& piece : pieces) {
      starts.insert(starts.end(), {piece.row.front() - 1, piece.row.back() - 1});
      untestable += std::abs(piece.row.front()) > kMaxWhole ? piece.mass : 0;
    }
    return untestable < 0.5 && is_flat_after(starts);
  }

  Doubles cumulative(const std::vector<size_t>& segments, const Doubles& points) const {
    std::array<Doubles, 2> parts;
    for (size_t i = 0; i < points.size(); ++i) parts[segments[i]].push_back(points[i]);
    const std::array<Samples, 2> values = {sample_at(cdf_.lower_tail, parts[0]),
                                           sample_at(cdf_.upper_tail, parts[1])};
    std::array<size_t, 2> next = {0, 0};
    Doubles masses;
    masses.reserve(points.size());
    for (const size_t segment : segments) {
      Sample sample = values[segment][next[segment]++];
      if (std::isnan(sample.value)) {  // Right-continuity gives the value at a lone point.
        const BatchFunction& f = segment == 0 ? cdf_.lower_tail : cdf_.upper_tail;
        sample.value = f({domain_.above(sample.x)})[0];
      }
      if (!std::isfinite(sample.value)) throw not_a_probability(sample, "it is");
      masses.push_back(segment == 0 ? sample.value : -sample.value);
    }
    return masses;
  }

  // Segment 0 counts with the lower tail, and segment 1, past the median, with the upper tail.
  InverseProblem pose(bool lattice) {
    Doubles cuts = {samples_.front().x, samples_.back().x};
    double median = kInf;
    double least_positive = 1;
    double least_short = 1;
    for (size_t i = 1; i < samples_.size(); ++i) {
      const Sample& sample = samples_[i];
      const double before = samples_[i - 1].value;
      if (sample.value > 0) least_positive = std::min(least_positive, sample.value);
      if (sample.value < 1) least_short = std::min(least_short, 1 - sample.value);
      if (sample.value >= 0.5 && median == kInf && cdf_.upper_tail) median = sample.x;
      const bool rises_after = i + 1 < samples_.size() && samples_[i + 1].value > sample.value;
      const bool turns = (sample.value > before) != rises_after;
      const bool is_open = sample.value > 1e-22 && (sample.value < 1 || cdf_.upper_tail);
      if (turns || sample.x == median || std::abs(sample.x) < kTiny || (is_open && i % 32 == 0)) {
        cuts.push_back(sample.x);
      }
    }
    for (double& cut : cuts) cut = lattice ? std::floor(cut) : cut;
    if (lattice) median = std::floor(median);
    sort_unique(cuts);

    std::vector<size_t> segments;
    Doubles ends;
    for (size_t i = 0; i + 1 < cuts.size(); ++i) {
      segments.resize(segments.size() + 2, cuts[i] >= median ? 1 : 0);
      ends.insert(ends.end(), {cuts[i], cuts[i + 1]});
    }
    const Doubles masses = cumulative(segments, ends);
    InverseProblem problem;
    for (size_t i = 0; i < ends.size(); i += 2) {
      problem.spans.push_back({segments[i], ends[i], ends[i + 1], masses[i], masses[i + 1]});
    }
    problem.cumulative = [this](const std::vector<size_t>& in, const Doubles& at) {
      return cumulative(in, at);
    };
    problem.on_fall = [this](double x, double fall) { note_fall(x, fall); };
    problem.origins = {{0, 1}, {1, 0}};
    problem.lattice = lattice;
    problem.tolerance = tolerance_ / 2;
    // A formula such as 1 - exp(-x) moves in steps of its least positive value.
    const auto floor_for = [&](double step, double bound) {
      return std::clamp(16 * step, kTailPrecision * tail_floor(bound),
                        std::max(problem.tolerance, 1e-16));
    };
    problem.left_floor = floor_for(least_positive, domain_.lower);
    problem.right_floor = floor_for(cdf_.upper_tail ? 0 : least_short, domain_.upper);
    return problem;
  }

  // Puts back on its whole number an atom that R's fuzz, or `>` for `>=`, moved just off it.
  static void restore_whole_atoms(std::vector<Piece>& pieces) {
    for (Piece& piece : pieces) {
      const double x = piece.row[0];
      const double whole = std::round(x) + 0.0;
      const bool fuzzed =
          std::abs(whole - x - kCountFuzz) <= 4 * ulp(whole) && ulp(whole) < kCountFuzz / 8;
      const bool late =
          x > whole && x <= std::max(next_up(whole), whole + kMinNormal) && ulp(whole) < kCountFuzz;
      if (x == piece.row.back() && (fuzzed || late)) piece = Piece::atom(whole, piece.mass);
    }
  }

  // A side whose last piece is a mere trace only fades away, and reaches its bound.
  Domain support(const std::vector<Piece>& pieces, bool lattice) const {
    const double first = pieces.front().row[0];
    const double last = pieces.back().row.back();
    const auto fades = [&](double end, double side) {
      const double reach = std::abs(end - samples_[median_position()].x);
      double outer = 0;
      for (const Piece& piece : pieces) {
        if ((piece.row[0] - end) * side >= -reach / 10) outer += piece.mass;
      }
      return outer < 1e-12;
    };
    return {fades(first, -1) ? domain_.lower : first, fades(last, 1) ? domain_.upper : last,
            lattice};
  }

  size_t median_position() const {
    size_t i = 0;
    while (samples_[i].value < 0.5) ++i;
    return i;
  }

  const Cdf& cdf_;
  Domain domain_;
  double tolerance_;
  Samples samples_;
  double largest_fall_ = 0;
};

}  // namespace

Table tabulate_cdf(const Cdf& cdf, double lower, double upper, double tolerance,
                   const Monitor& monitor) {
  return CdfTabulator(cdf, lower, upper, tolerance).run(monitor);
}

}  // namespace variate
