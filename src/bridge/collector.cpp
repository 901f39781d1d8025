#include "bridge/collector.h"

namespace variate {
namespace {

template <typename Value>
void copy_rows(const Value* from, const int* rows, size_t count, Value* to) {
  if (rows == nullptr) {
    std::copy_n(from, count, to);
  } else {
    for (size_t i = 0; i < count; ++i) to[i] = from[rows[i]];
  }
}

void copy_column(SEXP batch, size_t from, const int* rows, size_t count, SEXP result, size_t to) {
  switch (TYPEOF(batch)) {
    case REALSXP:
      return copy_rows(REAL(batch) + from, rows, count, REAL(result) + to);
    case INTSXP:
    case LGLSXP:
      return copy_rows(INTEGER(batch) + from, rows, count, INTEGER(result) + to);
    case CPLXSXP:
      return copy_rows(COMPLEX(batch) + from, rows, count, COMPLEX(result) + to);
    case RAWSXP:
      return copy_rows(RAW(batch) + from, rows, count, RAW(result) + to);
    default:
      for (size_t i = 0; i < count; ++i) {
        const size_t row = rows == nullptr ? i : rows[i];
        SET_STRING_ELT(result, static_cast<R_xlen_t>(to + i),
                       STRING_ELT(batch, static_cast<R_xlen_t>(from + row)));
      }
  }
}

}  // namespace

void Collector::start(SEXP batch) {
  const bool is_matrix = Rf_isMatrix(batch) != FALSE;
  result_ = is_matrix ? allocate_matrix(TYPEOF(batch), n_, Rf_ncols(batch))
                      : allocate_result(TYPEOF(batch), n_);
  Rf_copyMostAttrib(batch, result_);
  if (is_matrix) copy_column_names(batch, result_);
}

// A factor's codes, or named columns, must mean in each batch what they do in the result.
SEXP Collector::conform(SEXP batch) const {
  const auto differs = [&](SEXP symbol) {
    return R_compute_identical(Rf_getAttrib(batch, symbol), Rf_getAttrib(result_, symbol), 0) == 0;
  };
  if (differs(R_DimNamesSymbol)) {
    SEXP names = Rf_getAttrib(result_, R_DimNamesSymbol);
    if (!Rf_isNull(names)) return package_function("match_columns")(batch, VECTOR_ELT(names, 1));
  }
  if (!differs(R_LevelsSymbol) && !differs(R_ClassSymbol) &&
      (TYPEOF(batch) == STRSXP) == (TYPEOF(result_) == STRSXP)) {
    return batch;
  }
  const Rcpp::RObject recoded =
      package_function("with_levels_first")(batch, Rf_getAttrib(result_, R_LevelsSymbol));
  Rf_setAttrib(result_, R_LevelsSymbol, Rf_getAttrib(recoded, R_LevelsSymbol));
  return recoded;
}

void Collector::append(SEXP given, const int* rows, size_t count) {
  if (Rf_isNull(result_)) start(given);
  Rcpp::RObject batch = conform(given);
  if (Rf_inherits(batch, "difftime") != FALSE) {
    SEXP units = Rf_install("units");
    if (R_compute_identical(Rf_getAttrib(batch, units), Rf_getAttrib(result_, units), 0) == 0) {
      const Rcpp::Function in_seconds = package_function("in_seconds");
      result_ = in_seconds(result_);
      batch = in_seconds(batch);
    }
  }
  // Counts are integers in one batch and doubles in another if some do not fit.
  if (TYPEOF(result_) < TYPEOF(batch) && TYPEOF(batch) <= REALSXP) {
    result_ = Rf_coerceVector(result_, TYPEOF(batch));
  }
  const Rcpp::Shield<SEXP> source(Rf_coerceVector(batch, TYPEOF(result_)));
  const size_t columns = Rf_isMatrix(result_) != FALSE ? Rf_ncols(result_) : 1;
  const size_t batch_rows = Rf_nrows(source);
  if (size_of(source) != batch_rows * columns) fail_damaged_plan();
  for (size_t column = 0; column < columns; ++column) {
    copy_column(source, column * batch_rows, rows, count, result_, column * n_ + filled_);
  }
  filled_ += count;
}

}  // namespace variate

using namespace variate;

// Joins produce(k, missing) for k = 0, 1, ... into `n` rows. Any rows beyond those are dropped.
SEXP cpp_collect(Rcpp::Function produce, double n) {
  return guarded([&] {
    const Monitor monitor = make_monitor();
    Collector collector(static_cast<size_t>(n));
    int batch = 0;
    do {
      const Rcpp::RObject rows = produce(batch++, static_cast<double>(collector.missing()));
      const size_t size = std::min<size_t>(collector.missing(), Rf_nrows(rows));
      if (size == 0 && n > 0) fail_damaged_plan();
      collector.append(rows, nullptr, size);
      monitor(1 - static_cast<double>(collector.missing()) / std::max(n, 1.0));
    } while (collector.missing() > 0);
    return collector.result();
  });
}
