#' @rdname families
#' @export
sampler_f <- function(df1, df2, ncp = 0) {
  .Call(`_variate_cpp_family_sampler`, f_form, list(
    if (missing(df1)) left_out else df1, if (missing(df2)) left_out else df2, ncp
  ))
}

f_form <- family_form(
  "f", df1 = rule_positive_or_inf, df2 = rule_positive_or_inf, ncp = rule_count_mean
)

# A chi-square over `df1`, times the inverse of another over `df2`.
f_moments <- function(df1, df2, ncp) {
  above <- chisq_moments(df1, ncp)
  above <- settled_moments(
    1 + ncp / df1, (2 + 4 * ncp / df1) / df1, above[[3]], above[[4]]
  )
  b <- df2 / 2
  if_finite <- function(power, value) ifelse(b > power, value, Inf)
  mean <- if_finite(1, 1 + 1 / (b - 1))
  below <- settled_moments(
    mean, if_finite(2, mean^2 / (b - 2)), if_finite(3, 4 / sqrt(abs(b - 2)) * (1 + 1 / (b - 3))),
    if_finite(4, (30 + 24 / (b - 3)) / (b - 4))
  )
  product_moments(above, below, c(1, 1))
}

# Base R's qf() takes more than 4e5 degrees of freedom as infinite, even if both have as many, and
# loses the digits of small quantiles. A ratio of beta quantiles does neither. It is needed until one
# has so many more than the other that they are as good as infinite.
f_quantile <- function(p, df1, df2, ncp, lower.tail = TRUE, log.p = FALSE) {
  if (any(ncp != 0)) {
    return(stats::qf(p, df1, df2, ncp, lower.tail, log.p))
  }
  size <- max(length(p), length(df1), length(df2))
  p <- rep_len(p, size)
  a <- rep_len(df1 / 2, size)
  b <- rep_len(df2 / 2, size)
  by_beta <- pmax(a, b) < 1e15 * pmax(pmin(a, b), 1)
  x <- numeric(size)
  i <- which(!by_beta)
  x[i] <- stats::qf(p[i], 2 * a[i], 2 * b[i], lower.tail = lower.tail, log.p = log.p)
  i <- which(by_beta)
  share <- function(a, b, lower) stats::qbeta(p[i], a, b, lower.tail = lower, log.p = log.p) / a
  replace(x, i, share(a[i], b[i], lower.tail) / share(b[i], a[i], !lower.tail))
}

f_law <- family_law(
  "F", central_if_able("df"), central_if_able("pf"), f_quantile, f_moments,
  is_point = function(df1, df2, ncp) df1 == Inf & df2 == Inf
)
