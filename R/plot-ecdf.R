#' A sample's CDF, with a uniform confidence band
#'
#' By the Dvoretzky-Kiefer-Wolfowitz inequality, the true CDF lies within
#' \eqn{\sqrt{\log(2 / \alpha) / (2n)}}{sqrt(log(2 / alpha) / (2 n))} of the sample's at every point
#' at once, with probability at least \eqn{1 - \alpha}, which is `level`.
#'
#' @param x A numeric sample.
#' @param cdf The true CDF, or a [sampler][variate_sampler] that knows it. `NULL` shows the sample
#'   alone.
#' @param ... Further arguments for `cdf`.
#' @param level The confidence level of the band.
#' @param title The title.
#' @return A ggplot.
#' @family plots
#' @examples
#' plot_ecdf(r.myboxmuller(200), pnorm)
#' @export
plot_ecdf <- function(x, cdf = NULL, ..., level = 0.95, title = "Simulated and actual CDF") {
  x <- check_sample(x)
  if (!is.numeric(x) || is.matrix(x)) abort_argument("x", "a numeric vector", show_value(x))
  level <- check_number(level, "level", rule_level)
  actual <- reference_function(cdf, "cdf", list(...), function(s) function(x) psampler(x, s))
  some <- thinned(x)
  ends <- visible_range(some)
  ends <- ends + c(-1, 1) * diff(ends) / 30
  # Both sides of each step, so that lines and ribbons show the jumps upright.
  steps <- unique(thinned(some[some > ends[1] & some < ends[2]], 1500))
  grid <- sort(unique(c(seq(ends[1], ends[2], length.out = 500), steps, steps - diff(ends) * 1e-5)))
  cells <- map_batches(x, function(part) findInterval(part, grid, left.open = TRUE) + 1L)
  simulated <- cumsum(tabulate(cells, length(grid))) / length(x)
  margin <- sqrt(log(2 / (1 - level)) / (2 * length(x)))
  band <- data.frame(
    x = grid, lower = pmax(simulated - margin, 0), upper = pmin(simulated + margin, 1),
    band = paste0(signif(100 * level, 6), "% uniform band")
  )
  labels <- c("Simulated CDF", "Actual CDF")
  lines <- rbind(
    series_frame(grid, simulated, labels[1]),
    if (!is.null(actual)) series_frame(grid, actual(grid), labels[2])
  )
  new_plot(title, "x", "P(X <= x)", hidden_caption(1 - diff(range(simulated)))) +
    ggplot2::geom_ribbon(
      map_columns(x = "x", ymin = "lower", ymax = "upper", fill = "band"), band
    ) +
    ggplot2::scale_fill_manual(NULL, values = colour_fill) +
    series_lines(lines) + line_scales(labels)
}
