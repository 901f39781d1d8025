test_that("uniforms are carried to their quantiles, along the true CDF", {
  u <- c(0.1, 0.45, 0.9)
  for (case in list(
    list(pexp, qexp(u), pexp), list(sampler_poisson(2), qpois(u, 2), function(x) ppois(x, 2))
  )) {
    plot <- plot_inversion(case[[1]], u = u)
    across <- layers_of(plot, "GeomSegment")[[1]]
    expect_equal(c(across$y, across$xend), c(u, case[[2]]))
    curve <- layers_of(plot, "GeomPath")[[1]]
    expect_equal(curve$y, case[[3]](curve$x))
  }
})

test_that("the path to an infinite draw leaves the frame, and is counted", {
  plot <- plot_inversion(sampler_discrete(c(1, 2, Inf), 1:3), u = c(0.1, 0.4, 0.9))
  paths <- layers_of(plot, "GeomSegment")
  expect_equal(list(paths[[1]]$xend, paths[[2]]$x), list(c(1, 2, Inf), c(1, 2)))
  expect_match(caption_of(plot), "1 of the 3 draws is infinite")
})

test_that("far random draws of a heavy tail do not flatten the curve", {
  plot <- seeded(plot_inversion(sampler_cauchy(), 1000))
  expect_lt(max(abs(layers_of(plot, "GeomPath")[[1]]$x)), 40)
  expect_match(caption_of(plot), "of the draws lie outside")
})
