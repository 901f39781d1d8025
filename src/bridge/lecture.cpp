// Runs the textbook algorithms on R's own uniforms.
#include "core/strict_float.h"

#include "bridge/bridge.h"
#include "lecture/textbook.h"

namespace variate {
namespace {

class RUniforms {
 public:
  RUniforms() { GetRNGstate(); }
  ~RUniforms() { PutRNGstate(); }
  RUniforms(const RUniforms&) = delete;
  RUniforms& operator=(const RUniforms&) = delete;

  static double power(double x, double y) { return R_pow(x, y); }

  // As runif(1), which skips the ends that a user-supplied generator might give.
  double uniform() {
    if (++used_ % kUniformsPerReport == 0) report();
    double u = 0;
    do {
      u = unif_rand();
    } while (u <= 0 || u >= 1);
    return u;
  }

  void set_progress(size_t done, size_t total) {
    done_ = done;
    total_ = total;
  }

 private:
  static constexpr size_t kUniformsPerReport = size_t{1} << 20;

  // R code that runs during the report must see the generator as it now stands.
  void report() {
    PutRNGstate();
    monitor_(static_cast<double>(done_) / static_cast<double>(total_));
    GetRNGstate();
  }

  Monitor monitor_ = make_monitor();
  size_t used_ = 0;
  size_t done_ = 0;
  size_t total_ = 1;
};

// Returns the number of proposals made.
double run_lecture(const std::string& method, const Doubles& p, double* out, size_t n) {
  RUniforms source;
  Textbook<RUniforms> book(source);
  const auto repeat = [&](const auto& one_draw) {
    for (size_t i = 0; i < n; ++i) {
      source.set_progress(i, n);
      out[i] = one_draw();
    }
    return book.proposals();
  };
  const double scale = p.empty() ? 1 : R_pow(p[0], -1);
  if (method == "exponential") return repeat([&] { return book.exponential(p[0]); });
  if (method == "beta") return repeat([&] { return book.beta(p[0], p[1]); });
  if (method == "normal") return repeat([&] { return book.normal(p[0], scale); });
  if (method == "laplace") return repeat([&] { return book.laplace(scale); });
  if (method == "cauchy") return repeat([&] { return book.cauchy(); });
  if (method == "rayleigh") return repeat([&] { return book.rayleigh(); });
  if (method == "weibull") return repeat([&] { return book.weibull(p[0], p[1]); });
  if (method == "triangular") return repeat([&] { return book.triangular(p[0], p[1], p[2]); });
  if (method == "box_muller") return repeat([&] { return book.box_muller(p[0], p[1]); });
  if (method == "gamma") return repeat([&] { return book.gamma(p[0], p[1]); });
  if (method == "discrete") return repeat([&] { return book.discrete(p); });
  if (method == "arrivals") return repeat([&] { return book.arrivals(p[0]); });
  if (method == "binomial") {
    return repeat([&] { return book.binomial(static_cast<size_t>(p[0]), p[1]); });
  }
  if (method != "order") throw Error("argument", "There is no lecture method " + method + ".");
  Doubles uniforms(static_cast<size_t>(p[1]));
  return repeat([&] { return book.order_statistic(static_cast<size_t>(p[0]), uniforms); });
}

}  // namespace
}  // namespace variate

using namespace variate;

SEXP cpp_lecture(std::string method, double n, Rcpp::NumericVector parameters) {
  return guarded([&] {
    const Rcpp::NumericVector draws = allocate_result(REALSXP, static_cast<size_t>(n));
    const double count = run_lecture(method, to_doubles(parameters), REAL(draws), size_of(draws));
    return Rcpp::List::create(Rcpp::Named("X") = draws, Rcpp::Named("count") = count);
  });
}
