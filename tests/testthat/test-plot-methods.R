test_that("every kind of sampler plots without a warning", {
  withr::local_pdf(NULL)
  for (s in sampler_zoo()) expect_s3_class(expect_no_warning(seeded(plot(s, 500))), "ggplot")
})

test_that("the convergence plot ends at the estimate", {
  fit <- seeded(mc_integrate(function(x) x^2, sampler_normal(), 1e5))
  band <- layers_of(ggplot2::autoplot(fit), "GeomRibbon")[[1]]
  expect_gt(nrow(band), 20)
  expect_equal(
    unlist(band[nrow(band), c("x", "ymin", "ymax")], use.names = FALSE), c(5, confint(fit))
  )
})
