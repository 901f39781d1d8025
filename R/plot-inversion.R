#' Inversion, drawn
#'
#' Carries each uniform across to the CDF, and down to its draw. For a discrete law the CDF is a
#' staircase, and every uniform that meets one riser gives the same draw.
#'
#' @param sampler A [sampler][variate_sampler] that knows its quantiles, or a CDF.
#' @param n The number of uniforms to draw, up to 10,000.
#' @param u The uniforms to show, instead.
#' @param title The title.
#' @return A ggplot.
#' @family plots
#' @examples
#' plot_inversion(sampler_exponential(4))
#' plot_inversion(sampler_discrete(1:3, c(0.2, 0.3, 0.5)), u = c(0.1, 0.4, 0.6, 0.9))
#' @export
plot_inversion <- function(sampler, n = 8, u = NULL, title = "Sampling by inversion") {
  if (!missing(sampler) && is.function(sampler) && !inherits(sampler, "variate_sampler")) {
    sampler <- sampler_cdf(sampler)
  }
  plan <- plain_plan_of(sampler)
  u <- check_numbers(u %||% stats::runif(check_plot_count(n, 1, 1e4)), "u", rule_level)
  draws <- data.frame(u = u, x = qsampler(u, sampler))
  p <- sort(c(stats::ppoints(2000), u))
  x <- qsampler(p, sampler)
  ends <- range(visible_range(x), draws$x, finite = TRUE)
  ends <- ends + c(-1, 1) * diff(ends) / 20
  curve <- data.frame(x = x, y = p)[x > ends[1] & x < ends[2], ]
  if (knows(plan, "cdf")) {
    grid <- sort(unique(c(ends, curve$x, curve$x - diff(ends) * 1e-5)))
    curve <- data.frame(x = grid, y = psampler(grid, sampler))
  }
  path <- function(...) {
    ggplot2::geom_segment(
      ..., data = cbind(draws, left = ends[1], floor = 0), colour = colour_accent,
      linetype = "dashed"
    )
  }
  new_plot(title, "Draw x", "Uniform u, and F(x)") +
    ggplot2::geom_path(map_columns(x = "x", y = "y"), curve, linewidth = 0.8) +
    path(map_columns(x = "left", xend = "x", y = "u", yend = "u")) +
    path(map_columns(x = "x", xend = "x", y = "u", yend = "floor")) +
    ggplot2::geom_point(
      map_columns(y = "u"), draws, x = ends[1], shape = 1, size = 2, colour = colour_accent
    ) +
    ggplot2::geom_point(
      map_columns(x = "x"), draws, y = 0, shape = 17, size = 2.5, colour = colour_accent
    ) +
    reach_height(0:1)
}

check_plot_count <- function(n, least, most) {
  check_number(
    n, "n", number_rule(paste("a whole number from", least, "to", most), least, most, whole = TRUE)
  )
}
