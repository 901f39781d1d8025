// Reads the plans of the families that draw a row or a matrix at a time.
#include <climits>

#include "bridge/draw.h"
#include "bridge/readers.h"

namespace variate {

RowFamilyPlan read_row_family(SEXP plan, RowKernel kernel, size_t leading) {
  SEXP parameters = field(plan, "parameters", VECSXP);
  const size_t size = size_of(parameters);
  if (size <= leading || size > INT_MAX) fail_damaged_plan();
  RowFamilyPlan native = {kernel, Columns(size), size - leading};
  for (size_t p = 0; p < size; ++p) native.parameters[p] = read_parameter(parameters, p);
  return native;
}

WishartPlan read_wishart(SEXP plan, Doubles& factor) {
  const int dimension = INTEGER(field(plan, "dimension", INTSXP, 1))[0];
  if (dimension < 1) fail_damaged_plan();
  const size_t d = dimension;
  const double* upper = REAL(field(plan, "factor", REALSXP, d * d));
  factor.assign(d * padded(d), 0);
  for (size_t j = 0; j < d; ++j) {
    for (size_t i = 0; i <= j; ++i) factor[i * padded(d) + j] = upper[j * d + i];
  }
  return {read_parameter(field(plan, "parameters", VECSXP, 1), 0), d, factor.data()};
}

namespace {

SEXP read_names(SEXP plan, size_t size) {
  return Rf_isNull(find_field(plan, "names")) ? R_NilValue : field(plan, "names", STRSXP, size);
}

SEXP draw_row_family(const Job& job, SEXP plan, const RowFamilyPlan& native, bool whole) {
  SEXP names = read_names(plan, native.columns);
  try {
    Rcpp::RObject result = allocate_matrix(whole ? INTSXP : REALSXP, job.size, native.columns);
    whole ? draw(job, native, INTEGER(result)) : draw(job, native, REAL(result));
    if (!Rf_isNull(names)) result.attr("dimnames") = Rcpp::List::create(R_NilValue, names);
    return result;
  } catch (const IntegerOverflow&) {
    return draw_row_family(job, plan, native, false);
  }
}

}  // namespace

SEXP draw_dirichlet(const Job& job, SEXP plan) {
  return draw_row_family(job, plan, read_row_family(plan, job.kernels.draw_dirichlet, 0), false);
}

SEXP draw_multinomial(const Job& job, SEXP plan) {
  return draw_row_family(job, plan, read_row_family(plan, job.kernels.draw_multinomial, 1), true);
}

SEXP draw_wishart(const Job& job, SEXP plan) {
  Doubles factor;
  const WishartPlan native = read_wishart(plan, factor);
  const size_t d = native.dimension;
  const int dimension = static_cast<int>(d);
  SEXP names = read_names(plan, d);
  Rcpp::RObject result = allocate_matrix(REALSXP, job.size, d * d);
  draw(job, native, REAL(result));
  result.attr("dim") =
      Rcpp::IntegerVector::create(dimension, dimension, static_cast<int>(job.size));
  if (!Rf_isNull(names)) result.attr("dimnames") = Rcpp::List::create(names, names, R_NilValue);
  return result;
}

}  // namespace variate
