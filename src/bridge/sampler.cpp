// Makes the function that a user holds. A Gibbs step makes one for each draw, so a family's
// arguments are checked and its plan is built here too, in one call from R.
#include <Rversion.h>

#include "bridge/bridge.h"
#include "exports_families.h"

namespace variate {
namespace {

SEXP make_closure(SEXP formals, SEXP body, SEXP environment) {
#if R_VERSION >= R_Version(4, 5, 0)
  return R_mkClosure(formals, body, environment);
#else
  SEXP closure = Rf_allocSExp(CLOSXP);
  SET_FORMALS(closure, formals);
  SET_BODY(closure, body);
  SET_CLOENV(closure, environment);
  return closure;
#endif
}

// What all samplers share; see R/sampler.R.
struct SamplerParts {
  SEXP home = kept(Rcpp::Environment::namespace_env("variate"));
  SEXP formals = kept(Rf_eval(Rf_install("draw_formals"), home));
  SEXP code = kept(Rf_eval(Rf_install("draw_code"), home));
  SEXP classes = kept(Rf_eval(Rf_install("sampler_class"), home));
  SEXP plan_symbol = Rf_install("plan");

  static SEXP kept(SEXP x) {
    R_PreserveObject(x);
    return x;
  }
};

SEXP make_sampler(SEXP plan, SEXP label) {
  static const SamplerParts parts;
  const Rcpp::Shield<SEXP> environment(R_NewEnv(parts.home, FALSE, 0));
  Rf_defineVar(parts.plan_symbol, plan, environment);
  const Rcpp::Shield<SEXP> body(Rf_lang3(R_BraceSymbol, label, parts.code));
  const Rcpp::Shield<SEXP> sampler(make_closure(parts.formals, body, environment));
  Rf_classgets(sampler, parts.classes);
  return sampler;
}

// Numbers with no class as bare doubles, and anything else as NULL.
SEXP bare_doubles(SEXP x) {
  const int type = TYPEOF(x);
  if ((type != REALSXP && type != INTSXP) || Rf_isObject(x) != FALSE) return R_NilValue;
#if R_VERSION >= R_Version(4, 5, 0)
  const bool is_bare = ANY_ATTRIB(x) == 0;
#else
  const bool is_bare = ATTRIB(x) == R_NilValue;
#endif
  if (type == REALSXP && is_bare) return x;
  const Rcpp::Shield<SEXP> doubles(Rf_coerceVector(x, REALSXP));
  if (is_bare) return doubles;
  SEXP copy = allocate_result(REALSXP, size_of(x));
  std::copy_n(REAL(doubles), size_of(x), REAL(copy));
  return copy;
}

SEXP inverses(SEXP x) {
  const size_t size = size_of(x);
  SEXP result = allocate_result(REALSXP, size);
  std::transform(REAL(x), REAL(x) + size, REAL(result), [](double value) { return 1 / value; });
  return result;
}

// A form is a plan that holds a rule in place of each parameter; see family_form().
SEXP fill_form(SEXP form, SEXP arguments) {
  constexpr R_xlen_t kParametersAt = 2;
  static SEXP inverse_of = Rf_install("inverse_of");
  SEXP rules = VECTOR_ELT(form, kParametersAt);
  const Rcpp::Shield<SEXP> plan(Rf_shallow_duplicate(form));
  SEXP parameters = SET_VECTOR_ELT(plan, kParametersAt, Rf_shallow_duplicate(rules));
  for (R_xlen_t p = 0, count = Rf_xlength(rules); p < count; ++p) {
    SEXP rule = VECTOR_ELT(rules, p);
    SEXP values = SET_VECTOR_ELT(parameters, p, bare_doubles(VECTOR_ELT(arguments, p)));
    if (size_of(values) == 0 || cpp_first_invalid(values, rule) > 0) {
      const Rcpp::Function convert = package_function("convert_or_refuse");
      values = SET_VECTOR_ELT(parameters, p, convert(arguments, rules, static_cast<int>(p + 1)));
    }
    if (Rf_getAttrib(rule, inverse_of) != R_NilValue) {
      SET_VECTOR_ELT(parameters, p, inverses(values));
    }
  }
  return plan;
}

// The longest parameter's length, or 0 if another is neither as long nor of length 1.
size_t common_length(SEXP parameters) {
  size_t common = 1;
  for (R_xlen_t p = 0, count = Rf_xlength(parameters); p < count; ++p) {
    const size_t size = size_of(VECTOR_ELT(parameters, p));
    if (size != 1 && common != 1 && size != common) return 0;
    common = std::max(common, size);
  }
  return common;
}

void check_intervals(SEXP parameters) {
  const auto parameter = [parameters](R_xlen_t p) {
    SEXP values = VECTOR_ELT(parameters, p);
    return Parameter{REAL(values), size_of(values) == 1 ? 0U : 1U};
  };
  const Parameter mean = parameter(0);
  const Parameter sd = parameter(1);
  const Parameter lower = parameter(2);
  const Parameter upper = parameter(3);
  for (size_t i = 0, size = common_length(parameters); i < size; ++i) {
    if (sd[i] > 0 ? lower[i] < upper[i] : lower[i] <= mean[i] && mean[i] <= upper[i]) continue;
    package_function("refuse_interval")(lower[i], upper[i]);
  }
}

}  // namespace
}  // namespace variate

using namespace variate;

// A family's plan is short enough to be its own label.
SEXP cpp_new_sampler(SEXP plan) {
  return guarded([&] {
    const bool is_family = !Rf_isNull(find_field(plan, "parameters"));
    const Rcpp::Shield<SEXP> label(is_family ? plan : cpp_fingerprint(plan));
    return make_sampler(plan, label);
  });
}

SEXP cpp_family_sampler(SEXP form, SEXP arguments) {
  return guarded([&] {
    const Rcpp::Shield<SEXP> plan(fill_form(form, arguments));
    return make_sampler(plan, plan);
  });
}

SEXP cpp_truncated_normal_sampler(SEXP form, SEXP arguments) {
  return guarded([&] {
    const Rcpp::Shield<SEXP> plan(fill_form(form, arguments));
    SEXP parameters = find_field(plan, "parameters");
    if (common_length(parameters) == 0) {
      const Rcpp::RObject recycled = package_function("recycle_together")(parameters);
      return cpp_truncated_normal_sampler(form, recycled);
    }
    check_intervals(parameters);
    return make_sampler(plan, plan);
  });
}
