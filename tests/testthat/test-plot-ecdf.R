test_that("the band is the sample's CDF plus or minus the DKW margin", {
  x <- seeded(rnorm(200))
  plot <- plot_ecdf(x, pnorm, sd = 2, level = 0.9)
  band <- layers_of(plot, "GeomRibbon")[[1]]
  expect_equal(band$ymax, pmin(1, ecdf(x)(band$x) + sqrt(log(20) / 400)))
  lines <- layers_of(plot, "GeomLine")[[1]]
  expect_equal(lines$y, ifelse(lines$colour == "red", pnorm(lines$x, sd = 2), ecdf(x)(lines$x)))
})

test_that("the range shows a missed mode, and the caption counts infinite draws", {
  plot <- plot_ecdf(qnorm(ppoints(200)), function(x) 0.8 * pnorm(x) + 0.2 * pnorm(x, 20))
  expect_gt(max(layers_of(plot, "GeomLine")[[1]]$x), 20)
  cured <- plot_ecdf(q_cured(ppoints(200)), p_cured)
  expect_equal(max(layers_of(cured, "GeomLine")[[1]]$y), 0.7)
  expect_match(caption_of(cured), "60 of the 200 draws are infinite")
})
