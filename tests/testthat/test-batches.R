test_that("long vectors are evaluated as base R evaluates them, with parameters recycled", {
  x <- seeded(runif(70001))
  shapes <- c(0.5, 2, 7)
  rates <- rev(x) + 1
  s <- sampler_gamma(shapes, rates)
  expect_identical(dsampler(x, s), dgamma(x, shapes, rates))
  expect_identical(psampler(x[1:11], s), pgamma(x[1:11], shapes, rates))
  expect_identical(qsampler(x, s), qgamma(x, shapes, rates))
  expect_identical(qsampler(x[1:600], sampler_beta(2, 3, 1)), qbeta(x[1:600], 2, 3, 1))
})

test_that("a batch of missing points does not decide the type of the rest", {
  x <- c(rep(NA, 40000), 0.25)
  samplers <- list(
    sampler_laplace(), sampler_density(dnorm), sampler_quantile(qnorm), sampler_discrete(1:4 / 8)
  )
  for (s in samplers) {
    expect_identical(qsampler(x, s), c(rep(NA, 40000), qsampler(0.25, s)))
  }
  table <- samplers[[2]]
  expect_equal(psampler(x, table, log.p = TRUE), pnorm(x, log.p = TRUE))
  expect_equal(dsampler(x, table), dnorm(x))
})

test_that("rows meet their own means and scales in every batch", {
  d <- 64
  x <- seeded(matrix(rnorm(9000 * d), ncol = d))
  means <- matrix(seq_len(7 * d) / 100, 7)
  rows <- rep_len(1:7, nrow(x))
  expected <- rowSums(dnorm(x, means[rows, ], rows, log = TRUE))
  expect_equal(dsampler(x, sampler_mvnormal(means, diag(d), scale = 1:7), TRUE), expected)
  expect_equal(
    dsampler(x, sampler_mvnormal(means, precision = diag(d), scale = 1:7), TRUE), expected
  )
})

test_that("long textbook samples keep their type and class", {
  labels <- factor(c("a", "b"))
  expect_identical(
    seeded(r.mydiscrete(7e4, labels, c(0.25, 0.75))), labels[1 + seeded(runif(7e4) > 0.25)]
  )
  expect_identical(seeded(r.mybinom(7e4, 1, 0.25)), as.integer(seeded(runif(7e4) <= 0.25)))
})
