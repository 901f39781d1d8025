// The families of variate::Rng: their parameters, and how each is made from simpler draws.
#include "core/strict_float.h"

#include "client/single.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <string>

#include "core/error.h"
#include "engine/draw.h"

namespace variate {
namespace {

// The rules of the R constructors, which a client's thread cannot ask for.
struct Rule {
  const char* wanted;
  double lower;
  double upper;
  bool whole = false;
};

constexpr double kLeast = std::numeric_limits<double>::denorm_min();
constexpr Rule kAny = {"a number", -kInf, kInf};
constexpr Rule kFinite = {"finite", -DBL_MAX, DBL_MAX};
constexpr Rule kNonNegative = {"finite and not negative", 0, DBL_MAX};
constexpr Rule kPositive = {"positive and finite", kLeast, DBL_MAX};
constexpr Rule kPositiveOrInf = {"positive", kLeast, kInf};
constexpr Rule kRate = {"positive", kMinNormal, kInf};
constexpr Rule kProbability = {"between 0 and 1", 0, 1};
constexpr Rule kSuccess = {"a probability of at least 1e-300", 1e-300, 1};
constexpr Rule kCountMean = {"between 0 and 4e15", 0, 4e15};
constexpr Rule kCount = {"a whole number from 0 to 4e15", 0, 4e15, true};
constexpr Rule kMu = {"between 0 and 1e290", 0, 1e290};

struct Argument {
  const char* name;
  Rule rule;
};

[[noreturn]] void refuse(const char* family, const char* name, const std::string& wanted,
                         double found) {
  throw Error("argument", std::string("In ") + family + "(), `" + name + "` must be " + wanted +
                              ", not " + show(found) + ".");
}

inline void check(const char* family, const Argument& argument, double x) {
  const Rule& rule = argument.rule;
  if (!(x >= rule.lower && x <= rule.upper) || (rule.whole && x != std::floor(x))) {
    refuse(family, argument.name, rule.wanted, x);
  }
}

void check_range(const char* family, double lower, double upper) {
  if (upper < lower) refuse(family, "upper", "at least `lower` = " + show(lower), upper);
  if (upper - lower == kInf) refuse(family, "upper - lower", "finite", kInf);
}

// Gives the largest.
double check_weights(const char* family, const char* name, const double* weights, size_t size) {
  constexpr size_t kMaxSize = size_t{1} << 52;  // More is a negative number in disguise.
  if (weights == nullptr || size > kMaxSize) size = 0;
  double largest = 0;
  for (size_t i = 0; i < size; ++i) {
    check(family, {name, kNonNegative}, weights[i]);
    largest = std::max(largest, weights[i]);
  }
  if (largest == 0) refuse(family, name, "positive for at least one element", 0);
  return largest;
}

// Gammas of such shapes neither underflow nor overflow, in a sum or a ratio.
bool is_usual(double shape) { return shape >= 0.1 && shape <= 1e100; }

double beta(Generator& g, const double* p) {
  if (!is_usual(p[0]) || !is_usual(p[1]) || p[2] > 0) return g.by_kernel("beta", p);
  const double x = one_gamma(g, p[0]);
  return x / (x + one_gamma(g, p[1]));
}

double cauchy(Generator& g, const double* p) {
  const double above = g.normal();
  return p[0] + p[1] * (above / g.normal());
}

double chisq(Generator& g, const double* p) {
  return one_gamma(g, p[0] / 2 + (p[1] > 0 ? one_poisson(g, p[1] / 2) : 0), 2);
}

double f(Generator& g, const double* p) {
  if (p[0] == kInf && p[2] > 0) refuse("f", "df1", "finite for a non-central law", kInf);
  if (!is_usual(p[0] / 2) || !is_usual(p[1] / 2) || p[2] > 0) return g.by_kernel("f", p);
  const double above = one_gamma(g, p[0] / 2, 1 / p[0]);
  return above / one_gamma(g, p[1] / 2, 1 / p[1]);
}

double hypergeometric(Generator& g, const double* p) {
  const double balls = p[0] + p[1];
  if (p[2] > balls) refuse("hypergeometric", "k", "at most m + n = " + show(balls), p[2]);
  return g.by_kernel("hypergeometric", p);
}

double laplace(Generator& g, const double* p) {
  const double distance = g.exponential() / p[1];
  return p[0] + std::copysign(distance, g.uniform() - 0.5);
}

double logistic(Generator& g, const double* p) {
  const double u = g.uniform();
  return p[0] + p[1] * std::log(u / (1 - u));
}

double gamma_poisson(Generator& g, const char* family, const double* p, double scale) {
  constexpr double kMaxMean = 1e12;  // No gamma draw then passes the limit on a Poisson's mean.
  if (p[0] > 1e100 || !(std::max(p[0], 1.0) * scale <= kMaxMean)) return g.by_kernel(family, p);
  return one_poisson(g, one_gamma(g, p[0], scale));
}

double t(Generator& g, const double* p) {
  if (!is_usual(p[0] / 2)) return g.by_kernel("t", p);
  const double z = g.normal() + p[1];
  return z * std::sqrt(p[0] / one_gamma(g, p[0] / 2, 2));
}

double triangular(Generator& g, const double* p) {
  check_range("triangular", p[0], p[1]);
  check("triangular", {"mode", {"between `lower` and `upper`", p[0], p[1]}}, p[2]);
  return g.by_kernel("triangular", p);
}

double truncated_normal(Generator& g, const double* p) {
  if (!(p[1] > 0 ? p[2] < p[3] : p[2] <= p[0] && p[0] <= p[3])) {
    throw Error("no_mass", "In truncated_normal(), the law has no mass between `lower` = " +
                               show(p[2]) + " and `upper` = " + show(p[3]) + ".");
  }
  return one_truncated_normal(g, p[0], p[1], p[2], p[3]);
}

double uniform(Generator& g, const double* p) {
  check_range("uniform", p[0], p[1]);
  return g.by_kernel("uniform", p);
}

double weibull(Generator& g, const double* p) {
  return is_usual(p[0]) ? p[1] * std::pow(g.exponential(), 1 / p[0]) : g.by_kernel("weibull", p);
}

// Checks the parameters, and passes them on.
template <size_t kSize>
inline const double* checked(const char* family, const double* p,
                             const Argument (&arguments)[kSize]) {  // NOLINT(*-avoid-c-arrays)
#pragma GCC unroll 4
  for (size_t i = 0; i < kSize; ++i) check(family, arguments[i], p[i]);
  return p;
}

}  // namespace

double draw_family(Generator& g, variate_abi::Family family, const double* p) {
  constexpr Argument kLocation = {"location", kFinite};
  constexpr Argument kScale = {"scale", kNonNegative};
  constexpr Argument kNcp = {"ncp", kCountMean};
  switch (family) {
    case variate_abi::kBernoulli:
      checked("bernoulli", p, {{"prob", kProbability}});
      return g.uniform() < p[0] ? 1 : 0;
    case variate_abi::kBeta:
      return beta(g,
                  checked("beta", p, {{"shape1", kNonNegative}, {"shape2", kNonNegative}, kNcp}));
    case variate_abi::kBinomial:
      checked("binomial", p, {{"size", kCount}, {"prob", kProbability}});
      return one_binomial(g, p[0], p[1]);
    case variate_abi::kCauchy:
      return cauchy(g, checked("cauchy", p, {kLocation, kScale}));
    case variate_abi::kChisq:
      return chisq(g, checked("chisq", p, {{"df", kNonNegative}, kNcp}));
    case variate_abi::kExponential:
      checked("exponential", p, {{"rate", kPositiveOrInf}});
      return g.exponential() / p[0];
    case variate_abi::kF:
      return f(g, checked("f", p, {{"df1", kPositiveOrInf}, {"df2", kPositiveOrInf}, kNcp}));
    case variate_abi::kGamma:
      checked("gamma", p, {{"shape", kNonNegative}, {"rate", kRate}});
      return one_gamma(g, p[0], 1 / p[1]);
    case variate_abi::kGeometric:
      checked("geometric", p, {{"prob", kSuccess}});
      return std::floor(g.exponential() / -std::log1p(-p[0]));
    case variate_abi::kHypergeometric:
      checked("hypergeometric", p, {{"m", kCount}, {"n", kCount}, {"k", kCount}});
      return hypergeometric(g, p);
    case variate_abi::kLaplace:
      return laplace(g, checked("laplace", p, {kLocation, {"rate", kPositive}}));
    case variate_abi::kLogistic:
      return logistic(g, checked("logistic", p, {kLocation, kScale}));
    case variate_abi::kLognormal:
      checked("lognormal", p, {{"meanlog", kFinite}, {"sdlog", kNonNegative}});
      return std::exp(p[0] + p[1] * g.normal());
    case variate_abi::kNegbinomial:
      checked("negbinomial", p, {{"size", kPositive}, {"prob", kSuccess}});
      return gamma_poisson(g, "negbinomial", p, (1 - p[1]) / p[1]);
    case variate_abi::kNegbinomialMu:
      checked("negbinomial_mu", p, {{"size", kPositiveOrInf}, {"mu", kMu}});
      return gamma_poisson(g, "negbinomial_mu", p, p[1] / p[0]);
    case variate_abi::kNormal:
      checked("normal", p, {{"mean", kFinite}, {"sd", kNonNegative}});
      return p[0] + p[1] * g.normal();
    case variate_abi::kPoisson:
      return one_poisson(g, *checked("poisson", p, {{"mean", kCountMean}}));
    case variate_abi::kRayleigh:
      return *checked("rayleigh", p, {kScale}) * std::sqrt(2 * g.exponential());
    case variate_abi::kT:
      return t(g, checked("t", p, {{"df", kPositiveOrInf}, {"ncp", kFinite}}));
    case variate_abi::kTriangular:
      return triangular(g, checked("triangular", p, {{"lower", kFinite}, {"upper", kFinite}}));
    case variate_abi::kTruncatedNormal:
      checked("truncated_normal", p,
              {{"mean", kFinite}, {"sd", kNonNegative}, {"lower", kAny}, {"upper", kAny}});
      return truncated_normal(g, p);
    case variate_abi::kUniform:
      return uniform(g, checked("uniform", p, {{"lower", kFinite}, {"upper", kFinite}}));
    case variate_abi::kWeibull:
      return weibull(g, checked("weibull", p, {{"shape", kPositive}, kScale}));
  }
  throw Error("argument", "This variate has no such family. Update the package.");
}

size_t draw_category(Generator& generator, const double* weights, size_t size) {
  // A power of two that keeps the sum from overflowing, and tiny weights from losing digits.
  const double unit = check_weights("categorical", "weights", weights, size) > 1 ? 0x1p-64 : 0x1p64;
  double total = 0;
  for (size_t i = 0; i < size; ++i) total += weights[i] * unit;
  // A uniform is below 1 by enough that this stays below the total.
  const double level = generator.uniform() * total;
  size_t index = 0;
  double sum = 0;
  for (size_t i = 0; i + 1 < size; ++i) index += (sum += weights[i] * unit) <= level ? 1 : 0;
  return index;
}

void draw_shares(Generator& generator, const double* alpha, size_t size, double* out) {
  check_weights("dirichlet", "alpha", alpha, size);
  if (out == nullptr) throw Error("argument", "In dirichlet(), `out` must not be null.");
  if (!std::all_of(alpha, alpha + size, is_usual)) {
    RowFamilyPlan plan = {generator.kernels().draw_dirichlet, Columns(size), size};
    for (size_t j = 0; j < size; ++j) plan.parameters[j] = {alpha + j, 1};
    return draw(generator.job(1), plan, out);
  }
  double sum = 0;
  for (size_t j = 0; j < size; ++j) sum += out[j] = one_gamma(generator, alpha[j]);
  for (size_t j = 0; j < size; ++j) out[j] /= sum;
}

}  // namespace variate
