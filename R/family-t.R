#' @rdname families
#' @export
sampler_t <- function(df, ncp = 0) {
  parameters <- list(
    df = check_numbers(df, "df", rule_positive_or_inf),
    ncp = if (missing(ncp)) 0 else check_numbers(ncp, "ncp", rule_finite)
  )
  new_sampler(list(format = 1L, kind = "t", parameters = parameters))
}

t_law <- non_central_law("t", function(df, ncp) FALSE)

# Base R's non-central density is a difference of CDFs, and only noise in the tails.
t_law$truncate <- function(plan, lower, upper) {
  if (plan$parameters$ncp != 0) {
    ends <- ask(plan, "quantile", c(1e-4, 1 - 1e-4), TRUE, FALSE)
    if (lower < ends[1] || upper > ends[2]) {
      abort_variate(
        "accuracy", "This non-central t's density is reliable only within ", show_number(ends, 4),
        ". Keep `lower` and `upper` inside that, or use sampler_restricted()."
      )
    }
  }
  truncate_by_density(plan, lower, upper)
}
