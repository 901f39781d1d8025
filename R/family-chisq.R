#' @rdname families
#' @export
sampler_chisq <- function(df, ncp = 0) {
  .Call(`_variate_cpp_family_sampler`, chisq_form, list(if (missing(df)) left_out else df, ncp))
}

chisq_form <- family_form("chisq", df = rule_non_negative, ncp = rule_count_mean)

chisq_moments <- function(df, ncp) {
  half <- df + 2 * ncp
  list(df + ncp, 2 * half, sqrt(8 / half) * (1 + ncp / half), 12 / half * (1 + 2 * ncp / half))
}

chisq_log_density <- function(x, df, ncp) {
  non_central_log_density(x / 2, df / 2, Inf, ncp, function(k) {
    stats::dchisq(x, df + 2 * k, log = TRUE)
  })
}

# Base R searches down to the least double for a quantile that lies in the atom at zero.
chisq_quantile <- function(p, df, ncp, lower.tail = TRUE, log.p = FALSE) {
  if (any(df == 0)) {
    in_atom <- on_one_length(function(p, df, ncp) {
      df == 0 & log_tails(p, lower.tail, log.p)$lower <= -ncp / 2
    }, p, list(df, ncp))
    p <- ifelse(in_atom, to_log(as.double(!lower.tail), log.p), p)
  }
  central_if_able("qchisq")(p, df, ncp = ncp, lower.tail = lower.tail, log.p = log.p)
}

chisq_law <- c(
  family_law(
    "chi-square", density_with_ncp("dchisq", chisq_log_density), central_if_able("pchisq"),
    chisq_quantile, chisq_moments,
    is_point = function(df, ncp) df + ncp == 0
  ),
  within_ncp_limit(5)
)

# With no degrees of freedom, a non-central law has an atom at 0.
chisq_law$nature <- local({
  usual <- chisq_law$nature
  function(plan) {
    nature <- usual(plan)
    if (nature == "continuous" && min(plan$parameters$df) == 0) "mixed" else nature
  }
})
