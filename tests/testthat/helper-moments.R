gamma_moments <- function(shape) c(shape, shape, 2 / sqrt(shape), 6 / shape)

# The first few moments, each to seven digits, or else the same Inf or NaN.
expect_moments <- function(sampler, truth, tolerance = 1e-7) {
  label <- deparse1(substitute(sampler))
  found <- unname(testthat::expect_no_warning(moments(sampler)))[seq_along(truth)]
  finite <- is.finite(truth)
  testthat::expect_identical(paste(found[!finite]), paste(truth[!finite]), label = label)
  errors <- abs(found - truth)[finite] / ifelse(truth == 0, 1, abs(truth))[finite]
  testthat::expect_lt(max(0, errors), tolerance, label = label)
}

# The density, both tails of the CDF and the quantiles agree with functions like base R's.
expect_dpq <- function(sampler, d, p, q, tolerance = 1e-9) {
  u <- c(1e-5, 0.02, 0.31, 0.5, 0.83, 0.999)
  x <- q(u)
  same <- function(found, truth) {
    testthat::expect_lt(max(abs(found - truth) / pmax(abs(truth), 1e-3)), tolerance)
  }
  same(dsampler(x, sampler), d(x))
  same(psampler(x, sampler), p(x))
  same(exp(psampler(x, sampler, lower.tail = FALSE, log.p = TRUE)), 1 - p(x))
  same(qsampler(u, sampler), x)
  same(qsampler(log1p(-u), sampler, lower.tail = FALSE, log.p = TRUE), x)
  for (f in c(dsampler, psampler, qsampler)) {
    testthat::expect_identical(is.na(f(c(NA, 0.5), sampler)), c(TRUE, FALSE))
    testthat::expect_identical(f(numeric(), sampler), numeric())
  }
}
