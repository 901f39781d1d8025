// A hash of what an R value says, which is the same in every session: code counts as it is written,
// and environments, byte code and source references do not count.
#include <array>
#include <cinttypes>
#include <cstring>

#include "bridge/bridge.h"

namespace variate {
namespace {

class Fingerprint {
 public:
  uint64_t value() const { return state_; }

  void add(SEXP x) {
    R_CheckStack();
    if (Rf_inherits(x, "srcref") != FALSE) x = R_NilValue;
    add_word(TYPEOF(x));
    add_contents(x);
    if (Rf_isVector(x) == FALSE) return;
    for (SEXP name :
         {R_NamesSymbol, R_DimSymbol, R_DimNamesSymbol, R_LevelsSymbol, R_ClassSymbol}) {
      SEXP attribute = Rf_getAttrib(x, name);
      if (!Rf_isNull(attribute)) add(attribute);
    }
  }

 private:
  void add_word(uint64_t word) { state_ = mix(state_ + word + kGolden); }

  // Words are mixed with their places and summed, which does not wait on the word before.
  void add_bytes(const void* data, size_t size) {
    uint64_t sum = size;
    const auto add_at = [&](size_t at, size_t count) {
      uint64_t word = 0;
      std::memcpy(&word, static_cast<const char*>(data) + at, count);
      sum += mix(word + (at + 1) * kGolden);
    };
    size_t at = 0;
    for (; at + sizeof sum <= size; at += sizeof sum) add_at(at, sizeof sum);
    if (at < size) add_at(at, size - at);
    add_word(sum);
  }

  void add_contents(SEXP x) {
    switch (TYPEOF(x)) {
      case LGLSXP:
      case INTSXP:
        return add_bytes(INTEGER(x), size_of(x) * sizeof(int));
      case REALSXP:
        return add_bytes(REAL(x), size_of(x) * sizeof(double));
      case CPLXSXP:
        return add_bytes(COMPLEX(x), size_of(x) * sizeof(Rcomplex));
      case RAWSXP:
        return add_bytes(RAW(x), size_of(x));
      case SYMSXP:
        return add_text(PRINTNAME(x));
      case STRSXP:
        for (R_xlen_t i = 0; i < Rf_xlength(x); ++i) add_text(STRING_ELT(x, i));
        return;
      case VECSXP:
      case EXPRSXP:
        add_word(size_of(x));
        for (R_xlen_t i = 0; i < Rf_xlength(x); ++i) add(VECTOR_ELT(x, i));
        return;
      case LANGSXP:
      case LISTSXP:
        for (SEXP cell = x; !Rf_isNull(cell); cell = CDR(cell)) {
          add(TAG(cell));
          add(CAR(cell));
        }
        return add_word(0);
      case CLOSXP:
        add(from_base("formals", x));
        return add(from_base("body", x));
      case BUILTINSXP:
      case SPECIALSXP:
        return add(from_base("deparse", x));
      default:
        return;
    }
  }

  void add_text(SEXP text) { add_bytes(CHAR(text), size_of(text)); }

  static Rcpp::RObject from_base(const char* name, SEXP function) {
    return Rcpp::Function(name, R_BaseNamespace)(function);
  }

  uint64_t state_ = 0;
};

}  // namespace
}  // namespace variate

using namespace variate;

SEXP cpp_fingerprint(SEXP x) {
  Fingerprint fingerprint;
  fingerprint.add(x);
  std::array<char, 17> text{};
  std::snprintf(text.data(), text.size(), "%016" PRIx64, fingerprint.value());
  return Rf_mkString(text.data());
}
