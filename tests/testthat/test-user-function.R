test_that("code as typed gives the same sampler as clean code", {
  data <- c(1, 2, 3)
  likelihood <- function(mu) prod(dnorm(data, mu))
  clean <- sampler_density(function(mu) dnorm(mu, 1.5, 0.5))
  typed <- list(
    function(mu) dnorm(mu) * prod(dnorm(data, mu)), function(mu) dnorm(mu) * likelihood(mu),
    function(mu) dnorm(mu) * Reduce(`*`, dnorm(data, mu)),
    function(mu) dnorm(mu[1], 1.5, 0.5) + 0 * mu,
    function(mu) rowSums(sapply(1:2, function(k) dnorm(mu, 1.5, 0.5))),
    function(mu) matrix(dnorm(mu, 1.5, 0.5))
  )
  for (f in typed) {
    expect_equal(
      qsampler(ppoints(50), sampler_density(f)), qsampler(ppoints(50), clean), tolerance = 1e-8
    )
  }
})

test_that("a function that is right for some batches only is called point by point", {
  # Right for any batch of negative numbers, which the scan meets first.
  sly <- function(x) dnorm(x) * ifelse(x[length(x)] > 1, 3, 1)
  s <- sampler_density(sly)
  expect_equal(psampler(1, s), pnorm(1) / (pnorm(1) + 3 * pnorm(-1)), tolerance = 1e-9)
})

test_that("vectorised functions are called in batches", {
  seen <- rlang::env(calls = 0)
  s <- sampler_density(function(x) {
    seen$calls <- seen$calls + 1
    dnorm(x)
  })
  expect_lt(seen$calls, summary(s)$evaluations / 200)
  seen$calls <- 0
  s(1e5)
  expect_equal(seen$calls, 0)
})

test_that("the user's error arrives with its message and class", {
  failing <- function(x) rlang::abort("the {data} are missing", class = "my_error")
  expect_refusal(sampler_density(failing), "user_function", "the \\{data\\} are missing")
  expect_error(sampler_cdf(failing), class = "my_error")
  late <- sampler_quantile(function(p) if (any(p > 1 - 5e-5 & p < 1 - 2e-5)) stop("too far") else p)
  expect_refusal(seeded(late(1e6)), "user_function", "too far")
})

test_that("random values and wrong types are refused", {
  expect_refusal(sampler_density(function(x) dnorm(x) * runif(length(x))), "not_deterministic")
  expect_refusal(sampler_density(function(x) dnorm(x + rnorm(1, 0, 1e-6))), "not_deterministic")
  expect_refusal(sampler_density(function(x) "a"), "bad_return")
  expect_refusal(sampler_density(function(x) if (x > 0) exp(-x)), "bad_return", "NULL")
  expect_refusal(sampler_density(function(x) dnorm(x, c(0, 5))), "bad_return")
})

test_that("a function that draws random numbers of its own does not disturb the draws", {
  meddling <- function(f) {
    function(x) {
      sampler_normal()(3) + runif(1)
      f(x)
    }
  }
  for (build in list(
    function(wrap) sampler_quantile(wrap(qnorm)),
    function(wrap) sampler_reject(wrap(dnorm), sampler_cauchy())
  )) {
    noisy <- build(meddling)
    plain <- build(identity)
    expect_identical(seeded(noisy(5e4)), seeded(plain(5e4)))
  }
})
