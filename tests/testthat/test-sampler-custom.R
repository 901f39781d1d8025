test_that("a custom sampler is its generator", {
  s <- sampler_custom(rgamma, dgamma, shape = 2)
  expect_identical(seeded(s(100)), seeded(rgamma(100, 2)))
  expect_equal(dsampler(1e4, s, log = TRUE), dgamma(1e4, 2, log = TRUE))
  pairs <- sampler_custom(function(n) drop(cbind(a = rnorm(n), b = runif(n))))
  expect_identical(dimnames(pairs(1)), list(NULL, c("a", "b")))
})

test_that("a faulty generator is refused", {
  expect_refusal(sampler_custom(function(n) rnorm(1)), "bad_return")
  expect_refusal(sampler_custom(function(n) rep(NaN, n)), "not_finite")
  expect_refusal(sampler_custom(rnorm, dexp), "mismatch")
  expect_refusal(sampler_custom(function(n) rnorm(min(n, 1000)))(2000), "bad_return")
})

test_that("a formula that goes on past the draws does not hide the target's mass", {
  exponential <- sampler_custom(rexp, function(x) exp(-x))
  expect_identical(summary(exponential)$support, c(0, Inf))
  expect_refusal(sampler_reject(dnorm, exponential), "support")
  flat <- sampler_custom(runif, function(x) 1)
  expect_equal(
    summary(sampler_reject(function(x) 6 * x * (1 - x), flat))$acceptance, 1 / 1.5, tolerance = 0.01
  )
  expect_equal(
    summary(sampler_custom(function(n) runif(n, 0, pi), function(x) 1))$support, c(0, pi),
    tolerance = 0.02
  )
  expect_equal(
    summary(sampler_custom(function(n) sample(6, n, TRUE), function(k) 1))$support, c(1, 6)
  )
  for (s in list(
    sampler_custom(rcauchy, dcauchy), sampler_custom(rbeta, dbeta, 0.2, 0.2),
    sampler_custom(rpois, dpois, 0.1)
  )) {
    expect_identical(summary(s)$support, c(-Inf, Inf))
  }
})
