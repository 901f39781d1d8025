// Builds and reads the tables behind sampler_density(), sampler_pmf() and sampler_cdf().
#include "bridge/table.h"

#include "table/lookup.h"

namespace variate {
namespace {

Rcpp::List wrap_edges(const Edges& edges) {
  const auto column = [&](double Edge::*member) {
    Rcpp::NumericVector values(edges.size());
    for (size_t i = 0; i < edges.size(); ++i) REAL(values)[i] = edges[i].*member;
    return values;
  };
  return Rcpp::List::create(Rcpp::Named("inner") = column(&Edge::inner),
                            Rcpp::Named("outer") = column(&Edge::outer),
                            Rcpp::Named("share") = column(&Edge::share));
}

}  // namespace

SEXP wrap_table(const Table& table) {
  const size_t size = table.pieces.size();
  Rcpp::NumericVector rows(kRowSize * size);
  Rcpp::NumericVector below(size + 1);
  Rcpp::NumericVector above(size + 1);
  Doubles masses(size);
  Sum from_below;
  Sum from_above;
  for (size_t i = 0; i < size; ++i) {
    std::copy_n(table.pieces[i].row.data(), kRowSize, REAL(rows) + kRowSize * i);
    masses[i] = table.pieces[i].mass;
    from_below.add(masses[i]);
    from_above.add(table.pieces[size - 1 - i].mass);
    REAL(below)[i + 1] = i + 1 == size ? 1 : std::min(from_below.value(), 1.0);
    REAL(above)[size - 1 - i] = i + 1 == size ? 1 : std::min(from_above.value(), 1.0);
  }
  const Rcpp::RObject alias = make_alias(masses.data(), size);
  const Rcpp::RObject checksum = table_checksum(alias, rows);
  return Rcpp::List::create(
      Rcpp::Named("rows") = rows, Rcpp::Named("alias") = alias, Rcpp::Named("checksum") = checksum,
      Rcpp::Named("lattice") = table.support.lattice, Rcpp::Named("below") = below,
      Rcpp::Named("above") = above,
      Rcpp::Named("support") =
          Rcpp::NumericVector::create(table.support.lower, table.support.upper),
      Rcpp::Named("u_error") = table.u_error, Rcpp::Named("log_mass") = table.log_mass,
      Rcpp::Named("lost_share") = table.lost_share, Rcpp::Named("edges") = wrap_edges(table.edges));
}

}  // namespace variate

using namespace variate;

SEXP cpp_tabulate_density(SEXP evaluate, bool is_log, double lower, double upper, bool lattice,
                          Rcpp::NumericVector hints, double tolerance) {
  return guarded([&] {
    Density density(batch_function(evaluate), is_log, {lower, upper, lattice});
    Survey survey(density, to_doubles(hints), tolerance);
    return wrap_table(tabulate_density(density, survey, tolerance, make_monitor()));
  });
}

SEXP cpp_tabulate_cdf(SEXP lower_tail, SEXP upper_tail, double lower, double upper,
                      double tolerance) {
  return guarded([&] {
    const Cdf cdf = {batch_function(lower_tail), batch_function(upper_tail)};
    return wrap_table(tabulate_cdf(cdf, lower, upper, tolerance, make_monitor()));
  });
}

// For one batch of points: quantiles if `invert`, and otherwise probabilities.
SEXP cpp_table_lookup(SEXP plan, Rcpp::NumericVector at, bool lower_tail, bool invert) {
  return guarded([&] {
    const size_t size = read_alias(plan).size;
    const TableLookup table(REAL(field(plan, "rows", REALSXP, kRowSize * size)),
                            REAL(field(plan, "below", REALSXP, size + 1)),
                            REAL(field(plan, "above", REALSXP, size + 1)), size,
                            LOGICAL(field(plan, "lattice", LGLSXP, 1))[0] != 0);
    const size_t n = size_of(at);
    const Rcpp::NumericVector result = allocate_result(REALSXP, n);
    const double* in = REAL(at);
    double* out = REAL(result);
    for (size_t i = 0; i < n; ++i) {
      out[i] = invert ? table.quantile(in[i], lower_tail) : table.probability(in[i], lower_tail);
    }
    return result;
  });
}
