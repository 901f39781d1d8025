test_that("the band is the sample's CDF plus or minus the DKW margin", {
  x <- seeded(rnorm(200))
  plot <- plot_ecdf(x, pnorm, sd = 2, level = 0.9)
  band <- layers_of(plot, "GeomRibbon")[[1]]
  expect_equal(band$ymax, pmin(1, ecdf(x)(band$x) + sqrt(log(20) / 400)))
  lines <- layers_of(plot, "GeomLine")[[1]]
  expect_equal(lines$y, ifelse(lines$colour == "red", pnorm(lines$x, sd = 2), ecdf(x)(lines$x)))
})
