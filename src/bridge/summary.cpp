// Single passes over draws, for estimates and plots.
#include "bridge/bridge.h"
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
