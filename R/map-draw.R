# Draws of a mapped sampler, which are right where a step leaves the range of doubles, or else warn.

# Base R's Math functions do not look for Ctrl-C, and take about 50 ms for this many.
map_batch <- 2^22

# The map's function, with a constant for each of the values `x` if there are several.
map_function <- function(plan, x) {
  if (length(plan$constant) > 1 && length(x) > 0) {
    plan$constant <- rep_len(rep(plan$constant, each = if (is.matrix(x)) nrow(x) else 1), length(x))
  }
  map_of(plan)$f
}

apply_map <- function(plan, x) {
  f <- map_function(plan, x)
  if (!is.double(x)) storage.mode(x) <- "double"
  y <- suppressWarnings(if (is.null(plan$constant)) map_batches(x, f, map_batch) else f(x))
  check_defined(y, show_map(plan))
}

draw_mapped <- function(plan, n, seed) {
  x <- cpp_draw(plan$base, n, seed)
  if (!is.double(x)) storage.mode(x) <- "double"
  y <- apply_map(plan, x)
  map <- map_of(plan)
  if (is.null(map$log_unit)) {
    if (may_magnify_loss(map, plan$constant)) warn_if_lost(plan, x)
  } else if (cpp_first_invalid(x, number_rule("", exp(log_deep))) > 0) {
    y <- redraw_deep(plan, x, y, seed)
  }
  y
}

# The base draws with the same seed, and numbers its own streams from zero.
redraw_stream <- 2^30

# `y` are the logs of the draws `x`. Those that underflowed are drawn again, within that tail.
redraw_deep <- function(plan, x, y, seed) {
  deep <- which(x < exp(log_deep))
  u <- cpp_draw(unit_uniform, length(deep), cpp_child_seed(seed, redraw_stream))
  log_x <- log_deep + log(u) / deep_powers(plan$base, x, deep)
  known <- !is.na(log_x)
  unit <- values_at(map_of(plan)$log_unit, if (is.matrix(x)) col(x)[deep] else deep)
  y[deep[known]] <- (log_x / unit)[known]
  warn_if_lost(plan, replace(x, deep[known], 1))
  y
}

# The power of the tail that each of the draws x[deep] fell into, or NA.
deep_powers <- function(base, x, deep) {
  if (base$kind == "dirichlet") {
    # Shares this small leave the others as they are, so each has its own factor of the density.
    return(do.call(cbind, lapply(base$parameters, rep_len, nrow(x)))[deep])
  }
  part <- if (!is.matrix(x) && nature_of(base) == "continuous") plan_at(base, deep)
  if (length(deep) == 0 || is.null(part)) NA else deep_tail(part, length(deep))$power
}

# A continuous law draws 0 or an infinity only where doubles give out. That matters if the map takes
# the nearest double, on this `side`, to an ordinary number that is not the same.
magnifies_loss <- function(f, x, side) {
  nearest <- ifelse(x == 0, side * least_positive, sign(x) * .Machine$double.xmax)
  suppressWarnings({
    y <- f(nearest)
    abs(y) < huge_value & abs(y - f(x)) > .Machine$double.eps
  })
}

side_of_zero <- function(base) if (support_of(base)[2] > 0) 1 else -1

# This spares most maps a pass over the draws.
may_magnify_loss <- function(map, constant) {
  edges <- c(0, 0, -Inf, Inf)
  is.null(map$scale) &&
    (length(constant) > 1 || any(magnifies_loss(map$f, edges, c(-1, 1)), na.rm = TRUE))
}

warn_if_lost <- function(plan, x) {
  in_range <- cpp_first_invalid(abs(x), rule_positive) == 0
  if (in_range || !nature_of(plan$base) %in% c("continuous", "simplex")) {
    return(invisible())
  }
  side <- side_of_zero(plan$base)
  lost <- x == 0 | is.infinite(x)
  if (any(lost & magnifies_loss(map_function(plan, x), x, side), na.rm = TRUE)) {
    warn_variate(
      "tail", "Some draws of ", show_map(plan), " are not accurate, because x was rounded to 0 or ",
      "to infinity first. Take logarithms of the parts of x, or give the law of the result to ",
      "sampler_density()."
    )
  }
}
