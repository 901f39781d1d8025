#' @rdname families
#' @export
sampler_weibull <- function(shape, scale = 1) {
  parameters <- list(
    shape = check_numbers(shape, "shape", rule_positive),
    scale = check_numbers(scale, "scale", rule_non_negative)
  )
  new_sampler(list(format = 1L, kind = "weibull", parameters = parameters))
}

weibull_law <- scale_family_law("Weibull", "weibull")
