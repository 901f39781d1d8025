test_that("a quantile function gives its law", {
  expect_law(sampler_quantile(qgamma, shape = 2), function(x) pgamma(x, 2))
  expect_count_law(sampler_quantile(qpois, lambda = 3), function(k) ppois(k, 3))
  expect_law(
    sampler_quantile(function(p) if (p < 0.5) p else 2 * p - 0.5),
    function(x) pmin(x, (x + 0.5) / 2), n = 2e4
  )
  expect_equal(qsampler(1e-20, sampler_quantile(qnorm), lower.tail = FALSE), -qnorm(1e-20))
})

test_that("what is not a quantile function is refused", {
  expect_refusal(sampler_quantile(function(p) sin(5 * p)), "decreasing")
  expect_refusal(sampler_quantile(function(p) log(p - 0.5)), "not_finite")
  rare <- sampler_quantile(function(p) ifelse(abs(p - 0.3) < 1e-4, NaN, p))
  expect_refusal(seeded(rare(1e6)), "not_finite", "p = 0.[23]")
})
