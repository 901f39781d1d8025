#' Plot a sampler or an estimate
#'
#' For a sampler, shows `n` draws against its density, as [plot_density()] does; or against its CDF,
#' as [plot_ecdf()] does, if it knows only that. For an estimate, shows how it converged, with a 95%
#' interval at each number of draws.
#'
#' @param x,object A [sampler][variate_sampler] or an [estimate][variate_estimate].
#' @param n The number of draws.
#' @param ... For a sampler, further arguments for the plot, such as `title`.
#' @return A ggplot. `plot()` draws it and returns it invisibly; `ggplot2::autoplot()` only returns
#'   it.
#' @family plots
#' @examples
#' plot(sampler_density(function(x) exp(-abs(x)^1.2)))
#' plot(mc_integrate(function(x) x^2, sampler_normal(), 1e5))
#' @export
plot.variate_sampler <- function(x, n = 10000, ...) draw_plot(autoplot.variate_sampler(x, n, ...))

#' @rdname plot.variate_sampler
#' @export
plot.variate_estimate <- function(x, ...) draw_plot(autoplot.variate_estimate(x))

draw_plot <- function(plot) {
  print(plot)
  invisible(plot)
}

#' @rdname plot.variate_sampler
#' @exportS3Method ggplot2::autoplot
autoplot.variate_sampler <- function(object, n = 10000, ...) {
  plan <- plan_of(object, "object")
  draws <- object(check_plot_count(n, 2, 1e9))
  show <- function(plot, law, ..., title = sampler_title(plan)) plot(draws, law, ..., title = title)
  one_law <- period_of(plan) == 1
  if (one_law && knows(plan, "density")) {
    show(plot_density, object, ...)
  } else if (one_law && knows(plan, "cdf")) {
    show(plot_ecdf, object, ...)
  } else {
    show(plot_density, NULL, ...)
  }
}

#' @rdname plot.variate_sampler
#' @exportS3Method ggplot2::autoplot
autoplot.variate_estimate <- function(object, ...) {
  terms <- estimate_terms(object)
  shown <- seq_len(min(length(terms), 12))
  path <- do.call(rbind, lapply(object$path, function(step) {
    margin <- stats::qnorm(0.975) * unname(step$se[shown])
    estimate <- unname(step$estimate[shown])
    data.frame(
      n = step$n, term = factor(terms[shown], terms), estimate, lower = estimate - margin,
      upper = estimate + margin
    )
  }))
  path <- path[is.finite(path$lower) & path$n >= min(100, object$n / 10), ]
  new_plot(paste("Convergence of", object$method), "Draws", "Estimate, with 95% interval") +
    ggplot2::geom_ribbon(
      map_columns(x = "n", ymin = "lower", ymax = "upper"), path, fill = colour_fill
    ) +
    ggplot2::geom_line(map_columns(x = "n", y = "estimate"), path, linewidth = 0.8) +
    ggplot2::scale_x_log10() +
    if (length(terms) > 1) ggplot2::facet_wrap("term", scales = "free_y")
}
