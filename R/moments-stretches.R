# Cuts a law into stretches for moments-integrate.R. Quantiles cross poles, gaps and atoms with no
# search, but see only so far. So tails go by the density, wherever its integral has the right mass.

nodes_of_law <- function(plan, g, centre, least) {
  median <- ask(plan, "quantile", 0.5, TRUE, FALSE)
  tolerance <- min(1e-9 + 10 * ask(plan, "u_error"), max_moment_error)
  has_mass <- function(stretches, mass) {
    !is.null(stretches) && isTRUE(abs(mass_of_nodes(stretches) - mass) <= tolerance)
  }
  if (nature_of(plan) == "integer" && abs(median) < 2^52) {
    counts <- c(count_stretches(plan, g, centre, median, -1), count_stretches(plan, g, centre, median, 1))
    if (has_mass(counts, 1)) {
      return(counts)
    }
  }
  by_density <- nature_of(plan) == "continuous" && knows(plan, "density")
  half <- function(side) {
    tail <- if (by_density) continuous_tail(plan, g, centre, median, side, least[(side + 3) / 2])
    if (has_mass(tail, body_end)) {
      return(c(tail, list(integrated_nodes(by_quantiles(plan, g, side), body_edges, centre))))
    }
    list(quantile_stretch(plan, g, centre, side, least[(side + 3) / 2]))
  }
  c(half(-1), half(1))
}

# The mass of each tail beyond the body, and the body's panels in minus the log of that mass.
body_end <- 2^-10
body_edges <- -log(c(64:1 / 128, body_end * c(4, 2, 1)))

# Not even the fourth power of the largest double, over the widest panel, makes up for this weight.
log_negligible <- -3600

# g is called only where there is mass.
values_with_mass <- function(g, x, log_weight) {
  wanted <- which(log_weight > log_negligible & !is.na(x))
  y <- rep(NA_real_, length(x))
  if (length(wanted) > 0) y[wanted] <- g(x[wanted])
  list(y = y, log_weight = replace(rep(-Inf, length(x)), wanted, log_weight[wanted]))
}

by_quantiles <- function(plan, g, side, least = 0) {
  function(s) {
    x <- map_batches(exp(-s), function(p) ask(plan, "quantile", p, side < 0, FALSE))
    c(values_with_mass(g, x, -s), list(noise = least * exp(s)))
  }
}

# How many points of an outward scan can be used, and whether it is doubles that run out there. A
# value that is not finite counts as overflow if it follows a huge one, or has next to no mass.
scan_reach <- function(scan, log_density = scan$log_weight) {
  last <- max(0, which(scan$log_weight > -Inf))
  broken <- match(TRUE, !is.finite(scan$y) & scan$log_weight > -Inf)
  if (isTRUE(broken > 1)) {
    overflows <- isTRUE(abs(scan$y[broken - 1]) > 1e30)
    if (overflows || scan$log_weight[broken] < log(1e-15)) {
      return(list(last = broken - 1, exhaustive = overflows, whole = FALSE))
    }
  }
  if (last == 0 || last == length(scan$y)) {
    return(list(last = last, exhaustive = TRUE, whole = last > 0))
  }
  # The last values before a density underflows, or leaves a table, have lost their digits.
  underflows <- log_density[last] < -200
  margin <- if (underflows) 40 else 7
  sound <- which(log_density[seq_len(last)] >= log_density[last] + margin)
  list(last = if (length(sound) > 0) min(max(sound) + !underflows, last) else last, exhaustive = underflows, whole = FALSE)
}

# Equal panels from `from` to `to`, of at most `width`, with the last three sixteenths as windows.
integrate_outwards <- function(at, from, to, width, cuts, centre, exhaustive) {
  per_window <- ceiling((to - from) / width / 16)
  edges <- seq(from, to, length.out = 16 * per_window + 1)
  windows <- edges[per_window * 13:16 + 1]
  edges <- sort(unique(c(edges, cuts[which(cuts > from & cuts < to)])))
  integrated_nodes(at, edges, centre, windows, exhaustive)
}

quantile_stretch <- function(plan, g, centre, side, least) {
  at <- by_quantiles(plan, g, side, least)
  s <- seq(log(2), -log(100 * least), length.out = 256)
  reach <- scan_reach(at(s))
  exhaustive <- reach$exhaustive && (!reach$whole || least < 1e-250)
  integrate_outwards(at, s[1], s[max(reach$last, 2)], 8, body_edges, centre, exhaustive)
}

