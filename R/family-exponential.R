#' @rdname families
#' @export
sampler_exponential <- function(rate = 1) {
  parameters <- list(rate = check_numbers(rate, "rate", rule_positive_or_inf))
  new_sampler(list(format = 1L, kind = "exponential", parameters = parameters))
}

by_scale <- function(f, kind) {
  with_scale <- at_zero_scale(function(x, ..., scale) f(x, 1 / scale, ...), kind)
  function(x, rate, ...) {
    if (all(rate < Inf)) f(x, rate, ...) else with_scale(x, ..., scale = 1 / rate)
  }
}

exponential_law <- family_law(
  "exponential", by_scale(from_stats("dexp"), "d"), by_scale(from_stats("pexp"), "p"),
  by_scale(from_stats("qexp"), "q"),
  is_point = function(rate) rate == Inf
)
