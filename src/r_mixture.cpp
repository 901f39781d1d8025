// Puts the draws of a mixture's components in the order of their labels.
#include <vector>

#include "r_bridge.h"

namespace variate {
namespace {

// R's own coercion cannot be interrupted.
SEXP as_doubles(SEXP whole) {
  const Rcpp::Shield<SEXP> result(allocate_result(REALSXP, size_of(whole)));
  const int* in = INTEGER(whole);
  double* out = REAL(result);
  monitored_loop(size_of(whole), make_monitor(),
                 [=](size_t i) { out[i] = in[i] == NA_INTEGER ? NA_REAL : in[i]; });
  return result;
}

// A part's columns follow one another, so each cursor runs straight through its part.
template <typename Value>
void interleave(const int* labels, size_t n, size_t columns, const Rcpp::List& parts,
                Value* (*data)(SEXP), SEXP result) {
  std::vector<const Value*> cursors;
  std::vector<const Value*> ends;
  for (SEXP part : parts) {
    cursors.push_back(data(part));
    ends.push_back(data(part) + size_of(part));
  }
  Value* const out = data(result);
  size_t row = 0;
  monitored_loop(n * columns, make_monitor(), [&](size_t i) {
    const size_t part = static_cast<size_t>(labels[row]) - 1;
    if (part >= cursors.size() || cursors[part] == ends[part]) fail_damaged_plan();
    out[i] = *cursors[part]++;
    if (++row == n) row = 0;
  });
}

}  // namespace
}  // namespace variate

using namespace variate;

// How many of the labels are 1, 2, ..., `size`.
// [[Rcpp::export(rng = false)]]
SEXP cpp_count_labels(Rcpp::IntegerVector labels, int size) {
  return guarded([&] {
    const int* label = INTEGER(labels);
    std::vector<size_t> counts(size);
    monitored_loop(size_of(labels), make_monitor(), [&](size_t i) {
      const size_t part = static_cast<size_t>(label[i]) - 1;
      if (part >= counts.size()) fail_damaged_plan();
      ++counts[part];
    });
    return Rcpp::wrap(Doubles(counts.begin(), counts.end()));
  });
}

// Puts the rows of parts[[k]], in order, where `labels` is k. The result has the widest of their
// types: logical, integer or double.
// [[Rcpp::export(rng = false)]]
SEXP cpp_interleave(Rcpp::IntegerVector labels, Rcpp::List parts) {
  return guarded([&] {
    SEXP first = parts[0];
    const size_t n = size_of(labels);
    const bool is_matrix = Rf_isMatrix(first) != FALSE;
    const size_t columns = is_matrix ? Rf_ncols(first) : 1;
    SEXPTYPE type = LGLSXP;
    for (SEXP part : parts) {
      if (Rf_isNumeric(part) == FALSE) fail_damaged_plan();
      type = std::max<SEXPTYPE>(type, TYPEOF(part));
    }
    const Rcpp::RObject result =
        is_matrix ? allocate_matrix(type, n, columns) : allocate_result(type, n);
    if (type == REALSXP) {
      Rcpp::List doubles(parts.size());
      std::transform(parts.begin(), parts.end(), doubles.begin(),
                     [](SEXP part) { return TYPEOF(part) == REALSXP ? part : as_doubles(part); });
      interleave(INTEGER(labels), n, columns, doubles, REAL, result);
    } else {
      interleave(INTEGER(labels), n, columns, parts, INTEGER, result);
    }
    return static_cast<SEXP>(result);
  });
}
