# Extracted from test-sampler-joint.R:156

# setup ------------------------------------------------------------------------
library(testthat)
test_env <- simulate_test_env(package = "variate", path = "..")
attach(test_env, warn.conflicts = FALSE)

# prequel ----------------------------------------------------------------------
coin <- function(p) sampler_binomial(1, p)
normal_correlation <- function(...) summary(sampler_joint(...))$normal_correlation[1, 2]
spearman_of <- function(r, p, q) {
  grades <- function(p) (c(0, p) + c(p, 1) - 1) / 2
  spread <- function(p) if (is.null(p)) sqrt(1 / 12) else sqrt(sum(diff(c(0, p, 1)) * grades(p)^2))
  second <- function(z) {
    if (is.null(q)) {
      return(pnorm(r * z / sqrt(2 - r^2)) - 0.5)
    }
    grades(q)[1] + c(pnorm(outer(r * z, qnorm(q), `-`) / sqrt(1 - r^2)) %*% diff(grades(q)))
  }
  edges <- c(-9, qnorm(p), 9)
  parts <- vapply(seq_along(grades(p)), function(i) {
    integrate(\(z) dnorm(z) * second(z), edges[i], edges[i + 1], rel.tol = 1e-9, abs.tol = 1e-14)$value
  }, 0)
  sum(grades(p) * parts) / (spread(p) * spread(q))
}

# test -------------------------------------------------------------------------
margins <- list(a = sampler_lognormal(), b = sampler_normal(1, 2))
s <- sampler_joint(margins, 6 / pi * asin(0.3))
x <- cbind(a = c(0.5, 3, 1e9, -1, NA), b = c(0, 2, -20, 0, 0))
expected <- dlnorm(x[, 1], log = TRUE) + dnorm(x[, 2], 1 + 1.2 * log(abs(x[, 1])), 1.6, TRUE)
expect_equal(dsampler(x[, 2:1], s, log = TRUE), expected)
expect_equal(mean(2 * s), c(a = 2 * exp(0.5), b = 2))
u <- plnorm(simulate(s, 64, 1, "lhs")[, "a"])
