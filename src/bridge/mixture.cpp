// Draws a label for each draw of a mixture, then each component's share, and interleaves them.
#include <vector>

#include "bridge/draw.h"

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
void interleave(const int* labels, size_t n, size_t columns, SEXP parts, Value* (*data)(SEXP),
                SEXP result) {
  struct Cursor {
    const Value* next;
    const Value* end;
  };
  std::vector<Cursor> cursors(size_of(parts));
  for (R_xlen_t k = 0; k < Rf_xlength(parts); ++k) {
    SEXP part = VECTOR_ELT(parts, k);
    cursors[k] = {data(part), data(part) + size_of(part)};
  }
  Value* const out = data(result);
  size_t row = 0;
  monitored_loop(n * columns, make_monitor(), [&](size_t i) {
    Cursor& cursor = cursors[labels[row] - 1];
    if (cursor.next == cursor.end) fail_damaged_plan();
    out[i] = *cursor.next++;
    if (++row == n) row = 0;
  });
}

std::vector<size_t> count_labels(SEXP labels, size_t size) {
  if (TYPEOF(labels) != INTSXP) fail_damaged_plan();
  const int* label = INTEGER(labels);
  std::vector<size_t> counts(size);
  monitored_loop(size_of(labels), make_monitor(), [&](size_t i) {
    const size_t part = static_cast<size_t>(label[i]) - 1;
    if (part >= size) fail_damaged_plan();
    ++counts[part];
  });
  return counts;
}

// A live component's period is not stored, since it can change.
double period_of(SEXP component, double stored) {
  return std::isnan(stored) ? Rf_asReal(package_function("drawn_period")(component)) : stored;
}

bool has_named_columns(SEXP parts) {
  for (R_xlen_t k = 0; k < Rf_xlength(parts); ++k) {
    if (!Rf_isNull(Rf_getAttrib(VECTOR_ELT(parts, k), R_DimNamesSymbol))) return true;
  }
  return false;
}

// The result has the widest of the parts' types, and the first column names among them.
SEXP join_numbers(SEXP labels, SEXP parts) {
  const size_t n = size_of(labels);
  const bool is_matrix = Rf_isMatrix(VECTOR_ELT(parts, 0)) != FALSE;
  const size_t columns = is_matrix ? Rf_ncols(VECTOR_ELT(parts, 0)) : 1;
  SEXPTYPE type = LGLSXP;
  for (R_xlen_t k = 0; k < Rf_xlength(parts); ++k) {
    if (Rf_isNumeric(VECTOR_ELT(parts, k)) == FALSE) fail_damaged_plan();
    type = std::max<SEXPTYPE>(type, TYPEOF(VECTOR_ELT(parts, k)));
  }
  const Rcpp::Shield<SEXP> result(is_matrix ? allocate_matrix(type, n, columns)
                                            : allocate_result(type, n));
  bool needs_names = is_matrix;
  for (R_xlen_t k = 0; k < Rf_xlength(parts); ++k) {
    SEXP part = VECTOR_ELT(parts, k);
    if (needs_names) needs_names = !copy_column_names(part, result);
    if (type == REALSXP && TYPEOF(part) != REALSXP) SET_VECTOR_ELT(parts, k, as_doubles(part));
  }
  if (type == REALSXP) {
    interleave(INTEGER(labels), n, columns, parts, REAL, result);
  } else {
    interleave(INTEGER(labels), n, columns, parts, INTEGER, result);
  }
  return result;
}

}  // namespace

SEXP draw_mixture(SEXP plan, size_t n, Seed seed) {
  constexpr size_t kDrawsPerReport = size_t{1} << 20;
  SEXP components = field(plan, "components", VECSXP);
  const R_xlen_t size = Rf_xlength(components);
  if (size == 0) fail_damaged_plan();
  const double* periods = REAL(field(plan, "periods", REALSXP, size));
  const Rcpp::Shield<SEXP> labels(draw_any(find_field(plan, "labels"), n, part_seed(seed, 0)));
  const std::vector<size_t> counts = count_labels(labels, size);
  Rcpp::RObject parts = Rf_allocVector(VECSXP, size);
  const Monitor monitor = make_monitor();
  size_t unreported = 0;
  for (R_xlen_t k = 0; k < size; ++k) {
    // With vector parameters, draw i must come from the component's own draw i.
    SEXP component = VECTOR_ELT(components, k);
    const bool by_place = period_of(component, periods[k]) > 1;
    const size_t count = by_place ? n : counts[k];
    SET_VECTOR_ELT(parts, k, draw_any(component, count, part_seed(seed, k + 1)));
    if (by_place) {
      const Rcpp::Function take = package_function("take_labelled");
      SET_VECTOR_ELT(parts, k, take(VECTOR_ELT(parts, k), static_cast<SEXP>(labels), k + 1));
    }
    if ((unreported += count) < kDrawsPerReport) continue;
    monitor(static_cast<double>(k) / static_cast<double>(size));
    unreported = 0;
  }
  if (has_named_columns(parts)) parts = package_function("align_columns")(parts);
  SEXP first = VECTOR_ELT(parts, 0);
  if (Rf_isNumeric(first) != FALSE && Rf_isObject(first) == FALSE)
    return join_numbers(labels, parts);
  return package_function("join_labelled")(static_cast<SEXP>(parts), static_cast<SEXP>(labels));
}

}  // namespace variate
