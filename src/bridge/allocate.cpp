// Allocates results, with a classed error if there is no room.
#include <climits>

#include "bridge/bridge.h"
#include "engine/memory.h"

namespace variate {
namespace {

[[noreturn]] void fail_allocation(double values) {
  throw Error("memory", "A result of " + show(values) +
                            " values does not fit in memory. Lower `n`, or work in smaller parts.");
}

// NULL if there is no room. The vector leaves through the protection stack: as the value of R's
// tryCatch() it would join frames that the allocation's own collection had aged, and then take a
// full collection to free.
SEXP try_allocate(SEXPTYPE type, R_xlen_t size) {
  struct Request {
    SEXPTYPE type;
    R_xlen_t size;
    SEXP result;
    PROTECT_INDEX slot;
  } request = {type, size, R_NilValue, 0};
  const auto allocate = [](void* data) {
    Request* asked = static_cast<Request*>(data);
    asked->result = Rf_allocVector(asked->type, asked->size);
    R_Reprotect(asked->result, asked->slot);
    return R_NilValue;
  };
  const auto ignore = [](SEXP /*error*/, void* /*data*/) { return R_NilValue; };
  R_ProtectWithIndex(R_NilValue, &request.slot);
  R_tryCatchError(allocate, &request, ignore, nullptr);
  Rf_unprotect(1);
  return request.result;
}

}  // namespace

SEXP allocate_result(SEXPTYPE type, size_t n) {
  constexpr size_t kSurelyFits = size_t{1} << 21;  // Catching R's error costs microseconds.
  const R_xlen_t size = static_cast<R_xlen_t>(n);
  SEXP result = n < kSurelyFits ? Rf_allocVector(type, size) : try_allocate(type, size);
  if (Rf_isNull(result)) fail_allocation(static_cast<double>(n));
  if (type == REALSXP) advise_huge_pages(REAL(result), n * sizeof(double));
  if (type == INTSXP || type == LGLSXP) advise_huge_pages(INTEGER(result), n * sizeof(int));
  if (type == RAWSXP) advise_huge_pages(RAW(result), n);
  return result;
}

SEXP allocate_matrix(SEXPTYPE type, size_t n, size_t columns) {
  const double values = static_cast<double>(n) * static_cast<double>(columns);
  if (n > INT_MAX || values > kMaxCount) fail_allocation(values);
  const Rcpp::Shield<SEXP> result(allocate_result(type, n * columns));
  const Rcpp::Shield<SEXP> shape(Rf_allocVector(INTSXP, 2));
  INTEGER(shape)[0] = static_cast<int>(n);
  INTEGER(shape)[1] = static_cast<int>(columns);
  Rf_setAttrib(result, R_DimSymbol, shape);
  // The first few rows would otherwise page in every column at once, with no chance to interrupt.
  constexpr size_t kPagedAtOnce = size_t{1} << 25;
  constexpr size_t kPerPage = 512;
  if (type == REALSXP && n * columns > kPagedAtOnce) {
    double* const cells = REAL(result);
    const auto touch = [cells](size_t page) { cells[page * kPerPage] = 0; };
    monitored_loop(n * columns / kPerPage, make_monitor(), touch, 4096);
  }
  return result;
}

bool copy_column_names(SEXP from, SEXP to) {
  SEXP names = Rf_getAttrib(from, R_DimNamesSymbol);
  if (!Rf_isNull(names)) names = VECTOR_ELT(names, 1);
  if (Rf_isNull(names)) return false;
  if (size_of(names) != static_cast<size_t>(Rf_ncols(to))) fail_damaged_plan();
  Rf_setAttrib(to, R_DimNamesSymbol, Rcpp::List::create(R_NilValue, names));
  return true;
}

}  // namespace variate
