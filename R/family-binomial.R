#' @rdname families
#' @export
sampler_binomial <- function(size, prob) {
  parameters <- list(
    size = check_numbers(size, "size", rule_count),
    prob = check_numbers(prob, "prob", rule_probability)
  )
  new_sampler(list(format = 1L, kind = "binomial", parameters = parameters))
}

binomial_law <- family_law(
  "binomial", from_stats("dbinom"), from_stats("pbinom"), from_stats("qbinom"),
  is_point = function(size, prob) size == 0 | prob == 0 | prob == 1, counts = TRUE
)
