#' @rdname families
#' @export
sampler_beta <- function(shape1, shape2, ncp = 0) {
  .Call(`_variate_cpp_family_sampler`, beta_form, list(
    if (missing(shape1)) left_out else shape1, if (missing(shape2)) left_out else shape2, ncp
  ))
}

beta_form <- family_form(
  "beta", shape1 = rule_non_negative, shape2 = rule_non_negative, ncp = rule_count_mean
)

# In terms of the two shares, so that no product of shapes overflows. Two zeros are a fair coin.
central_beta_moments <- function(a, b) {
  total <- pmin(a + b, .Machine$double.xmax)
  p <- ifelse(a == b, 0.5, 1 / (1 + b / a))
  q <- ifelse(a == b, 0.5, 1 / (1 + a / b))
  settled_moments(
    p, p * q / (total + 1), 2 * (q - p) * (sqrt(total + 1) / (total + 2)) / sqrt(p * q),
    6 * ((q - p)^2 / (p * q) * ((total + 1) / (total + 2)) - 1) / (total + 3)
  )
}

# The non-central law adds a Poisson count to `shape1`.
beta_moments <- function(shape1, shape2, ncp) {
  if (all(ncp == 0)) {
    return(central_beta_moments(shape1, shape2))
  }
  counts <- poisson_nodes(ncp / 2)$counts
  weights <- lapply(counts, stats::dpois, ncp / 2)
  parts <- lapply(counts, function(count) central_beta_moments(shape1 + count, shape2))
  total <- Reduce(`+`, weights)
  mix_moments(parts, lapply(weights, function(weight) list(weight / total)))
}

beta_law <- c(
  non_central_law(
    "beta", "beta", beta_moments, function(shape1, shape2, ncp) xor(shape1 + ncp == 0, shape2 == 0)
  ),
  within_ncp_limit(6)
)

# With both shapes zero the law is two points, where base R's density is infinite.
beta_law$nature <- local({
  usual <- beta_law$nature
  function(plan) {
    two_points <- with(plan$parameters, max(shape1 + ncp == 0) * max(shape2 == 0) == 1)
    if (two_points) "mixed" else usual(plan)
  }
})
