test_that("continuous CDFs are inverted to the tolerance", {
  laws <- list(
    known_law(pnorm), known_law(function(x) 0.5 + atan(x) / pi),
    known_law(function(x) exp(x) / (1 + exp(x))),
    known_law(function(x) 1 - exp(-x), lower = 0),
    known_law(function(x) 3 * x^2 - 2 * x^3, lower = 0, upper = 1),
    known_law(function(x) pgamma(x, 0.05)), known_law(function(x) pbeta(x, 2, 0.2)),
    known_law(function(x) pt(x, 0.5)),
    known_law(function(x) pnorm(x, 1e9, 1e-3)), known_law(weighted_sum(punif, 1, c(0, 5), c(1, 6))),
    known_law(Vectorize(function(x) if (x < 0) 0 else min(1, x^2)))
  )
  for (i in seq_along(laws)) {
    s <- expect_no_warning(do.call(sampler_cdf, c(laws[[i]]$cdf, laws[[i]]$args)))
    expect_lte(
      measure_u_error(function(u) qsampler(u, s), laws[[i]]$cdf), summary(s)$u_error,
      label = paste("law", i)
    )
  }
  expect_law(sampler_cdf(pgamma, shape = 2), function(x) pgamma(x, 2))
  x <- seeded(sampler_cdf(laws[[10]]$cdf)(1e5))
  expect_false(any(x > 1 & x < 5))
})

test_that("a lower.tail argument carries the upper tail", {
  s <- sampler_cdf(pnorm)
  p <- 10^-(5:15)
  expect_relative(
    c(pnorm(qsampler(p, s)), pnorm(-qsampler(p, s, lower.tail = FALSE))), c(p, p), 1e-3
  )
})

test_that("atoms are exact", {
  for (s in list(
    sampler_cdf(function(x) ifelse(x < 0, 0, 0.3 + 0.7 * pexp(x))),
    sampler_cdf(function(x) 1 - 0.7 * exp(-x), lower = 0),
    sampler_cdf(function(x) 0.3 * (x > 0) + 0.7 * pexp(x))
  )) {
    expect_rate(seeded(s(1e5)) == 0, 0.3)
    expect_identical(qsampler(c(0.1, 0.3), s), c(0, 0))
  }
  s <- sampler_cdf(function(x) 0.5 * pnorm(x) + 0.2 * (x >= pi / 7) + 0.3 * ppois(x, 2))
  x <- seeded(s(1e5))
  expect_rate(x == pi / 7, 0.2)
  expect_rate(x == round(x), 0.3)
})

test_that("laws on the integers give integers, however many atoms they have", {
  for (cdf in list(
    function(x) ppois(x, 3), function(x) ppois(x, 1e6), function(x) pbinom(x + 9, 20, 0.5),
    function(x) pgeom(x, 1e-6),
    function(x) 1 - 1 / floor(pmax(x, 0) + 1)^2
  )) {
    s <- expect_no_warning(sampler_cdf(cdf))
    expect_type(seeded(s(1000)), "integer")
    expect_count_law(s, cdf)
  }
  expect_count_law(sampler_cdf(pbinom, size = 1e10, prob = 0.5), function(k) pbinom(k, 1e10, 0.5))
  expect_equal(qsampler(ppois(0:9, 3), sampler_cdf(ppois, lambda = 3)), 0:9)
})

test_that("a narrow continuous part among integers is not rounded", {
  s <- sampler_cdf(function(x) (ppois(x, 3) + pnorm(x, 1234567.3, 2)) / 2)
  x <- seeded(s(1e4))
  expect_identical(x == round(x), x < 1000)
})

test_that("an ecdf() returns its own data", {
  data <- datasets::faithful$eruptions
  wrapped <- function(x) ecdf(data)(x)
  for (s in list(sampler_cdf(ecdf(data)), sampler_cdf(wrapped))) {
    expect_setequal(seeded(s(1e5)), data)
    expect_law(s, wrapped, function(x) wrapped(x - 1e-9))
    expect_identical(qsampler(1:272 / 272, s), sort(data))
  }
})

test_that("what is not a CDF is refused", {
  expect_refusal(sampler_cdf(dnorm), "decreasing")
  expect_refusal(sampler_cdf(function(x) pnorm(-x)), "decreasing")
  expect_refusal(sampler_cdf(function(x) pnorm(x) - 0.01 * (abs(x - 1) < 1e-3)), "decreasing")
  expect_refusal(sampler_cdf(function(x) 0.9 * pnorm(x)), "not_cdf", "0.9")
  expect_refusal(sampler_cdf(function(x) 0.1 + 0.9 * pnorm(x)), "not_cdf", "0.1")
  expect_refusal(sampler_cdf(function(x) 1 - exp(-x)), "not_cdf", "`lower`")
  expect_refusal(sampler_cdf(function(x) ifelse(abs(x) < 0.5, NaN, pnorm(x))), "not_cdf", "NaN")
  expect_refusal(sampler_cdf(pnorm, lower = 0), "not_cdf", "sampler_truncated")
  expect_refusal(sampler_cdf(stepfun(1:3, c(0, 0.6, 0.4, 1))), "decreasing")
})

test_that("an ecdf() may have infinite points", {
  expect_setequal(seeded(sampler_cdf(ecdf(c(-Inf, 1, Inf)))(100)), c(-Inf, 1, Inf))
})
