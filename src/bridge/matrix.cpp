// Single passes over a dense d-by-d matrix, before and after its factorisation.
#include <climits>
#include <numeric>

#include "bridge/bridge.h"

using namespace variate;

// The symmetric part of x[i, j] / (sizes[i] sizes[j]), with the `largest` of those in size and the
// largest `asymmetry` among them.
SEXP cpp_unit_diagonal(Rcpp::NumericMatrix x, Rcpp::NumericVector sizes) {
  return guarded([&] {
    constexpr size_t kBand = 16;  // Columns at a time, so that their mirror images stay in cache.
    const size_t d = size_of(sizes);
    const Rcpp::NumericMatrix result = allocate_matrix(REALSXP, d, d);
    const double* in = REAL(x);
    const double* size = REAL(sizes);
    double* out = REAL(result);
    double largest = 0;
    double asymmetry = 0;
    const auto scale_band = [&](size_t band) {
      for (size_t i = band * kBand; i < d; ++i) {
        for (size_t j = band * kBand; j < std::min(i + 1, (band + 1) * kBand); ++j) {
          const double below = in[i + j * d] / size[i] / size[j];
          const double above = in[j + i * d] / size[j] / size[i];
          largest = std::max({largest, std::abs(below), std::abs(above)});
          asymmetry = std::max(asymmetry, std::abs(below - above));
          out[i + j * d] = out[j + i * d] = (below + above) / 2;
        }
      }
    };
    monitored_loop((d + kBand - 1) / kBand, make_monitor(), scale_band, 16);
    return Rcpp::List::create(Rcpp::Named("matrix") = result, Rcpp::Named("largest") = largest,
                              Rcpp::Named("asymmetry") = asymmetry);
  });
}

SEXP cpp_scale_columns(Rcpp::NumericMatrix x, Rcpp::NumericVector sizes) {
  return guarded([&] {
    const size_t d = size_of(sizes);
    const Rcpp::NumericMatrix result = allocate_matrix(REALSXP, d, d);
    const double* in = REAL(x);
    const double* size = REAL(sizes);
    double* out = REAL(result);
    const auto scale_column = [=](size_t j) {
      for (size_t i = 0; i < d; ++i) out[i + j * d] = in[i + j * d] * size[j];
    };
    monitored_loop(d, make_monitor(), scale_column, 256);
    return result;
  });
}

// The transpose of an upper triangle, in compressed columns without its zeros.
SEXP cpp_compress_transpose(Rcpp::NumericMatrix upper) {
  return guarded([&] {
    const size_t d = upper.nrow();
    const double* in = REAL(upper);
    const auto for_each_entry = [in, d](const auto& visit) {
      const auto visit_column = [&](size_t j) {
        for (size_t i = 0; i <= j; ++i) {
          if (in[i + j * d] != 0) visit(i, j);
        }
      };
      monitored_loop(d, make_monitor(), visit_column, 256);
    };
    std::vector<size_t> next(d + 1);
    for_each_entry([&](size_t i, size_t /*j*/) { ++next[i + 1]; });
    std::partial_sum(next.begin(), next.end(), next.begin());
    if (next[d] > INT_MAX) throw Error("memory", "`precision` is too large. Give a sparse one.");
    const Rcpp::IntegerVector starts(next.begin(), next.end());
    const Rcpp::NumericVector factor = allocate_result(REALSXP, next[d]);
    const Rcpp::IntegerVector rows = allocate_result(INTSXP, next[d]);
    for_each_entry([&, value = REAL(factor), row = INTEGER(rows)](size_t i, size_t j) {
      value[next[i]] = in[i + j * d];
      row[next[i]++] = static_cast<int>(j);
    });
    return Rcpp::List::create(Rcpp::Named("factor") = factor, Rcpp::Named("rows") = rows,
                              Rcpp::Named("starts") = starts);
  });
}
