#' @rdname families
#' @export
sampler_poisson <- function(lambda) {
  parameters <- list(lambda = check_numbers(lambda, "lambda", rule_count_mean))
  new_sampler(list(format = 1L, kind = "poisson", parameters = parameters))
}

poisson_law <- family_law(
  "Poisson", from_stats("dpois"), from_stats("ppois"), from_stats("qpois"),
  is_point = function(lambda) lambda == 0, counts = TRUE
)
