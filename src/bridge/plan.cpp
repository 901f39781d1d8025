// Reads the fields of a plan, trusting none of them.
#include <climits>
#include <cstring>

#include "bridge/bridge.h"

namespace variate {

SEXP find_field(SEXP list, const char* name) {
  if (TYPEOF(list) != VECSXP) fail_damaged_plan();
  SEXP names = Rf_getAttrib(list, R_NamesSymbol);
  const R_xlen_t size = Rf_xlength(names);
  const SEXP* labels = size > 0 ? STRING_PTR_RO(names) : nullptr;
  for (R_xlen_t i = 0; i < size; ++i) {
    const char* label = CHAR(labels[i]);
    if (label[0] == name[0] && std::strcmp(name, label) == 0) return VECTOR_ELT(list, i);
  }
  return R_NilValue;
}

SEXP field(SEXP list, const char* name, int type) {
  SEXP value = find_field(list, name);
  if (TYPEOF(value) != type) fail_damaged_plan();
  return value;
}

SEXP field(SEXP list, const char* name, int type, size_t size) {
  SEXP value = field(list, name, type);
  if (size_of(value) != size) fail_damaged_plan();
  return value;
}

Recycled read_parameter(SEXP parameters, size_t index) {
  SEXP values = VECTOR_ELT(parameters, static_cast<R_xlen_t>(index));
  if (TYPEOF(values) != REALSXP || size_of(values) == 0) fail_damaged_plan();
  return {REAL(values), size_of(values)};
}

Alias read_alias(SEXP plan) {
  SEXP bytes = field(plan, "alias", RAWSXP);
  const size_t size = size_of(bytes) / sizeof(uint64_t);
  if (size == 0 || size > INT_MAX) fail_damaged_plan();
  return {reinterpret_cast<const uint64_t*>(RAW(bytes)), size};
}

SEXP make_alias(const double* weights, size_t size) {
  const Rcpp::Shield<SEXP> bytes(allocate_result(RAWSXP, size * sizeof(uint64_t)));
  build_alias(weights, size, reinterpret_cast<uint64_t*>(RAW(bytes)), make_monitor());
  return bytes;
}

SEXP table_checksum(SEXP alias, SEXP rows) {
  const KernelSet& kernels = *available_kernels().back();
  uint64_t sum = kernels.checksum(RAW(alias), size_of(alias) / sizeof sum);
  if (!Rf_isNull(rows)) sum += kernels.checksum(REAL(rows), size_of(rows));
  return Rf_ScalarReal(static_cast<double>(sum >> 11));
}

void verify_checksum(SEXP plan, SEXP rows) {
  const double expected = REAL(field(plan, "checksum", REALSXP, 1))[0];
  if (REAL(table_checksum(field(plan, "alias", RAWSXP), rows))[0] != expected) fail_damaged_plan();
}

std::string_view read_kind(SEXP plan) {
  const double format = Rf_asReal(find_field(plan, "format"));
  if (format > kPlanFormat) {
    throw Error("format", "This sampler was saved in format " + show(format) +
                              ", by a newer variate. Update the package to use it.");
  }
  if (format != kPlanFormat) fail_damaged_plan();
  return CHAR(STRING_ELT(field(plan, "kind", STRSXP, 1), 0));
}

}  // namespace variate
