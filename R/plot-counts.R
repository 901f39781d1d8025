# plot_density() for discrete laws: bars for the sample, points for the mass function.

plot_counts <- function(x, actual, title, labels = c("Simulated pmf", "Actual pmf"), axis = "x") {
  some <- thinned(x)
  bars <- if (is.numeric(x) && all(some == round(some))) integer_bars(x, some) else label_bars(x)
  truth <- if (!is.null(actual)) rowMeans(matrix(actual(bars$at), nrow = length(bars$x)))
  new_plot(title, axis, "Probability", hidden_caption(1 - bars$shown)) +
    series_bars(series_frame(bars$x, bars$y, labels[1]), labels[1], bars$width) +
    series_points(series_frame(bars$x, truth, labels[2]), labels[2]) +
    if (is.numeric(bars$x) && all(some == round(some))) {
      ggplot2::scale_x_continuous(breaks = function(ends) unique(round(pretty(ends))))
    }
}

# A wide range is grouped, and each bar is then the mean probability of its integers.
integer_bars <- function(x, some) {
  distinct <- unique(some)
  ends <- if (length(distinct) <= 30) range(some) else visible_range(some)
  ends <- c(floor(ends[1]), ceiling(ends[2]))
  if (length(distinct) <= 30 && diff(ends) > 3 * length(distinct)) {
    return(label_bars(x))
  }
  group <- ceiling((diff(ends) + 1) / 80)
  bins <- ceiling((diff(ends) + 1) / group)
  shares <- cpp_bin(as.double(x), ends[1] - 0.5, ends[1] - 0.5 + bins * group, bins) / length(x)
  starts <- ends[1] + group * (seq_len(bins) - 1)
  within <- unique(round(seq(0, group - 1, length.out = 50)))
  list(
    x = starts + (group - 1) / 2, y = shares / group, at = c(outer(starts, within, "+")),
    width = 0.85 * group, shown = sum(shares)
  )
}

# The 100 most frequent values.
label_bars <- function(x) {
  values <- unique(x)
  shares <- tabulate(match(x, values), length(values)) / length(x)
  kept <- utils::head(order(-shares), 100)
  if (!is.complex(x) && !is.raw(x)) kept <- kept[order(values[kept])]
  values <- values[kept]
  spaced <- is.numeric(x) && length(values) > 1 &&
    isTRUE(min(diff(values)) > diff(range(values)) / 200)
  text <- make.unique(as.character(values))
  list(
    x = if (spaced) values else factor(text, text), y = shares[kept], at = values,
    width = if (spaced) 0.6 * min(diff(values)) else 0.7, shown = sum(shares[kept])
  )
}
