test_that("a `log` argument is used only where it gives the log", {
  wrong_logs <- list(
    function(x, log = FALSE) 0.2 * dnorm(x, log = log), function(x, log = FALSE) dnorm(x),
    function(x, log = FALSE) if (log) stop("not written yet") else dnorm(x),
    function(x, log = FALSE) if (log) -x^2 / 2 else dnorm(x)
  )
  for (f in wrong_logs) {
    s <- sampler_density(f)
    expect_equal(dsampler(1:2, s, log = TRUE), dnorm(1:2, log = TRUE), tolerance = 1e-9)
    expect_equal(
      psampler(2, sampler_truncated(s, 1)), 1 - pnorm(-2) / pnorm(-1), tolerance = 1e-9
    )
  }
  sound <- sampler_density(function(x, log = FALSE) dnorm(x, log = log))
  expect_equal(dsampler(100, sound, log = TRUE), dnorm(100, log = TRUE))
})

test_that("so are `lower.tail` and `log.p`", {
  ignoring <- function(f) function(x, lower.tail = TRUE, log.p = FALSE) f(x)
  s <- sampler_cdf(ignoring(pnorm))
  expect_equal(psampler(1, s, FALSE, TRUE), pnorm(-1, log.p = TRUE), tolerance = 1e-9)
  expect_equal(qsampler(0.5, sampler_truncated(s, 1)), -qnorm(pnorm(-1) / 2), tolerance = 1e-8)
  expect_equal(qsampler(0.1, sampler_quantile(ignoring(qnorm)), lower.tail = FALSE), qnorm(0.9))
  expect_equal(qsampler(-1000, sampler_quantile(qnorm), log.p = TRUE), qnorm(-1000, log.p = TRUE))
})

test_that("`log = TRUE` among the arguments means a log, unless it is seen not to", {
  expect_equal(psampler(1, sampler_density(dnorm, log = TRUE)), pnorm(1), tolerance = 1e-9)
  lognormal_if <- function(x, log = FALSE) if (log) dlnorm(x) else dnorm(x)
  expect_warning(s <- sampler_density(lognormal_if, log = TRUE), class = "variate_warning_log")
  expect_equal(psampler(2, s), plnorm(2), tolerance = 1e-9)
})
