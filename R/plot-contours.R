# plot_density() in two dimensions: both densities at the same heights.

plot_contours <- function(x, actual, title) {
  bins <- 100
  some <- thinned(x)
  axes <- lapply(1:2, function(j) {
    usable <- some[abs(some[, j]) < 1e300, j]
    bandwidth <- 1.1 * stats::bw.nrd0(usable) * nrow(some)^0.2 * nrow(x)^(-1 / 6)
    ends <- visible_range(some[, j]) + c(-2, 2) * bandwidth
    step <- diff(ends) / bins
    centres <- ends[1] + (seq_len(bins) - 0.5) * step
    kernel <- stats::dnorm(outer(centres, centres, "-"), sd = max(bandwidth, step / 1.5))
    list(centres = centres, kernel = kernel, cell = (x[, j] - ends[1]) / step)
  })
  cells <- floor(axes[[1]]$cell) + bins * floor(axes[[2]]$cell)
  cells[axes[[1]]$cell < 0 | axes[[1]]$cell >= bins] <- -1
  shares <- matrix(cpp_bin(cells, -0.5, bins^2 - 0.5, bins^2), bins) / nrow(x)
  grid <- cbind(rep(axes[[1]]$centres, bins), rep(axes[[2]]$centres, each = bins))
  colnames(grid) <- colnames(x)[1:2]
  simulated <- c(axes[[1]]$kernel %*% shares %*% axes[[2]]$kernel)
  labels <- c("Simulated pdf", "Actual pdf")
  data <- rbind(
    series_frame(grid[, 1], grid[, 2], labels[1], z = simulated),
    if (!is.null(actual)) series_frame(grid[, 1], grid[, 2], labels[2], z = actual(grid))
  )
  names <- colnames(grid) %||% c("x1", "x2")
  contours <- function(...) {
    ggplot2::geom_contour(..., breaks = max(simulated) * c(0.05, 0.2, 0.4, 0.6, 0.8))
  }
  new_plot(title, names[1], names[2], hidden_caption(1 - sum(shares))) +
    series_lines(data, contours, z = "z") + line_scales(labels)
}
