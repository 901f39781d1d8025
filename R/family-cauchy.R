#' @rdname families
#' @export
sampler_cauchy <- function(location = 0, scale = 1) {
  family_sampler("cauchy", list(
    location = check_numbers(location, "location", rule_finite),
    scale = check_numbers(scale, "scale", rule_non_negative)
  ))
}

cauchy_law <- scale_family_law("Cauchy", "cauchy")
