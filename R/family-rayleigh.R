#' @rdname families
#' @export
sampler_rayleigh <- function(scale = 1) {
  parameters <- list(scale = check_numbers(scale, "scale", rule_non_negative))
  new_sampler(list(format = 1L, kind = "rayleigh", parameters = parameters))
}

as_weibull <- function(kind) {
  weibull <- at_zero_scale(from_stats(paste0(kind, "weibull")), kind)
  function(x, scale, ...) weibull(x, shape = 2, ..., scale = sqrt(2) * scale)
}

rayleigh_law <- family_law(
  "Rayleigh", as_weibull("d"), as_weibull("p"), as_weibull("q"),
  is_point = function(scale) scale == 0
)
