#' @rdname families
#' @export
sampler_cauchy <- function(location = 0, scale = 1) {
  parameters <- list(
    location = check_numbers(location, "location", rule_finite),
    scale = check_numbers(scale, "scale", rule_non_negative)
  )
  new_sampler(list(format = 1L, kind = "cauchy", parameters = parameters))
}

cauchy_law <- scale_family_law("Cauchy", "cauchy")

cauchy_law$own_density <- function(plan, x, log) {
  scale <- plan$parameters$scale
  to_log((1 / pi / scale) / (1 + ((x - plan$parameters$location) / scale)^2), log)
}
