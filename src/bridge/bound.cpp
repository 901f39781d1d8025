#include "bridge/table.h"
#include "reject/bound.h"

using namespace variate;

// One survey of the target gives both its table and the least bound on its ratio to the proposal.
SEXP cpp_study_target(SEXP evaluate, SEXP log_ratio, bool is_log, double lower, double upper,
                      bool lattice, Rcpp::NumericVector hints, double tolerance) {
  return guarded([&] {
    Density density(batch_function(evaluate), is_log, {lower, upper, lattice});
    Survey survey(density, to_doubles(hints), tolerance);
    const Rcpp::RObject table =
        wrap_table(tabulate_density(density, survey, tolerance, make_monitor()));
    const Supremum top =
        find_supremum(batch_function(log_ratio), density, survey, to_doubles(hints));
    return Rcpp::List::create(Rcpp::Named("table") = table, Rcpp::Named("x") = top.x,
                              Rcpp::Named("log_ratio") = top.log_ratio);
  });
}
