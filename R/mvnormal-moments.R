# The variances under a precision take a dense inverse, which is cubic in the dimension.
max_inverted_dimension <- 1000

mvnormal_moments <- function(plan) {
  d <- plan$dimension
  variance <- if (is.null(plan$starts)) {
    colSums(plan$factor^2)
  } else if (d <= max_inverted_dimension) {
    lower <- matrix(0, d, d)
    lower[cbind(plan$rows + 1, rep(seq_len(d), diff(plan$starts)))] <- plan$factor
    colSums(forwardsolve(lower, diag(d))^2)[order(plan$order)]
  } else {
    rep(NA_real_, d)
  }
  shape <- ifelse(variance %in% 0 | plan$scale[1] == 0, NaN, 0)
  if (period_of(plan) == 1) {
    list(mean = c(plan$mean), variance = variance * plan$scale^2, skewness = shape, kurtosis = shape)
  }
}
