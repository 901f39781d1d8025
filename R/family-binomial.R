#' @rdname families
#' @export
sampler_binomial <- function(size, prob) {
  family_sampler("binomial", list(
    size = check_numbers(size, "size", rule_count),
    prob = check_numbers(prob, "prob", rule_probability)
  ))
}

binomial_law <- family_law(
  "binomial", from_stats("dbinom"), from_stats("pbinom"), from_stats("qbinom"),
  is_point = function(size, prob) size == 0 | prob == 0 | prob == 1, counts = TRUE
)
