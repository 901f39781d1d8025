#' @rdname families
#' @export
sampler_gamma <- function(shape, rate = 1, scale = 1 / rate) {
  shape <- check_numbers(shape, "shape", rule_non_negative)
  has_rate <- !missing(rate)
  has_scale <- !missing(scale)
  if (has_rate) rate <- check_numbers(rate, "rate", rule_gamma_rate)
  scale <- if (has_scale) check_numbers(scale, "scale", rule_non_negative) else 1 / rate
  if (has_rate && has_scale && !isTRUE(all.equal(scale, 1 / rate))) {
    abort_variate("argument", "Give `rate` or `scale`, but not both.")
  }
  parameters <- list(shape = shape, scale = scale)
  new_sampler(list(format = 1L, kind = "gamma", parameters = parameters))
}

rule_gamma_rate <- number_rule("positive", .Machine$double.xmin, Inf)

gamma_law <- scale_family_law("gamma", "gamma", function(shape, scale) shape == 0 | scale == 0)
