#' @rdname families
#' @export
sampler_normal <- function(mean = 0, sd = 1) {
  parameters <- list(
    mean = check_numbers(mean, "mean", rule_finite), sd = check_numbers(sd, "sd", rule_non_negative)
  )
  new_sampler(list(format = 1L, kind = "normal", parameters = parameters))
}

normal_law <- c(
  family_law(
    "normal", from_stats("dnorm"), from_stats("pnorm"), from_stats("qnorm"),
    is_point = function(mean, sd) sd == 0
  ),
  truncate = function(plan, lower, upper) truncate_normal(plan$parameters, lower, upper),
  truncates_vectors = TRUE
)
