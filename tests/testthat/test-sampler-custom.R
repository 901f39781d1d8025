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
