test_that("a parameter whose name starts one of ours reaches the user's function", {
  expect_equal(dsampler(1, sampler_pmf(dgeom, p = 0.3)), dgeom(1, 0.3))
  at_two <- list(
    sampler_density(function(x, d) dnorm(x, d), d = 2),
    sampler_density(d = 2, log_density = function(x, d) -(x - d)^2 / 2),
    sampler_cdf(function(x, c) pnorm(x, c), c = 2),
    sampler_quantile(function(u, q) qnorm(u, q), q = 2),
    sampler_reject(function(x, p, d) dnorm(x, p * d), sampler_cauchy(), p = 1, d = 2),
    (function(...) sampler_density(...))(function(x, d) dnorm(x, d), d = 2)
  )
  for (s in at_two) expect_equal(qsampler(0.5, s), 2, tolerance = 1e-8)
  custom <- sampler_custom(function(n, r, d) rep(r + d, n), r = 1, d = 2)
  expect_identical(custom(2), c(3, 3))
})

test_that("an abbreviation of our own argument still works", {
  expect_equal(psampler(1, sampler_density(dens = dnorm)), pnorm(1), tolerance = 1e-9)
})

test_that("print() shows what was bound through the dots", {
  expect_output(print(sampler_density(dnorm, 0, 1)), "mean = 0, sd = 1")
  expect_output(print(sampler_cdf(pexp, rate = 3)), "rate = 3")
})

test_that("a beginner's slip is answered with the corrected call", {
  expect_refusal(sampler_density(function(x) x^2, 0, 1), "argument", "lower = 0, upper = 1")
  expect_refusal(sampler_reject(dnorm, sampler_cauchy(), c = 2), "argument", "M = 2")
  expect_refusal(sampler_reject(function(x) x, sampler_uniform(), 2), "argument", "M = 2")
  expect_warning(sampler_reject(dnorm, sampler_cauchy(), 2), "M = 2")
  unit <- sampler_uniform()
  expect_warning(sampler_reject(dbeta, unit, shape1 = 2, shape2 = 5, 2.5), "ncp = 2.5.*M = 2.5")
  expect_warning(sampler_reject(dbeta, unit, 2, 5, 2.5), "M = 2.5")
  expect_warning(sampler_reject(dnorm, sampler_cauchy(), m = 2), "mean = 2.*M = 2")
  expect_no_warning(sampler_reject(dbeta, unit, 2, 5))
  expect_no_warning(sampler_reject(function(x, m = 1) dnorm(x, m), sampler_cauchy(), m = 2))
  expect_refusal(sampler_reject(unit, dunif), "argument", "target comes first")
  expect_refusal(sampler_reject(dunif(0.5), unit), "argument", "function\\(x\\)")
  expect_warning(sampler_quantile(pexp, rate = 4), "quantile = qexp")
  expect_refusal(sampler_density(function(x, rate) dexp(x, rate)), "user_function", "rate = ")
  for (proposal in list(runif, dunif, "runif")) {
    expect_refusal(sampler_reject(dunif, proposal), "argument", "proposal = sampler_uniform\\(\\)")
  }
  expect_refusal(mc_integrate(identity, rexp, 10), "argument", "sampler = sampler_exponential")
  expect_refusal(sampler_reject(dnorm, rlogis), "argument", "sampler_.*logis")
  expect_refusal(sampler_reject(dnorm, sampler_cauchy), "argument", "sampler_cauchy\\(\\)")
  expect_refusal(sampler_reject(dnorm, function(n) rt(n, 2)), "argument", "sampler_custom")
  expect_refusal(sampler_reject(dnorm, runif(5)), "argument", "not draws")
  expect_refusal(sampler_gamma(), "argument", "sampler_gamma\\(shape = <value>\\)")
})

test_that("an argument that both the constructor and the function take draws a warning", {
  box <- function(x, lower = 0, upper = 1) dunif(x, lower, upper)
  expect_warning(sampler_density(box, upper = 5), "`upper`", class = "variate_warning_argument")
  scaled <- function(x, M = 1) dbeta(x, M, 1)
  expect_warning(
    sampler_reject(scaled, sampler_uniform(), M = 3), "`M`", class = "variate_warning_argument"
  )
  expect_no_warning(sampler_density(box))
  expect_no_warning(sampler_density(function(x) box(x, upper = 5), upper = 5))
  expect_refusal(sampler_density(function(x, lower) dexp(x - lower)), "user_function", "Wrap")
})
