#' @rdname families
#' @export
sampler_t <- function(df, ncp = 0) {
  parameters <- list(
    df = check_numbers(df, "df", rule_positive_or_inf),
    ncp = if (missing(ncp)) 0 else check_numbers(ncp, "ncp", rule_finite)
  )
  new_sampler(list(format = 1L, kind = "t", parameters = parameters))
}

t_law <- non_central_law("t", function(df, ncp) FALSE)
