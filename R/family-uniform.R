#' @rdname families
#' @export
sampler_uniform <- function(min = 0, max = 1) {
  parameters <- recycle_together(list(
    min = check_numbers(min, "min", rule_finite), max = check_numbers(max, "max", rule_finite)
  ))
  check_range(parameters$min, parameters$max)
  family_sampler("uniform", parameters)
}

uniform_law <- family_law(
  "uniform",
  d = function(x, min, max, log) {
    if (all(min < max)) {
      return(stats::dunif(x, min, max, log))
    }
    to_log(ifelse(x >= min & x <= max, 1 / (max - min), 0), log)
  },
  p = from_stats("punif"), q = from_stats("qunif"),
  is_point = function(min, max) min == max
)
