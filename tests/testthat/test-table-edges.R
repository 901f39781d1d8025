edges_of <- function(tabulate, ...) as.data.frame(tabulate(...)$edges)

density_edges <- function(f, lower = -Inf, upper = Inf, lattice = FALSE, is_log = FALSE) {
  edges_of(variate:::cpp_tabulate_density, f, is_log, lower, upper, lattice, numeric(), 1e-10)
}

cdf_edges <- function(f, lower = -Inf, upper = Inf) {
  edges_of(variate:::cpp_tabulate_cdf, f, NULL, lower, upper, 1e-10)
}

test_that("a table lists where its density stops abruptly", {
  edges <- density_edges(function(x) 5^pmin(x, 171) / gamma(pmin(x, 170) + 1)^0.3 * (x < 171), 0,
                         lattice = TRUE)
  expect_identical(c(edges$inner, edges$outer), c(170, 171))

  holed <- function(x) dnorm(x) * (x < 1 | x >= 2)
  edges <- density_edges(holed)
  expect_identical(edges$inner, c(1 - 2^-53, 2))
  expect_identical(edges$outer, c(1, 2 - 2^-52))
  median <- qnorm((1 - pnorm(2) + pnorm(1)) / 2)
  expect_relative(edges$share, dnorm(1:2) / (2 * pnorm(median)) * (1:2 - median), 0.01)
  expect_identical(density_edges(function(x) log(holed(x)), is_log = TRUE)$inner, edges$inner)

  expect_identical(nrow(density_edges(dnorm)), 0L)
  expect_identical(nrow(density_edges(dunif, 0, 1)), 0L)
  comb <- density_edges(function(x) dnorm(x) * (sin(20 * x) > 0.5), -5, 5)
  expect_identical(nrow(comb), 16L)
  expect_false(is.unsorted(rev(comb$share)))
})

test_that("a table lists the atoms that end its CDF", {
  edges <- cdf_edges(function(x) pbinom(x, 3, 0.6))
  expect_equal(edges, data.frame(inner = c(2, 0), outer = c(3, -1), share = c(0.6, 0.4)^3))
  capped <- function(x) ifelse(x < 2, pexp(x), 1)
  expect_identical(unlist(cdf_edges(capped)[1:2]), c(inner = 2 - 2^-52, outer = 2))
  expect_identical(nrow(cdf_edges(capped, 0, 2)), 0L)
  expect_identical(nrow(cdf_edges(pnorm)), 0L)
})