# The tail from `start` to `bound`. Its variable s is the log of the distance from `origin` at first,
# and minus the log of the distance from a finite bound at last, so a power law is a straight line.
# `values(x)` gives `y` and the log density, as `log_weight`; `marks` are points with mass.
density_tail <- function(values, origin, start, bound, marks, centre) {
  side <- sign(bound - origin)
  log_span <- log(abs(bound - origin))
  s_of <- function(x) {
    log(abs(x - origin)) - if (is.finite(bound)) log(abs(bound - x)) - log_span else 0
  }
  at <- function(s) {
    log_left <- stats::plogis(log_span - s, log.p = TRUE)
    distance <- exp(s + log_left)
    gap <- exp(log_span + log_left)
    x <- ifelse(s < log_span, origin + side * distance, bound - side * gap)
    nodes <- values(x)
    list(
      y = nodes$y, log_weight = nodes$log_weight + s + 2 * log_left, log_density = nodes$log_weight,
      noise = 16 * .Machine$double.eps * abs(x) / pmin(distance, gap)
    )
  }
  from <- s_of(start)
  to <- if (is.finite(bound)) 2 * log_span - log(max(1e-9 * abs(bound), 1e-300)) else log(1e300)
  if (!isTRUE(is.finite(from) && to > from + 4)) {
    return(NULL)
  }
  s <- seq(from, to, by = 1 / 8)
  scan <- at(s)
  reach <- scan_reach(scan, scan$log_density)
  # A tail that fades from sight well short of a finite bound does not go on for ever.
  exhaustive <- reach$exhaustive && (is.infinite(bound) || s[max(reach$last, 1)] > log_span)
  if (reach$last > 1 && all(scan$log_weight[seq_len(reach$last)] < Inf)) {
    list(integrate_outwards(at, from, s[reach$last], 2, s_of(marks), centre, exhaustive))
  }
}

tail_marks <- function(plan, side, least) {
  ask(plan, "quantile", exp(seq(log(body_end), log(max(least, 1e-19)), by = -1)), side < 0, FALSE)
}

log_density_at <- function(plan, x) {
  logs <- suppressWarnings(if (knows(plan, "density")) ask(plan, "density", x, TRUE) else log_mass_at(plan, x))
  replace(logs, !is.finite(logs), -Inf)
}

continuous_tail <- function(plan, g, centre, median, side, least) {
  marks <- tail_marks(plan, side, least)
  values <- function(x) values_with_mass(g, x, log_density_at(plan, x))
  density_tail(values, median, marks[1], support_of(plan)[(side + 3) / 2], marks, centre)
}

# Counts are summed this far from the median. Beyond, they are so dense that the sum is an integral.
summed_counts <- 2^16

count_stretches <- function(plan, g, centre, median, side) {
  bound <- support_of(plan)[(side + 3) / 2]
  first <- median + (side > 0)
  size <- side * (bound - first) + 1
  if (size < 1) {
    return(NULL)
  }
  at_counts <- function(k) values_with_mass(g, k, log_density_at(plan, k))
  # What is left to integrate must be many counts too.
  k <- first + side * (seq_len(if (size <= 4 * summed_counts) size else summed_counts) - 1)
  scan <- at_counts(k)
  reach <- scan_reach(scan)
  if (!reach$whole) {
    seen <- seq_len(reach$last)
    window <- if (reach$last >= 3) pmax(3 - (reach$last - seen) %/% max(reach$last %/% 16, 1), 0)
    return(list(summed_nodes(scan$y[seen], scan$log_weight[seen], window, reach$exhaustive)))
  }
  between_counts <- function(x) {
    below <- at_counts(clamp(floor(x), min(first, bound), max(first, bound)))
    above <- at_counts(clamp(ceiling(x), min(first, bound), max(first, bound)))
    blend <- function(a, b) ifelse(a == b, a, a + (x - floor(x)) * (b - a))
    both <- below$log_weight > -Inf & above$log_weight > -Inf
    list(y = blend(below$y, above$y), log_weight = ifelse(both, blend(below$log_weight, above$log_weight), -Inf))
  }
  far <- if (length(k) < size) {
    marks <- tail_marks(plan, side, 1e-19)
    density_tail(between_counts, median, k[length(k)] + side / 2, bound + side / 2, marks, centre)
  }
  c(list(summed_nodes(scan$y, scan$log_weight)), far)
}
