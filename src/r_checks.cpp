// Scans of long parameters, which R's own comparisons would do with a temporary for each.
#include "r_bridge.h"

using namespace variate;

// The position, from 1, of the first double that breaks a number_rule(); 0 if there is none.
// [[Rcpp::export(rng = false)]]
double cpp_first_invalid(SEXP x, SEXP rule) {
  constexpr size_t kStretch = 1024;
  const double* values = REAL(x);
  const size_t size = size_of(x);
  const double lower = REAL(rule)[0];
  const double upper = REAL(rule)[1];
  const bool whole = REAL(rule)[2] != 0;
  const KernelSet& kernels = *available_kernels().back();
  size_t i = 0;
  while (i + kStretch <= size && kernels.all_within(values + i, kStretch, lower, upper, whole))
    i += kStretch;
  for (; i < size; ++i) {
    if (!(values[i] >= lower && values[i] <= upper) ||
        (whole && values[i] != std::floor(values[i]))) {
      return static_cast<double>(i + 1);
    }
  }
  return 0;
}

// Whether each upper - lower is finite and not negative. The lengths are equal, or one is 1.
// [[Rcpp::export(rng = false)]]
bool cpp_has_finite_widths(SEXP lower, SEXP upper) {
  const Parameter from = {REAL(lower), size_of(lower) > 1 ? size_t{1} : 0};
  const Parameter to = {REAL(upper), size_of(upper) > 1 ? size_t{1} : 0};
  const size_t size = std::max(size_of(lower), size_of(upper));
  std::array<double, kTile> widths;
  for (size_t first = 0; first < size; first += kTile) {
    const size_t count = std::min(kTile, size - first);
    for (size_t i = 0; i < count; ++i) widths[i] = to[first + i] - from[first + i];
    std::fill(widths.data() + count, widths.data() + padded(count), 0.0);
    if (!available_kernels().back()->all_within(widths.data(), padded(count), 0, next_down(kInf),
                                                false))
      return false;
  }
  return true;
}
