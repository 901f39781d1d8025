curves_of <- function(plot) {
  lines <- layers_of(plot, "GeomLine")[[1]]
  list(simulated = lines[lines$colour == "black", ], actual = lines[lines$colour == "red", ])
}

# The largest gap between the two curves, as a share of the true peak.
misfit <- function(plot) {
  curves <- curves_of(plot)
  max(abs(curves$simulated$y - curves$actual$y)) / max(curves$actual$y)
}

test_that("the lecture's figure has its lines, legend and title", {
  plot <- plot_density(seeded(r.myexp(1e5, 4)), dexp, rate = 4)
  curves <- curves_of(plot)
  expect_equal(curves$actual$y, dexp(curves$actual$x, 4))
  expect_identical(
    c(unique(curves$simulated$linetype), unique(curves$actual$linetype)), c("solid", "dotted")
  )
  expect_identical(plot$labels$title, "Exponential distribution (rate = 4)")
  expect_equal(
    c(ggplot2::ggplot_build(plot)$plot$scales$get_scales("colour")$get_labels()),
    c("Simulated pdf", "Actual pdf")
  )
  expect_lt(misfit(plot), 0.1)
  expect_gt(misfit(plot_density(seeded(r.myexp(1e5, 2)), dexp, rate = 4)), 0.4)
})

test_that("heavy tails, poles and distant modes stay readable", {
  cauchy <- plot_density(seeded(rcauchy(1e5)), sampler_cauchy())
  expect_lt(max(abs(curves_of(cauchy)$actual$x)), 20)
  expect_lt(misfit(cauchy), 0.1)
  expect_match(cauchy$labels$caption, "outside")
  modes <- sampler_mixture(list(sampler_normal(), sampler_normal(1e4, 2)), c(9, 1))
  apart <- seeded(ggplot2::autoplot(modes, 1e5))
  expect_equal(nlevels(curves_of(apart)$actual$PANEL), 2)
  expect_lt(misfit(apart), 0.1)
  pole <- plot_density(seeded(rgamma(1e5, 0.3)), dgamma, shape = 0.3)
  bars <- layers_of(pole, "GeomCol")[[1]]
  expect_lt(
    max(abs(bars$y * (bars$xmax - bars$xmin) - (pgamma(bars$xmax, 0.3) - pgamma(bars$xmin, 0.3)))),
    0.01
  )
  expect_lt(pole$coordinates$limits$y[2], max(curves_of(pole)$actual$y) / 3)
})

test_that("counts and labels get bars against points", {
  x <- seeded(rpois(1000, 3))
  plot <- plot_density(x, dpois, lambda = 3)
  bars <- layers_of(plot, "GeomCol")[[1]]
  expect_equal(bars$y, tabulate(x + 1) / 1000)
  expect_equal(layers_of(plot, "GeomPoint")[[1]]$y, dpois(bars$x, 3))
  wide <- seeded(ggplot2::autoplot(sampler_poisson(1e6), 1e5))
  expect_equal(
    layers_of(wide, "GeomCol")[[1]]$y * 1e6, layers_of(wide, "GeomPoint")[[1]]$y * 1e6,
    tolerance = 0.05
  )
  labels <- plot_density(c("b", "a", "b", "b"), sampler_discrete(c("a", "b"), 2:3))
  expect_equal(
    c(layers_of(labels, "GeomCol")[[1]]$y, layers_of(labels, "GeomPoint")[[1]]$y),
    c(0.25, 0.75, 0.4, 0.6)
  )
})

test_that("two dimensions get contours at the same heights", {
  lines <- layers_of(
    seeded(ggplot2::autoplot(sampler_mvnormal(c(0, 10), diag(c(1, 4))), 1e5)), "GeomContour"
  )[[1]]
  height <- dnorm(lines$x) * dnorm(lines$y, 10, 2)
  expect_relative(height[lines$colour == "red"], lines$level[lines$colour == "red"], 0.02)
  expect_equal(
    height[lines$colour == "black"] * 100, lines$level[lines$colour == "black"] * 100,
    tolerance = 0.1
  )
})
