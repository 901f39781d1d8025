// Dense factorisations and triangular solves. Armadillo is slow to compile, so it stays in this
// file, whose entry points report failure by value and leave the messages to R.
#define ARMA_WARN_LEVEL 0
#define ARMA_DONT_USE_OPENMP
#include <RcppArmadillo.h>

namespace {

arma::mat view(Rcpp::NumericMatrix& x) {
  return {x.begin(), static_cast<arma::uword>(x.nrow()), static_cast<arma::uword>(x.ncol()), false,
          true};
}

}  // namespace

// R with R'R = x, or NULL unless x is positive definite with R's condition number under 1 /
// `least`.
// [[Rcpp::export(rng = false)]]
SEXP cpp_cholesky(Rcpp::NumericMatrix x, double least) {
  arma::mat upper;
  if (!arma::chol(upper, view(x)) || !(arma::rcond(arma::trimatu(upper)) >= least))
    return R_NilValue;
  return Rcpp::wrap(upper);
}

// The symmetric square root, which does not depend on the choice of eigenvectors. Eigenvalues at
// rounding level count as zero, so that draws obey a singular law's constraints to full precision.
// [[Rcpp::export(rng = false)]]
SEXP cpp_symmetric_root(Rcpp::NumericMatrix x) {
  arma::vec values;
  arma::mat vectors;
  if (!arma::eig_sym(values, vectors, view(x))) return R_NilValue;
  const double rounding = 8 * arma::datum::eps * x.nrow() * values.max();
  arma::vec kept = values;
  kept.elem(arma::find(values <= rounding)).zeros();
  const arma::mat root = vectors * arma::diagmat(arma::sqrt(kept)) * vectors.t();
  return Rcpp::List::create(Rcpp::Named("root") = root,
                            Rcpp::Named("least") = values.min() / values.max(),
                            Rcpp::Named("log_det") = arma::accu(arma::log(kept)) / 2);
}

// Solves R'z = b, or if `twice` R'R z = b, for upper triangular R.
// [[Rcpp::export(rng = false)]]
SEXP cpp_solve_triangular(Rcpp::NumericMatrix upper, Rcpp::NumericMatrix b, bool twice) {
  const arma::mat factor = view(upper);
  arma::mat z = arma::solve(arma::trimatl(factor.t()), view(b), arma::solve_opts::fast);
  if (twice) z = arma::solve(arma::trimatu(factor), z, arma::solve_opts::fast);
  return Rcpp::wrap(z);
}
