// Sets up, weighs and draws a multivariate normal in a box.
#include "core/strict_float.h"

#include "bridge/client.h"
#include "bridge/draw.h"
#include "tilting/pivot.h"
#include "tilting/proposals.h"

namespace variate {
namespace {

// A call is refused if it needs more proposals than this for each draw, and more work in all than
// about a minute's.
constexpr double kManyProposals = 1000;
constexpr double kMaxWork = 4e9;

constexpr size_t kWorkPerRound = size_t{1} << 21;  // Bounds the memory, and the wait for Ctrl-C.

const double* numbers(SEXP plan, const char* name, size_t size, double largest = kInf) {
  const double* values = REAL(field(plan, name, REALSXP, size));
  const auto is_sound = [largest](double x) { return std::abs(x) <= largest; };
  if (!std::all_of(values, values + size, is_sound)) fail_damaged_plan();
  return values;
}

const double* finite_numbers(SEXP plan, const char* name, size_t size) {
  return numbers(plan, name, size, std::numeric_limits<double>::max());
}

TiltedPlan read_tilted(SEXP plan) {
  const size_t d = size_of(field(plan, "order", INTSXP));
  const size_t tilted = size_of(field(plan, "offsets", REALSXP));
  const size_t bounded = size_of(field(plan, "centres", REALSXP));
  if (d == 0 || tilted > bounded || bounded > d) fail_damaged_plan();
  TiltedPlan native = {d,
                       tilted,
                       bounded,
                       finite_numbers(plan, "factor", d * d),
                       finite_numbers(plan, "offsets", tilted),
                       finite_numbers(plan, "costs", tilted * kCostPoints),
                       {}};
  const double* centres = finite_numbers(plan, "centres", bounded);
  const double* from = numbers(plan, "from", bounded);
  const double* to = numbers(plan, "to", bounded);
  for (size_t k = 0; k < bounded; ++k) native.intervals.emplace_back(centres[k], from[k], to[k]);
  return native;
}

// Of one proposal, in draws of one column.
size_t work_of(const TiltedPlan& plan) { return plan.dimension * (128 + plan.dimension) / 128; }

// What `take` gives for each of the next blocks: `wanted` of them, or a round's worth if fewer.
std::vector<Doubles> run_round(const Job& job, const TiltedPlan& plan, size_t first, double wanted,
                               Doubles (Proposals::*take)()) {
  const size_t work = Proposals::kSize * work_of(plan);
  const size_t most = std::max(kWorkPerRound / (work + 1), job.threads);
  std::vector<Doubles> blocks(static_cast<size_t>(std::min(wanted, static_cast<double>(most))));
  const Monitor silent = [](double /*fraction*/) {};
  const Job round = {job.kernels, job.seed, job.size, job.threads, silent};
  run_blocks(round, blocks.size(), work, [&](size_t i) {
    Proposals proposals(plan, round, first + i);
    blocks[i] = (proposals.*take)();
  });
  return blocks;
}

void check_affordable(size_t n, const TiltedPlan& plan, double acceptance) {
  const double affordable = kMaxWork * acceptance / static_cast<double>(work_of(plan));
  if (acceptance * kManyProposals < 1 && static_cast<double>(n) > affordable) {
    throw Error("acceptance", "Only about 1 proposal in " + show(std::round(1 / acceptance)) +
                                  " is accepted in this box, so " + show(static_cast<double>(n)) +
                                  " draws would take too long. Ask for at most " +
                                  show(std::floor(affordable)) +
                                  " in a call, or bound fewer columns.");
  }
}

// Takes draws from their own order and units to the user's.
class Placer {
 public:
  Placer(SEXP plan, size_t d)
      : d_(d),
        order_(INTEGER(field(plan, "order", INTSXP, d))),
        anchors_(finite_numbers(plan, "anchors", d)),
        units_(finite_numbers(plan, "units", d)),
        lower_(numbers(plan, "lower", d)),
        upper_(numbers(plan, "upper", d)) {
    std::vector<bool> placed(d);
    for (size_t k = 0; k < d; ++k) {
      const size_t column = static_cast<size_t>(order_[k]) - 1;
      if (column >= d || placed[column]) fail_damaged_plan();
      placed[column] = true;
    }
  }

