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
