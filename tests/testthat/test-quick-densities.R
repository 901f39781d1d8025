test_that("the closed forms agree with base R to twelve digits, at the edges too", {
  x <- c(-Inf, -1, 0, 5e-324, 10^seq(-300, 300, 0.25), 1:999 / 1000, 1 - 2^-(1:53), Inf, NA, NaN)
  expect_as_base <- function(name, ...) {
    quick <- function(log) variate:::quick_densities[[name]](x, ..., log = log)
    base <- function(log) get(name)(x, ..., log = log)
    # Base R's own logs lose digits once x or x / scale is not a normal double.
    usual <- is.finite(base(TRUE)) & abs(x) > 1e-290 & abs(x) < 1e290
    ends <- !is.finite(x) | x <= 0
    expect_lt(max((abs(quick(TRUE) - base(TRUE)) / pmax(abs(base(TRUE)) / 500, 1))[usual]), 1e-12)
    positive <- usual & base(FALSE) > 1e-300
    expect_relative(quick(FALSE)[positive], base(FALSE)[positive], 1e-12)
    expect_equal(quick(FALSE)[ends], base(FALSE)[ends])
  }
  for (shape in c(0.01, 0.5, 1, 2, 50)) {
    for (other in c(0.01, 1, 3, 50)) expect_as_base("dbeta", shape, other)
    for (rate in c(1e-6, 1, 1e6)) expect_as_base("dgamma", shape, rate)
    expect_as_base("dgamma", shape, scale = 2)
    expect_as_base("dt", shape)
  }
})

test_that("arguments that the closed forms do not cover go to base R", {
  x <- 1:6 / 7
  calls <- alist(
    dbeta(x, 2, 3, 1), dbeta(x, 2, 3, ncp = 1, log = TRUE), dbeta(0.3, x, 2), dbeta(x, 0, 1),
    dbeta(0:1, 1, 1), dgamma(x, 2, x), dgamma(x, 0), dgamma(x, 2, 1e9), dt(x, Inf), dt(x, 3, 1),
    dbeta(x, 1e6, 1e6, log = TRUE), dgamma(x, 1e6, 1e6, log = TRUE)
  )
  for (call in calls) expect_identical(eval(call, variate:::quick_densities), eval(call))
})

test_that("the target is still called on every proposal, and keeps its own definitions", {
  seen <- list2env(list(points = 0))
  s <- sampler_reject(function(x) {
    seen$points <- seen$points + length(x)
    dbeta(x, 2, 3)
  }, sampler_uniform())
  seen$points <- 0
  proposals <- nrow(seeded(rejection_trace(s, 1e4)))
  expect_gte(seen$points, proposals)
  exact <- sampler_reject(function(x) stats::dbeta(x, 2, 3), sampler_uniform())
  expect_identical(seeded(s(1e5)), seeded(exact(1e5)))

  dbeta <- function(x, a, b) 2 * x * (x > 0 & x < 1)
  expect_law(sampler_reject(function(x) dbeta(x, 2, 3), sampler_uniform()), function(x) x^2)
})

test_that("targets and proposals in closed form give the right law", {
  expect_law(
    sampler_reject(dbeta, sampler_beta(0.5, 2), shape1 = 2, shape2 = 3), function(x) pbeta(x, 2, 3)
  )
  in_logs <- function(x) dgamma(x, 3, 2, log = TRUE)
  expect_law(
    sampler_reject(log_density = in_logs, proposal = sampler_gamma(2)), function(x) pgamma(x, 3, 2)
  )
  expect_law(sampler_reject(function(x) dt(x, 7), sampler_t(2)), function(x) pt(x, 7))
})
