// Reads the plan of a draw without replacement.
#include "engine/distinct.h"

#include <climits>

#include "bridge/bridge.h"

using namespace variate;

// Positions count from 1, and are integers if they all could be.
SEXP cpp_distinct_positions(SEXP plan, double n, SEXP seed) {
  return guarded([&]() -> SEXP {
    const double size = REAL(field(plan, "size", REALSXP, 1))[0];
    const double possible = REAL(field(plan, "possible", REALSXP, 1))[0];
    if (!(possible >= 1 && possible <= size && size <= kMaxCount)) fail_damaged_plan();
    if (n > possible) {
      throw Error("argument", "`n` must be at most " + std::to_string(std::llrint(possible)) +
                                  ", the number of values that can be drawn without replacement, "
                                  "not " +
                                  std::to_string(std::llrint(n)) +
                                  ". Lower `n`, or use `replace = TRUE`.");
    }
    const Monitor monitor = make_monitor();
    const Job job = {chosen_kernels(), read_seed(seed), static_cast<size_t>(n), chosen_threads(),
                     monitor};
    const size_t count = static_cast<size_t>(size);
    const Rcpp::Shield<SEXP> result(allocate_result(count > INT_MAX ? REALSXP : INTSXP, job.size));
    if (job.size == 0) return result;
    if (count > INT_MAX) {
      draw_distinct(job, count, REAL(result));
    } else if (Rf_isNull(find_field(plan, "weights"))) {
      draw_distinct(job, count, INTEGER(result));
    } else {
      const Weights weights = {{REAL(field(plan, "weights", REALSXP, count)), count},
                               LOGICAL(field(plan, "in_logs", LGLSXP, 1))[0] != 0};
      draw_distinct(job, weights, INTEGER(result));
    }
    return result;
  });
}
