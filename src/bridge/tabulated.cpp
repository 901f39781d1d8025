// Draws from and reads the plans behind sampler_tabulated().
#include "bridge/bridge.h"
#include "exports_tabulated.h"
#include "tabulated/trapezoids.h"

namespace variate {
namespace {

Trapezoids read_trapezoids(SEXP plan) {
  const size_t size = read_alias(plan).size;
  const auto column = [plan](const char* name, size_t length) {
    return REAL(field(plan, name, REALSXP, length));
  };
  return {size,
          column("knots", size + 1),
          column("masses", size),
          column("leans", size),
          column("below", size + 1),
          column("above", size + 1)};
}

}  // namespace
}  // namespace variate

using namespace variate;

SEXP cpp_draw_tabulated(SEXP plan, SEXP n, SEXP seed) {
  return guarded([&] {
    const Trapezoids law = read_trapezoids(plan);
    const Monitor monitor = make_monitor();
    const Job job = {chosen_kernels(), read_seed(seed), read_count(n), chosen_threads(), monitor};
    const Rcpp::Shield<SEXP> result(allocate_result(REALSXP, job.size));
    draw(job, law, read_alias(plan), REAL(result));
    return static_cast<SEXP>(result);
  });
}

// For one batch of points. `what` is "density", "cdf" or "quantile".
SEXP cpp_tabulated_lookup(SEXP plan, Rcpp::NumericVector at, std::string what, bool lower_tail) {
  return guarded([&] {
    const Trapezoids law = read_trapezoids(plan);
    const Rcpp::NumericVector result = allocate_result(REALSXP, size_of(at));
    const auto answer = [&](const auto& f) {
      std::transform(REAL(at), REAL(at) + size_of(at), REAL(result), f);
    };
    if (what == "density") {
      answer([&](double x) { return law.density(x); });
    } else if (what == "cdf") {
      answer([&](double x) { return law.probability(x, lower_tail); });
    } else {
      answer([&](double p) { return law.quantile(p, lower_tail); });
    }
    return result;
  });
}

// For a table that R has added a piece to.
SEXP cpp_table_checksum(Rcpp::RawVector alias, Rcpp::NumericVector rows) {
  return table_checksum(alias, rows);
}
