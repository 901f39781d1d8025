#include "r_bridge.h"

#include <algorithm>
#include <chrono>
#include <climits>
#include <cstring>
#include <thread>

#include "engine/memory.h"

namespace variate {
namespace {

constexpr double kMaxCount = 0x1p52;  // R's longest vector.
constexpr size_t kMaxThreads = 256;

[[noreturn]] void fail_count(const std::string& found) {
  throw Error("argument", "`n` must be a number of draws from 0 to 2^52, not " + found + ".");
}

[[noreturn]] void fail_allocation(double values) {
  throw Error("memory", "`n` is too large: a result of " + show(values) +
                            " values does not fit in memory. Draw in smaller batches.");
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

Rcpp::Function package_function(const char* name) {
  return {Rcpp::Environment::namespace_env("variate").get(name)};
}

size_t read_count(SEXP n) {
  if (Rf_isNull(n)) fail_count("missing or NULL");
  if (Rf_isVector(n) != FALSE && Rf_xlength(n) != 1) return size_of(n);
  if (Rf_isFactor(n) != FALSE) fail_count("a factor");
  if (TYPEOF(n) != REALSXP && TYPEOF(n) != INTSXP) {
    const bool is_na = TYPEOF(n) == LGLSXP && LOGICAL(n)[0] == NA_LOGICAL;
    fail_count(is_na ? "NA" : std::string("of type ") + Rf_type2char(TYPEOF(n)));
  }
  const double count = Rf_asReal(n);
  if (!(count >= 0 && count <= kMaxCount)) fail_count(R_IsNA(count) != 0 ? "NA" : show(count));
  return static_cast<size_t>(count);
}

SEXP allocate_result(SEXPTYPE type, size_t n) {
  constexpr size_t kSurelyFits = size_t{1} << 21;  // Catching R's error costs microseconds.
  const R_xlen_t size = static_cast<R_xlen_t>(n);
  SEXP result = n < kSurelyFits ? Rf_allocVector(type, size) : try_allocate(type, size);
  if (Rf_isNull(result)) fail_allocation(static_cast<double>(n));
  if (type == REALSXP) prepare_pages(REAL(result), n * sizeof(double));
  if (type == INTSXP || type == LGLSXP) prepare_pages(INTEGER(result), n * sizeof(int));
  if (type == RAWSXP) prepare_pages(RAW(result), n);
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
  uint64_t sum = 0;
  const auto add = [&sum](const void* data, size_t words) {
    for (size_t i = 0; i < words; ++i) {
      uint64_t word = 0;
      std::memcpy(&word, static_cast<const char*>(data) + i * sizeof word, sizeof word);
      sum += mix(word + i * kGolden);
    }
  };
  add(RAW(alias), size_of(alias) / sizeof sum);
  if (!Rf_isNull(rows)) add(REAL(rows), size_of(rows));
  return Rf_ScalarReal(static_cast<double>(sum >> 11));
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

Seed read_seed(SEXP seed) {
  Seed result = {};
  if (Rf_isNull(seed)) {
    const auto word = [] {
      const uint64_t high = static_cast<uint64_t>(unif_rand() * 0x1p32);
      return (high << 32) ^ static_cast<uint64_t>(unif_rand() * 0x1p32);
    };
    GetRNGstate();
    result.low = word();
    result.high = word();
    PutRNGstate();
  } else {
    if (TYPEOF(seed) != RAWSXP || size_of(seed) != sizeof result) fail_damaged_plan();
    std::memcpy(&result, RAW(seed), sizeof result);
  }
  return result;
}

SEXP wrap_seed(Seed seed) {
  SEXP bytes = Rf_allocVector(RAWSXP, sizeof seed);
  std::memcpy(RAW(bytes), &seed, sizeof seed);
  return bytes;
}

const KernelSet& chosen_kernels() {
  static SEXP symbol = Rf_install("variate.simd");
  SEXP option = Rf_GetOption1(symbol);
  const std::vector<const KernelSet*>& sets = available_kernels();
  if (Rf_isNull(option)) return *sets.back();
  const bool is_string = TYPEOF(option) == STRSXP && Rf_xlength(option) == 1;
  const std::string_view name = is_string ? CHAR(STRING_ELT(option, 0)) : "";
  if (name == "auto") return *sets.back();
  std::string choices = "\"auto\"";
  for (const KernelSet* set : sets) {
    if (set->name == name) return *set;
    choices += ", \"" + std::string(set->name) + "\"";
  }
  throw Error("option",
              "On this machine the option `variate.simd` must be one of " + choices + ".");
}

size_t chosen_threads() {
  static SEXP symbol = Rf_install("variate.threads");
  static const size_t default_threads = std::clamp(std::thread::hardware_concurrency(), 1U, 2U);
  SEXP option = Rf_GetOption1(symbol);
  if (Rf_isNull(option)) return default_threads;
  const bool is_number =
      (TYPEOF(option) == REALSXP || TYPEOF(option) == INTSXP) && Rf_xlength(option) == 1;
  const double threads = is_number ? Rf_asReal(option) : 0;
  if (!(threads >= 1 && threads <= kMaxThreads && threads == std::floor(threads))) {
    throw Error("option", "The option `variate.threads` must be a whole number from 1 to " +
                              show(kMaxThreads) + ".");
  }
  return static_cast<size_t>(threads);
}

Monitor make_monitor() {
  using Clock = std::chrono::steady_clock;
  return [start = Clock::time_point()](double fraction) mutable {
    Rcpp::unwindProtect([] {
      R_CheckUserInterrupt();
      return R_NilValue;
    });
    if (start == Clock::time_point()) start = Clock::now();
    if (Clock::now() - start > std::chrono::seconds(1))
      package_function("report_progress")(fraction);
  };
}

BatchFunction batch_function(SEXP function) {
  if (Rf_isNull(function)) return {};
  keep_heap_mapped();
  return [call = Rcpp::Function(function), monitor = make_monitor()](const Doubles& x) {
    monitor(kNaN);
    const Rcpp::Shield<SEXP> points(allocate_result(REALSXP, x.size()));
    std::copy(x.begin(), x.end(), REAL(points));
    const Rcpp::NumericVector values = call(static_cast<SEXP>(points));
    if (size_of(values) != x.size()) fail_damaged_plan();
    return Doubles(values.begin(), values.end());
  };
}

}  // namespace variate
