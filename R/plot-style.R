# One style for every plot. Series differ in line type or shape as well as in colour, so that they
# read in greyscale and for colour-blind readers.

colour_simulated <- "black"
colour_actual <- "red"
colour_accent <- "#0072B2"
colour_fill <- "grey80"

new_plot <- function(title, x, y, caption = NULL) {
  if (!is.null(title) && !rlang::is_string(title)) {
    abort_argument("title", "a string", show_value(title))
  }
  ggplot2::ggplot() +
    ggplot2::labs(title = title, x = x, y = y, caption = caption) +
    ggplot2::theme_bw() +
    ggplot2::theme(legend.position = "bottom", panel.grid.minor = ggplot2::element_blank())
}

# The aesthetics of a layer, from the names of its columns.
map_columns <- function(...) {
  ggplot2::aes(!!!lapply(list(...), as.name))
}

series_lines <- function(data, geom = ggplot2::geom_line, ...) {
  data$series <- factor(data$series, unique(data$series)) # Dots go on top of the solid line.
  geom(
    map_columns(x = "x", y = "y", colour = "series", linetype = "series", ...), data,
    linewidth = 0.8, na.rm = TRUE
  )
}

# The first series is solid black and the second dotted red.
line_scales <- function(labels, types = c("solid", "dotted")) {
  list(
    ggplot2::scale_colour_manual(
      NULL, values = stats::setNames(c(colour_simulated, colour_actual), labels), breaks = labels
    ),
    ggplot2::scale_linetype_manual(NULL, values = stats::setNames(types, labels), breaks = labels)
  )
}

# Stretches the y axis to include these heights.
reach_height <- function(y) ggplot2::geom_blank(map_columns(y = "y"), data.frame(y = y))

series_frame <- function(x, y, series, ...) {
  if (!is.null(y)) data.frame(x = x, y = y, series = series, ...)
}

series_bars <- function(data, label, width) {
  list(
    ggplot2::geom_col(
      map_columns(x = "x", y = "y", fill = "series"), data, width = width, position = "identity",
      colour = "grey40", linewidth = 0.2
    ),
    ggplot2::scale_fill_manual(
      NULL, values = stats::setNames(colour_fill, label), guide = ggplot2::guide_legend(order = 1)
    )
  )
}

series_points <- function(data, label) {
  if (!is.null(data)) {
    list(
      ggplot2::geom_point(
        map_columns(x = "x", y = "y", shape = "series"), data, colour = colour_actual, size = 2,
        na.rm = TRUE
      ),
      ggplot2::scale_shape_manual(NULL, values = stats::setNames(16, label))
    )
  }
}

hidden_caption <- function(share) {
  if (share >= 0.001) paste0(signif(100 * share, 2), "% of the draws lie outside the range shown")
}

check_sample <- function(x) {
  if (missing(x)) abort_argument("x", "a sample", "missing")
  if (is.data.frame(x)) x <- as.matrix(x)
  if (is.matrix(x) && ncol(x) == 1) x <- x[, 1]
  if (!is.atomic(x) || count_points(x) < 2 || is.matrix(x) && !is.numeric(x) || anyNA(x)) {
    abort_argument("x", "a sample of at least two draws, with no NA", show_value(x))
  }
  x
}

# An even subsample is enough to choose ranges and bandwidths.
thinned <- function(x, size = 2e4) {
  n <- count_points(x)
  if (n <= size) x else take_points(x, floor(((seq_len(size) * 0.6180339887498949) %% 1) * n) + 1)
}

# All of a light-tailed sample, and the middle 90% or more of a heavy-tailed one.
visible_range <- function(x) {
  x <- x[abs(x) < 1e300]
  if (length(x) == 0) abort_argument("x", "a sample with values inside 1e300", "one without")
  q <- stats::quantile(x, c(0, 0.05, 0.25, 0.75, 0.95, 1), names = FALSE)
  reach <- max(6 * (q[4] - q[3]), (q[5] - q[2]) / 2)
  ends <- range(q[c(2, 5)], x[x >= q[3] - reach & x <= q[4] + reach])
  if (ends[1] < ends[2]) ends else ends + c(-1, 1) * max(0.5, abs(ends[1]) * 1e-6)
}

# The true law as a function of x, from a sampler, a function or nothing.
reference_function <- function(reference, name, args, from_sampler) {
  if (is.null(reference)) {
    NULL
  } else if (inherits(reference, "variate_sampler")) {
    plain_plan_of(reference, name)
    from_sampler(reference)
  } else {
    batch_caller(user_function(reference, name, args))$call
  }
}