  void move_to(Store& store) {
    order_ = store.keep(order_, d_);
    for (const double** values : {&anchors_, &units_, &lower_, &upper_}) {
      *values = store.keep(*values, d_);
    }
  }

  // Adds accepted `rows` to a matrix of `height` rows with `filled` written. Gives how many fit.
  size_t place(const Doubles& rows, double* out, size_t filled, size_t height) const {
    const size_t given = rows.size() / d_;
    const size_t count = std::min(given, height - filled);
    for (size_t k = 0; k < d_; ++k) {
      place_column(k, rows.data() + k * given, count, out + filled, height);
    }
    return count;
  }

 private:
  void place_column(size_t k, const double* values, size_t count, double* out,
                    size_t height) const {
    const size_t column = order_[k] - 1;
    const double anchor = anchors_[k];
    const double unit = units_[k];
    const double lower = lower_[column];
    const double upper = upper_[column];
    for (size_t i = 0; i < count; ++i) {
      if (std::isnan(values[i])) fail_damaged_plan();
      out[column * height + i] = std::min(std::max(anchor + unit * values[i], lower), upper);
    }
  }

  size_t d_;
  const int* order_;
  const double* anchors_;
  const double* units_;
  const double* lower_;
  const double* upper_;
};

template <typename Answer>
Rcpp::NumericVector for_intervals(SEXP centres, SEXP from, SEXP to, size_t size_of_each,
                                  const Answer& answer) {
  const size_t n = size_of(centres);
  if (size_of(from) != n || size_of(to) != n) fail_damaged_plan();
  const Rcpp::NumericVector result = allocate_matrix(REALSXP, size_of_each, n);
  for (size_t k = 0; k < n; ++k) {
    const NormalInterval interval(REAL(centres)[k], REAL(from)[k], REAL(to)[k]);
    answer(interval, REAL(result) + k * size_of_each);
  }
  return result;
}

}  // namespace

// The draws are the accepted proposals of blocks 0, 1, ..., however those are shared out.
SEXP draw_truncated_mvnormal(const Job& job, SEXP plan) {
  const TiltedPlan native = read_tilted(plan);
  const size_t d = native.dimension;
  const Placer placer(plan, d);
  const double acceptance = numbers(plan, "acceptance", 1, 1)[0];
  if (!(acceptance > 0)) fail_damaged_plan();
  Rcpp::RObject result = allocate_matrix(REALSXP, job.size, d);
  check_affordable(job.size, native, acceptance);
  const double per_block = acceptance * Proposals::kSize;
  size_t blocks = 0;
  for (size_t filled = 0; filled < job.size;) {
    if (blocks > 0) job.monitor(static_cast<double>(filled) / static_cast<double>(job.size));
    const double expected = per_block * static_cast<double>(blocks);
    if (expected > kManyProposals * static_cast<double>(filled + 1)) fail_damaged_plan();
    const double wanted = std::ceil(static_cast<double>(job.size - filled) / per_block);
    for (const Doubles& rows : run_round(job, native, blocks, wanted, &Proposals::accepted)) {
      filled += placer.place(rows, REAL(result), filled, job.size);
      ++blocks;
    }
  }
  if (!Rf_isNull(find_field(plan, "names"))) {
    result.attr("dimnames") = Rcpp::List::create(R_NilValue, field(plan, "names", STRSXP, d));
  }
  return result;
}

Source read_box(SEXP plan, Store& store) {
  TiltedPlan native = read_tilted(plan);
  const size_t d = native.dimension;
  native.factor = store.keep(native.factor, d * d);
  native.offsets = store.keep(native.offsets, native.tilted);
  native.costs = store.keep(native.costs, native.tilted * kCostPoints);
  Placer placer(plan, d);
  placer.move_to(store);
  return {d, [native, placer](Generator& generator, const Places& places, double* out) {
            constexpr size_t kMaxBlocksPerDraw = 1000;  // R passes on no box that needs over 4.
            const Job job = generator.job(places.count);
            for (size_t filled = 0, block = 0; filled < job.size; ++block) {
              if (block > kMaxBlocksPerDraw * (filled + 1)) fail_damaged_plan();
              const Doubles rows = Proposals(native, job, block).accepted();
              filled += placer.place(rows, out, filled, job.size);
            }
          }};
}

}  // namespace variate

