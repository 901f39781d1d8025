// [[Rcpp::depends(variate)]]
#include <Rcpp.h>
#include <variate.h>

#include <future>
#include <vector>

// One chain for normal data, with prior 1 / variance. It uses nothing of R, so any thread will do.
void run_chain(variate::Rng rng, const std::vector<double>& y, int sweeps, double* means) {
  const double n = static_cast<double>(y.size());
  double average = 0;
  for (const double value : y) average += value / n;
  double precision = 1;
  for (int i = 0; i < sweeps; ++i) {
    const double mean = rng.normal(average, 1 / std::sqrt(n * precision));
    double squares = 0;
    for (const double value : y) squares += (value - mean) * (value - mean);
    precision = rng.gamma(n / 2, squares / 2);  // Shape and rate.
    means[i] = mean;
  }
}

// [[Rcpp::export]]
Rcpp::NumericMatrix gibbs(const std::vector<double>& y, int sweeps, int chains) {
  const variate::Rng rng;
  Rcpp::NumericMatrix means(sweeps, chains);
  std::vector<std::future<void>> running(chains);
  for (int k = 0; k < chains; ++k) {
    running[k] =
        std::async(std::launch::async, run_chain, rng.split(k), y, sweeps, means.column(k).begin());
  }
  for (std::future<void>& chain : running) chain.get();  // Passes on a chain's exception.
  return means;
}

// [[Rcpp::export]]
Rcpp::NumericVector total_claims(SEXP claim_sizes, double claims_a_year, int years) {
  variate::Rng rng;
  const variate::Sampler size(claim_sizes);
  Rcpp::NumericVector totals(years);
  for (double& total : totals) {
    const long claims = std::lround(rng.poisson(claims_a_year));
    for (long i = 0; i < claims; ++i) total += size.draw(rng);
  }
  return totals;
}
