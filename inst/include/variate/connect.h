// Finds variate's table of functions, and turns their failures into exceptions.
#pragma once

#include <stdexcept>
#include <thread>

#include <R_ext/Boolean.h>
#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>

#include "abi.h"

// Rinternals.h itself must not come before Rcpp.h, and Rcpp puts this header first.
#ifndef R_INTERNALS_H_
// NOLINTBEGIN(readability-identifier-naming)
using SEXP = SEXPREC*;
extern "C" {
SEXP R_FindNamespace(SEXP);
Rboolean R_ToplevelExec(void (*)(void*), void*);
SEXP Rf_mkString(const char*);
SEXP Rf_protect(SEXP);
void Rf_unprotect(int);
}
// NOLINTEND(readability-identifier-naming)
#endif

// Rcpp names an R condition after the exception's type, so this is the class of variate's errors.
class variate_error : public std::runtime_error {  // NOLINT(readability-identifier-naming)
 public:
  using std::runtime_error::runtime_error;
};

namespace variate {
namespace detail {

inline void check(variate_abi::Failure failure) {
  if (failure != nullptr) throw variate_error(failure);
}

// Hidden, or the static would keep the client's library from being unloaded.
attribute_hidden inline bool on_r_thread() {
  static const std::thread::id first = std::this_thread::get_id();
  return std::this_thread::get_id() == first;
}

// Makes that first call while R loads the client's library.
static const bool kLoadedByR = on_r_thread();

inline void look_up(void* found) {
  R_FindNamespace(Rf_protect(Rf_mkString("variate")));
  Rf_unprotect(1);
  *static_cast<DL_FUNC*>(found) = R_GetCCallable("variate", "find_table");
}

inline const variate_abi::Table* connect(int version = variate_abi::kVersion) {
  if (!on_r_thread()) {
    throw variate_error(
        "A variate::Rng or variate::Sampler must be made on R's own thread. Make it before "
        "starting the others, and give thread k its own rng.split(k).");
  }
  DL_FUNC found = nullptr;
  R_ToplevelExec(look_up, &found);  // An error in R must not jump over the caller's destructors.
  if (found == nullptr) {
    throw variate_error("This code needs the R package variate, which is missing or too old.");
  }
  using AnyFunction = void (*)();
  const variate_abi::Table* table =
      reinterpret_cast<variate_abi::FindTable>(reinterpret_cast<AnyFunction>(found))(version);
  if (table == nullptr) {
    throw variate_error("This code was built with a newer variate. Update that package.");
  }
  return table;
}

}  // namespace detail

class Rng;
class Sampler;

}  // namespace variate
