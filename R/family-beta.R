#' @rdname families
#' @export
sampler_beta <- function(shape1, shape2, ncp = 0) {
  parameters <- list(
    shape1 = check_numbers(shape1, "shape1", rule_non_negative),
    shape2 = check_numbers(shape2, "shape2", rule_non_negative),
    ncp = if (missing(ncp)) 0 else check_numbers(ncp, "ncp", rule_count_mean)
  )
  new_sampler(list(format = 1L, kind = "beta", parameters = parameters))
}

beta_law <- non_central_law(
  "beta", function(shape1, shape2, ncp) xor(shape1 + ncp == 0, shape2 == 0)
)

# With both shapes zero the law is two points, where base R's density is infinite.
beta_law$nature <- local({
  usual <- beta_law$nature
  function(plan) {
    two_points <- with(plan$parameters, max(shape1 + ncp == 0) * max(shape2 == 0) == 1)
    if (two_points) "mixed" else usual(plan)
  }
})
