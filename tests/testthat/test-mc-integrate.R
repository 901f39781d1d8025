normal <- sampler_normal()

test_that("the estimate and its error are those of the whole sample", {
  source <- recorded(function(n) 1e9 + rexp(n))
  fit <- seeded(mc_integrate(identity, source$sampler, 70001))
  x <- source$last(70001)
  expect_relative(c(fit$estimate, fit$se, fit$n), c(mean(x), sd(x) / sqrt(70001), 70001), 1e-7)
  expect_equal(fit$estimate - 1e9, mean(x - 1e9), tolerance = 1e-5)
})

test_that("95% intervals cover 95% of the time", {
  covers <- seeded(replicate(600, {
    limits <- confint(mc_integrate(function(x) x^2, sampler_uniform(), 200))
    limits[1] < 1 / 3 && 1 / 3 < limits[2]
  }))
  expect_rate(covers, 0.95)
})

test_that("one sample serves many integrals, at any scale, however h is typed", {
  fit <- seeded(
    mc_integrate(
      function(x) cbind(tiny = 1e-200 * x^2, huge = 1e200 * x^2, below = x < 1), normal, 1e5
    )
  )
  expect_estimate(fit$estimate, fit$se, c(1e-200, 1e200, pnorm(1)))
  expect_relative(fit$se[[1]] * 1e200, fit$se[[2]] / 1e200, 1e-10)
  expect_named(as.data.frame(fit), c("term", "estimate", "se", "lower", "upper", "n"))
  expect_equal(
    c(confint(fit, "below", 0.5)), fit$estimate[[3]] + qnorm(c(0.25, 0.75)) * fit$se[[3]]
  )
  expect_output(print(fit), "100,000 draws")
  typed <- seeded(mc_integrate(function(x) c(a = max(x, 0), b = x), normal, 5000))
  expect_equal(
    typed[1:3], seeded(mc_integrate(function(x) cbind(a = pmax(x, 0), b = x), normal, 5000))[1:3]
  )
  fit <- seeded(mc_integrate(function(p) sum(p^2), sampler_mvnormal(sigma = diag(3)), 5000))
  expect_estimate(fit$estimate, fit$se, 3)
  fit <- seeded(mc_integrate(function(x) (x + rnorm(length(x)))^2, normal, 1e5))
  expect_estimate(fit$estimate, fit$se, 2)
})

test_that("a missed rare event is not reported as certain", {
  expect_warning(
    fit <- seeded(mc_integrate(function(x) x > 4, normal, 50)),
    class = "variate_warning_no_variation"
  )
  expect_equal(c(fit$estimate, confint(fit)[2]), c(0, 3 / 50))
})

test_that("values that are not finite are an error", {
  expect_refusal(mc_integrate(log, normal, 100), "not_finite", "NaN at x = -")
  expect_refusal(mc_integrate(identity, sampler_normal(1:2), 100), "argument", "vector parameters")
})
