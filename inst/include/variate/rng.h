#pragma once

#include <array>
#include <cfloat>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "connect.h"

namespace variate {

// A stream of random numbers, for one thread at a time. It can be moved but not copied, since a
// copy would repeat its draws. Parameters are those of the sampler_*() functions, in their order,
// and a bad one throws variate_error.
class Rng {
 public:
  // Takes a seed from R's generator, on R's thread. Nothing else in this class uses R.
  Rng() : Rng(detail::connect(), nullptr, 0) {}

  // An independent stream that depends only on this one's seed and on k, so the same k gives the
  // same stream again. Several threads may call this at once.
  Rng split(std::uint64_t k) const { return {table_, generator_.get(), k}; }

  // A UniformRandomBitGenerator, for <random> and std::shuffle().
  using result_type = std::uint64_t;
  static constexpr result_type(min)() { return 0; }
  static constexpr result_type(max)() { return ~result_type{0}; }
  result_type operator()() { return take<result_type>(generator_->words, variate_abi::kWords); }

  // Never 0 or 1.
  double uniform() { return take<double>(generator_->uniforms, variate_abi::kUniforms); }
  double normal() { return take<double>(generator_->normals, variate_abi::kNormals); }
  double exponential() {
    return take<double>(generator_->exponentials, variate_abi::kExponentials);
  }

  // These four leave unusual parameters for the library to draw or to refuse.
  double uniform(double lower, double upper) {
    const double width = upper - lower;
    return is_spread(width) ? lower + width * uniform() : draw(variate_abi::kUniform, lower, upper);
  }
  double normal(double mean, double sd = 1) {
    const bool usual = std::fabs(mean) <= DBL_MAX && is_spread(sd);
    return usual ? mean + sd * normal() : draw(variate_abi::kNormal, mean, sd);
  }
  double exponential(double rate) {
    return rate > 0 ? exponential() / rate : draw(variate_abi::kExponential, rate);
  }
  bool bernoulli(double prob) {
    return prob >= 0 && prob <= 1 ? uniform() < prob : draw(variate_abi::kBernoulli, prob) != 0;
  }

  // The second parameter is the rate, as in R, and not the scale, as in R::rgamma().
  double gamma(double shape, double rate = 1) { return draw(variate_abi::kGamma, shape, rate); }
  double beta(double shape1, double shape2, double ncp = 0) {
    return draw(variate_abi::kBeta, shape1, shape2, ncp);
  }
  double chisq(double df, double ncp = 0) { return draw(variate_abi::kChisq, df, ncp); }
  double t(double df, double ncp = 0) { return draw(variate_abi::kT, df, ncp); }
  double f(double df1, double df2, double ncp = 0) { return draw(variate_abi::kF, df1, df2, ncp); }
  double cauchy(double location = 0, double scale = 1) {
    return draw(variate_abi::kCauchy, location, scale);
  }
  double laplace(double location = 0, double rate = 1) {
    return draw(variate_abi::kLaplace, location, rate);
  }
  double logistic(double location = 0, double scale = 1) {
    return draw(variate_abi::kLogistic, location, scale);
  }
  double lognormal(double meanlog = 0, double sdlog = 1) {
    return draw(variate_abi::kLognormal, meanlog, sdlog);
  }
  double rayleigh(double scale = 1) { return draw(variate_abi::kRayleigh, scale); }
  double weibull(double shape, double scale = 1) {
    return draw(variate_abi::kWeibull, shape, scale);
  }
  double triangular(double lower, double upper, double mode) {
    return draw(variate_abi::kTriangular, lower, upper, mode);
  }
  double truncated_normal(double mean, double sd, double lower, double upper) {
    return draw(variate_abi::kTruncatedNormal, mean, sd, lower, upper);
  }

  // Counts are doubles, since they need not fit in an int.
  double poisson(double mean) { return draw(variate_abi::kPoisson, mean); }
  double binomial(double size, double prob) { return draw(variate_abi::kBinomial, size, prob); }
  double geometric(double prob) { return draw(variate_abi::kGeometric, prob); }
  double negbinomial(double size, double prob) {
    return draw(variate_abi::kNegbinomial, size, prob);
  }
  double negbinomial_mu(double size, double mu) {
    return draw(variate_abi::kNegbinomialMu, size, mu);
  }
  double hypergeometric(double m, double n, double k) {
    return draw(variate_abi::kHypergeometric, m, n, k);
  }

  // An index from 0 to size - 1, with these weights in any scale.
  std::size_t categorical(const double* weights, std::size_t size) {
    std::size_t index = 0;
    detail::check(table_->categorical(generator_.get(), weights, size, &index));
    return index;
  }

  // Writes `size` shares to `out`, which may be `alpha` itself.
  void dirichlet(const double* alpha, std::size_t size, double* out) {
    detail::check(table_->dirichlet(generator_.get(), alpha, size, out));
  }

 private:
  friend class Sampler;

  Rng(const variate_abi::Table* table, const variate_abi::Generator* parent, std::uint64_t k)
      : table_(table), generator_(nullptr, table->free_generator) {
    variate_abi::Generator* made = nullptr;
    detail::check(parent == nullptr ? table->new_generator(&made) : table->split(parent, k, &made));
    generator_.reset(made);
  }

  static bool is_spread(double x) { return x >= 0 && x <= DBL_MAX; }

  template <typename Value, typename Cursor>
  Value take(Cursor& cursor, variate_abi::Buffer buffer) {
    if (cursor.next == cursor.end) table_->refill(generator_.get(), buffer);
    return *cursor.next++;
  }

  double draw(variate_abi::Family family, double a, double b = 0, double c = 0, double d = 0) {
    const std::array<double, 4> parameters = {{a, b, c, d}};
    double x = 0;
    detail::check(table_->family(generator_.get(), family, parameters.data(), &x));
    return x;
  }

  const variate_abi::Table* table_;
  std::unique_ptr<variate_abi::Generator, decltype(variate_abi::Table::free_generator)> generator_;
};

}  // namespace variate
