# plot_density() for continuous laws: a kernel estimate or a histogram, against the density.

# Splits a sorted sample wherever a gap dwarfs the clusters on both sides, into at most 2^depth.
far_clusters <- function(x, depth = 2) {
  n <- length(x)
  inner <- which(seq_len(n - 1) >= max(10, n / 200) & seq_len(n - 1) <= n - max(10, n / 200))
  if (depth == 0 || length(inner) == 0) {
    return(list(x))
  }
  cut <- inner[which.max(diff(x)[inner])]
  sides <- list(x[seq_len(cut)], x[-seq_len(cut)])
  nearest <- lapply(sides, far_clusters, depth - 1)
  widths <- vapply(unlist(nearest, recursive = FALSE), function(part) diff(visible_range(part)), 0)
  gap <- x[cut + 1] - x[cut]
  if (gap > 10 * min(widths) && gap > 2 * max(widths)) {
    unlist(nearest, recursive = FALSE)
  } else {
    list(x)
  }
}

# Silverman's rule, unless that would blur features which Sheather and Jones's rule can see.
choose_bandwidth <- function(x, ends, hard) {
  usual <- stats::bw.nrd0(x)
  mirrored <- c(x, if (hard[1]) 2 * ends[1] - x, if (hard[2]) 2 * ends[2] - x)
  finer <- tryCatch(stats::bw.SJ(mirrored, nb = 4000L), error = function(e) usual)
  if (finer < usual / 1.5) finer else usual
}

# Smooths binned counts, mirroring them at a hard end.
smooth_counts <- function(counts, sd, hard) {
  reach <- min(ceiling(5 * sd), length(counts))
  kernel <- stats::dnorm(-reach:reach, sd = sd)
  padded <- c(rev(counts[seq_len(reach)]) * hard[1], counts, rev(counts)[seq_len(reach)] * hard[2])
  as.double(stats::filter(padded, kernel / sum(kernel)))[reach + seq_along(counts)]
}

# One panel: where it lies, and whether the true density ends or has a pole at its sides.
study_panel <- function(part, actual) {
  ends <- visible_range(part)
  width <- diff(ends)
  value_at <- function(x) {
    if (is.null(actual)) {
      rep(NA, length(x))
    } else {
      tryCatch(actual(x), variate_error = function(e) x * NA)
    }
  }
  beyond <- value_at(ends + c(-1, 1) * width / 50)
  steep <- value_at(ends) > value_at(ends - c(-1, 1) * width / 20) / 2
  hard <- steep %in% TRUE & (is.na(beyond) | beyond <= 0) & ends == range(part)
  near <- value_at(stats::quantile(part, stats::ppoints(500), names = FALSE))
  top <- stats::quantile(part, stats::ppoints(500)[which.max(near)], names = FALSE)
  around <- if (length(top) == 1) max(0, value_at(top + c(-1, 1) * width / 1000), na.rm = TRUE)
  list(ends = ends, hard = hard, pole = length(top) == 1 && max(near, na.rm = TRUE) > 2 * around)
}

panel_curves <- function(x, part, panel, actual, histogram, sample_size) {
  ends <- panel$ends
  part <- part[part >= ends[1] & part <= ends[2]]
  if (histogram) {
    bins <- min(max(ceiling(2 * length(x)^(1 / 3)), 10), 100)
    heights <- cpp_bin(x, ends[1], ends[2], bins)
    shown <- sum(heights)
    kept <- seq_len(bins)
  } else {
    bandwidth <- choose_bandwidth(c(part, if (length(part) < 2) ends), ends, panel$hard)
    bandwidth <- min(bandwidth * (sample_size / length(x))^0.2, diff(ends))
    # The estimate is computed past the ends shown, so that it does not sag at a tail's cut.
    ends <- ends + c(-7, 7) * bandwidth * !panel$hard
    bins <- 2048
    counts <- cpp_bin(x, ends[1], ends[2], bins)
    heights <- smooth_counts(counts, max(bandwidth / diff(ends) * bins, 0.5), panel$hard)
    spare <- floor(4 * bandwidth / diff(ends) * bins) * !panel$hard
    kept <- seq(1 + spare[1], bins - spare[2])
    shown <- sum(counts[kept])
  }
  step <- diff(ends) / bins
  centres <- (ends[1] + (seq_len(bins) - 0.5) * step)[kept]
  # Draws mark any spike that an even grid would step over.
  grid <- if (histogram) {
    sort(c(ends[1] + stats::ppoints(1024) * diff(ends), thinned(part, 500)))
  } else {
    centres
  }
  list(
    simulated = series_frame(
      centres, heights[kept] / length(x) / step, "Simulated pdf", width = step
    ),
    actual = if (!is.null(actual)) {
      series_frame(grid, pmax(actual(grid), 0), "Actual pdf", width = step)
    },
    shown = shown
  )
}

plot_curves <- function(x, actual, type, title) {
  some <- sort(thinned(x))
  parts <- far_clusters(some[abs(some) < 1e300])
  panels <- lapply(parts, study_panel, actual)
  pole <- any(vapply(panels, `[[`, NA, "pole"))
  histogram <- type == "histogram" || type == "auto" && pole
  one_panel <- function(part, panel) panel_curves(x, part, panel, actual, histogram, length(some))
  curves <- Map(one_panel, parts, panels)
  gather <- function(name) {
    numbered <- function(frame, k) if (!is.null(frame)) cbind(frame, panel = k)
    do.call(rbind, Map(numbered, lapply(curves, `[[`, name), seq_along(curves)))
  }
  simulated <- gather("simulated")
  truth <- gather("actual")
  hidden <- 1 - sum(vapply(curves, `[[`, 0, "shown")) / length(x)
  lines <- rbind(if (!histogram) simulated, truth)
  new_plot(title, "x", "Density", hidden_caption(hidden)) + list(
    if (histogram) series_bars(simulated, "Simulated pdf", simulated$width),
    if (!is.null(lines)) list(series_lines(lines), line_scales(c("Simulated pdf", "Actual pdf"))),
    reach_height(0),
    if (pole) {
      ggplot2::coord_cartesian(ylim = c(0, 2 * stats::quantile(simulated$y[simulated$y > 0], 0.95)))
    },
    if (length(parts) > 1) {
      list(
        ggplot2::facet_wrap("panel", nrow = 1, scales = "free"),
        ggplot2::scale_x_continuous(n.breaks = 4),
        ggplot2::theme(strip.text = ggplot2::element_blank())
      )
    }
  )
}
