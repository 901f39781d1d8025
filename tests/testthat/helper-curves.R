# The CDF of the density that joins these points, by the trapezium rule.
curve_cdf <- function(x, y) {
  areas <- c(0, cumsum(diff(x) * (y[-1] + y[-length(y)]) / 2))
  function(q) {
    i <- findInterval(q, x, all.inside = TRUE)
    part <- pmin(pmax(q, x[i]), x[i + 1]) - x[i]
    height <- y[i] + (y[i + 1] - y[i]) * part / (x[i + 1] - x[i])
    (areas[i] + part * (y[i] + height) / 2) / areas[length(x)]
  }
}