using namespace variate;

SEXP cpp_pivot_box(Rcpp::NumericMatrix root, Rcpp::NumericVector mean, Rcpp::NumericVector lower,
                   Rcpp::NumericVector upper, double least_share) {
  return guarded([&] {
    const size_t d = size_of(mean);
    if (d == 0 || size_of(root) != d * d || size_of(lower) != d || size_of(upper) != d) {
      fail_damaged_plan();
    }
    const Pivots pivots = pivot(
        {to_doubles(root), to_doubles(mean), to_doubles(lower), to_doubles(upper), least_share},
        make_monitor());
    Rcpp::IntegerVector order(d);
    for (size_t k = 0; k < d; ++k) INTEGER(order)[k] = static_cast<int>(pivots.order[k] + 1);
    const Rcpp::NumericMatrix factor(root.nrow(), root.nrow(), pivots.factor.begin());
    return Rcpp::List::create(Rcpp::Named("order") = order, Rcpp::Named("factor") = factor,
                              Rcpp::Named("means") = pivots.means);
  });
}

// A column for each interval: the log mass, the mean less the centre, and the variance.
SEXP cpp_normal_intervals(Rcpp::NumericVector centres, Rcpp::NumericVector from,
                          Rcpp::NumericVector to) {
  return guarded([&] {
    return for_intervals(centres, from, to, 3, [](const NormalInterval& interval, double* out) {
      out[0] = interval.log_mass();
      out[1] = interval.mode - interval.centre + interval.excess;
      out[2] = interval.variance;
    });
  });
}

// A column for each interval: the costs of the shifts, or with none the table that a plan keeps.
SEXP cpp_shift_costs(Rcpp::NumericVector centres, Rcpp::NumericVector from, Rcpp::NumericVector to,
                     Rcpp::NumericVector shifts) {
  return guarded([&] {
    Doubles at = to_doubles(shifts);
    for (size_t i = 0; size_of(shifts) == 0 && i < kCostPoints; ++i) {
      at.push_back(static_cast<double>(i) * kCostStep - kCostReach);
    }
    return for_intervals(centres, from, to, at.size(), [&](const NormalInterval& one, double* out) {
      for (size_t i = 0; i < at.size(); ++i) out[i] = one.cost(at[i]);
    });
  });
}

// The mean chance of acceptance and its standard error, from trial proposals under a seed of their
// own. They are doubled until the relative error is below `error`, or they have taken `work`.
SEXP cpp_tilted_acceptance(SEXP plan, double error, double work) {
  return guarded([&] {
    const TiltedPlan native = read_tilted(plan);
    const Monitor monitor = make_monitor();
    const Job job = {chosen_kernels(), {0, 0}, 0, chosen_threads(), monitor};
    const double most = std::ceil(work / static_cast<double>(Proposals::kSize * work_of(native)));
    Sum total;
    Sum squares;
    size_t blocks = 0;
    for (double goal = 1;; goal = std::min(2 * goal, most)) {
      while (static_cast<double>(blocks) < goal) {
        monitor(static_cast<double>(blocks) / most);
        const double wanted = goal - static_cast<double>(blocks);
        for (const Doubles& chances : run_round(job, native, blocks, wanted, &Proposals::chances)) {
          for (const double chance : chances) {
            total.add(chance);
            squares.add(chance * chance);
          }
          ++blocks;
        }
      }
      const double n = goal * Proposals::kSize;
      const double mean = total.value() / n;
      // One more proposal, as unlike the others as it can be, stands for those too rare to be seen.
      const double se = std::sqrt(std::max(squares.value() - n * mean * mean, 0.0) + 1) / n;
      if (se < error * mean || !(goal < most)) return Rcpp::NumericVector::create(mean, se);
    }
  });
}
