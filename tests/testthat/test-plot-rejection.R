s <- sampler_reject(function(x) dbeta(x, 2, 5), sampler_uniform(), M = 2.4576)

test_that("kept points lie under the target, and marks give the lecture's chances", {
  plot <- seeded(plot_rejection(s, 100, at = c(0.25, 0.5, 0.9)))
  points <- do.call(rbind, layers_of(plot, "GeomPoint"))
  expect_identical(points$shape == 16, points$y <= dbeta(points$x, 2, 5))
  expect_equal(sum(points$shape == 16), 100)
  lines <- layers_of(plot, "GeomLine")[[1]]
  expect_equal(lines$y, ifelse(lines$colour == "red", 2.4576, dbeta(lines$x, 2, 5)))
  expect_identical(layers_of(plot, "GeomLabel")[[1]]$label, c("0.9656", "0.3815", "0.0011"))
})

test_that("trials are set against the geometric law", {
  plot <- seeded(plot_trials(s, 2e4))
  theory <- layers_of(plot, "GeomPoint")[[1]]
  expect_equal(theory$y, dgeom(theory$x - 1, 1 / 2.4576))
  expect_lt(max(abs(layers_of(plot, "GeomCol")[[1]]$y - theory$y)), 0.02)
})
