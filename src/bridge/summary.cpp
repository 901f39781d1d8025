// Single passes over draws, for estimates and plots.
#include "bridge/bridge.h"
#include "summary/extremes.h"
#include "summary/moments.h"

using namespace variate;

// The mean and sd of each column of `values`; `weights` may be NULL.
SEXP cpp_moments(Rcpp::NumericVector values, SEXP weights) {
  const size_t n = Rf_nrows(values);
  const size_t columns = size_of(values) / n;
  Rcpp::NumericVector means(columns);
  Rcpp::NumericVector sds(columns);
  for (size_t column = 0; column < columns; ++column) {
    const double* x = REAL(values) + column * n;
    Moments moments = {};
    if (Rf_isNull(weights)) {
      moments = moments_of(
          x, n, x[0], [](size_t /*i*/) { return 1.0; }, static_cast<double>(n));
    } else {
      const double* w = REAL(weights);
      const auto weight = [w](size_t i) { return w[i]; };
      moments = moments_of(x, n, x[std::max_element(w, w + n) - w], weight, add_up(n, weight));
    }
    REAL(means)[column] = moments.mean;
    REAL(sds)[column] = moments.sd;
  }
  return Rcpp::List::create(Rcpp::Named("mean") = means, Rcpp::Named("sd") = sds);
}

// For each column of two sets of rows, the `size` smallest and the `size` largest values.
SEXP cpp_extremes(Rcpp::NumericVector kept, Rcpp::NumericVector values, int size) {
  const size_t columns = Rf_ncols(values);
  const size_t old_rows = size_of(kept) / columns;
  const size_t new_rows = size_of(values) / columns;
  const size_t rows = std::min(old_rows + new_rows, 2 * static_cast<size_t>(size));
  Rcpp::NumericMatrix result(static_cast<int>(rows), static_cast<int>(columns));
  for (size_t column = 0; column < columns; ++column) {
    Extremes extremes(size);
    extremes.add(REAL(kept) + column * old_rows, old_rows);
    extremes.add(REAL(values) + column * new_rows, new_rows);
    std::copy(extremes.values().begin(), extremes.values().end(), REAL(result) + column * rows);
  }
  return result;
}

// Counts in equal bins on [lower, upper]; values outside are left out.
SEXP cpp_bin(Rcpp::NumericVector x, double lower, double upper, int bins) {
  Rcpp::NumericVector counts(bins);
  double* count = REAL(counts);
  for (const double value : x) {
    const double share = (value - lower) / (upper - lower);
    if (share >= 0 && share <= 1) ++count[std::min(static_cast<int>(share * bins), bins - 1)];
  }
  return counts;
}
