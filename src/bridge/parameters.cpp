// Single passes over long parameters, which R would make with a temporary for each step.
#include "bridge/bridge.h"
#include "core/round_values.h"

using namespace variate;

// The position, from 1, of the first double that breaks a number_rule(); 0 if there is none.
double cpp_first_invalid(SEXP x, SEXP rule) {
  constexpr size_t kStretch = 1024;
  const double* values = REAL(x);
  const size_t size = size_of(x);
  const double lower = REAL(rule)[0];
  const double upper = REAL(rule)[1];
  const bool whole = REAL(rule)[2] != 0;
  const KernelSet& kernels = *available_kernels().back();
  size_t i = 0;
  while (i + kStretch <= size && kernels.all_within(values + i, kStretch, lower, upper, whole)) {
    i += kStretch;
  }
  for (; i < size; ++i) {
    if (!(values[i] >= lower && values[i] <= upper) ||
        (whole && values[i] != std::floor(values[i]))) {
      return static_cast<double>(i + 1);
    }
  }
  return 0;
}

bool cpp_has_round_value(SEXP x) { return has_round_value(REAL(x), size_of(x)); }

// Whether these are plain doubles, of one length or length 1, with each upper - lower finite and
// not negative.
bool cpp_is_plain_range(SEXP lower, SEXP upper) {
  const size_t size = std::max(size_of(lower), size_of(upper));
  const auto is_plain = [size](SEXP x) {
    return TYPEOF(x) == REALSXP && Rf_isObject(x) == FALSE &&
           (size_of(x) == 1 || size_of(x) == size);
  };
  if (size == 0 || !is_plain(lower) || !is_plain(upper)) return false;
  const Recycled from = {REAL(lower), size_of(lower)};
  const Recycled to = {REAL(upper), size_of(upper)};
  std::array<std::array<double, kTile>, 2> copies;
  for (size_t first = 0; first < size; first += kTile) {
    const size_t count = std::min(kTile, padded(size - first));
    if (!available_kernels().back()->all_ranges(from.window(first, count, copies[0].data()),
                                                to.window(first, count, copies[1].data()), count)) {
      return false;
    }
  }
  return true;
}
