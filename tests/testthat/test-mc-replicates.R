unit <- sampler_uniform()

test_that("each design has far less error where it should", {
  product <- function(x) Reduce(`*`, lapply(1:8, function(j) 1 + (x[, j] - 0.5) / j))
  errors <- vapply(c("random", "antithetic", "lhs", "sobol"), FUN.VALUE = 0, function(method) {
    fit <- seeded(mc_integrate(product, n = 2^16, lower = rep(0, 8), upper = 1, method = method))
    expect_estimate(fit$estimate, fit$se, 1)
    fit$se
  })
  expect_true(all(errors[1] / errors[-1] > c(2.5, 3, 100)))
})

test_that("the standard error is the spread of the estimates", {
  plane <- sampler_mvnormal(sigma = diag(2))
  for (method in c("sobol", "lhs", "antithetic")) {
    covers <- seeded(replicate(100, {
      fit <- mc_importance(
        function(x) x[, 1]^2, function(x) exp(-rowSums(x^2)), plane, 512,
        normalised = FALSE, method = method
      )
      abs(fit$estimate - 0.5) < qt(0.75, fit$replicates - 1) * fit$se
    }))
    expect_rate(covers, 0.5)
  }
})

test_that("a step that every replicate passes on the same side is in the error", {
  edge <- 0.5 + 1e-5
  fit <- seeded(mc_integrate(function(x) cbind(x > edge, 1e-4 * x + (x > edge)), unit, 4096,
                             method = "sobol"))
  expect_true(all(abs(fit$estimate - (1 - edge + c(0, 5e-5))) < fit$se))
  expect_lt(seeded(mc_integrate(identity, unit, 2^18, method = "sobol"))$se, 2e-7)
})

test_that("replicates use nearly all of n, and their path doubles", {
  for (method in c("sobol", "lhs", "antithetic")) {
    for (n in c(37, 1000, 12347)) {
      fit <- seeded(mc_integrate(exp, unit, n, method = method))
      expect_true(fit$n <= n && fit$n >= 0.968 * n && fit$n %% fit$replicates == 0)
    }
  }
  fit <- seeded(mc_integrate(exp, unit, 2^16, method = "sobol"))
  expect_equal(vapply(fit$path, `[[`, 0, "n"), 2^(5:16))
  expect_equal(diff(c(confint(fit))), 2 * qt(0.975, 31) * fit$se)
  expect_refusal(mc_integrate(exp, unit, 3, method = "antithetic"), "argument", "at least 4")
  expect_refusal(mc_integrate(exp, sampler_custom(runif), 99, method = "lhs"), "method", "quantile")
})

test_that("the convergence plot ends at the interval, and notes a warning", {
  fit <- seeded(mc_integrate(exp, unit, 4096, method = "sobol"))
  band <- layers_of(ggplot2::autoplot(fit), "GeomRibbon")[[1]]
  expect_equal(unlist(band[nrow(band), c("ymin", "ymax")], use.names = FALSE), c(confint(fit)))
  fit <- suppressWarnings(seeded(mc_integrate(function(x) 1 / x, unit, 4096, method = "sobol")))
  expect_match(caption_of(ggplot2::autoplot(fit)), "warning")
})

test_that("antithetic pairs that cancel except in a tail have that tail in their error", {
  normal <- sampler_normal()
  plane <- sampler_mvnormal(sigma = diag(2))
  run <- function(h, sampler, ...) {
    expect_no_warning(seeded(mc_integrate(h, sampler, ..., method = "antithetic")))
  }
  covers <- function(truth, ...) {
    fit <- run(...)
    expect_estimate(fit$estimate, fit$se, truth)
    expect_lt(fit$se, 0.005)
  }
  beyond <- function(a) dnorm(a) - a * pnorm(-a)
  covers(4 + 2 * beyond(4), abs, sampler_normal(4), 4096)
  covers(10 * pnorm(-4.5), function(x) x + 10 * (x > 4.5), normal, 4096)
  covers(-beyond(4.5), function(x) x[, 1] + pmin(x[, 2], 4.5), plane, 4096)
  covers(10 * pnorm(-4), function(x) x + 10 * (x > 4), normal, tol = 2e-4)
  expect_lt(run(identity, normal, 4096)$se, 1e-6)
  expect_lt(run(rowSums, plane, 4096)$se, 1e-6)
})
