#' @rdname families
#' @export
sampler_weibull <- function(shape, scale = 1) {
  family_sampler("weibull", list(
    shape = check_numbers(shape, "shape", rule_positive),
    scale = check_numbers(scale, "scale", rule_non_negative)
  ))
}

weibull_law <- scale_family_law("Weibull", "weibull")
