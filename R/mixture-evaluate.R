# A mixture's density, CDF and quantiles, from those of its components.

# The weighted sum of each component's answer, given and returned as logs.
mix_logs <- function(plan, answer, log_weights = log(plan$weights)) {
  total <- log_weights[1] + answer(plan$components[[1]])
  for (k in seq_along(log_weights)[-1]) {
    total <- log_plus(total, log_weights[k] + answer(plan$components[[k]]))
  }
  total
}

mixture_density <- function(plan, x, log) {
  if (is.matrix(x) && is.null(colnames(x))) colnames(x) <- ask(plan, "column_names")
  log_masses <- component_log_masses(plan)
  log_weights <- base::log(plan$weights) - replace(log_masses, is.na(log_masses), 0)
  from_log(mix_logs(plan, function(part) density_of(part, x, TRUE), log_weights), log)
}

mixture_assumption <- function(plan) {
  if (length(plan$components) > 1 && anyNA(component_log_masses(plan))) {
    paste(
      "The integral of a custom component's density is unknown, and is taken to be 1. If it is",
      "not, this mixture's density is wrong. Normalise it, or use another kind of sampler for it."
    )
  } else {
    unlist(lapply(plan$components, ask, "assumption"))[1]
  }
}

mixture_cdf <- function(plan, q, lower_tail, log_p, part_cdf = cdf_of) {
  if (log_p) {
    return(pmin(mix_logs(plan, function(part) part_cdf(part, q, lower_tail, TRUE)), 0))
  }
  total <- 0
  all_mass <- 0
  for (k in seq_along(plan$weights)) {
    total <- total + plan$weights[k] * part_cdf(plan$components[[k]], q, lower_tail, FALSE)
    all_mass <- all_mass + plan$weights[k]
  }
  total / all_mass
}

# With no tolerance for counts, which would put each quantile just short of its whole number.
strict_cdf <- function(plan, ...) {
  if (plan$kind == "mixture") mixture_cdf(plan, ..., strict_cdf) else ask(plan, "cdf", ...)
}

# Bisects, in the nearer tail, down to adjacent doubles, so that an atom is returned exactly.
mixture_quantile <- function(plan, p, lower_tail, log_p) {
  ends <- lapply(plan$components, ask, "quantile", p, lower_tail, log_p)
  low <- do.call(pmin, ends)
  high <- do.call(pmax, ends)
  tails <- lapply(log_tails(p, lower_tail, log_p), rep_len, length(low))
  from_below <- tails$lower <= tails$upper
  fuzz <- 4 * .Machine$double.eps * (1 + abs(pmin(tails$lower, tails$upper)))
  reached <- function(x) {
    ifelse(
      from_below, strict_cdf(plan, x, TRUE, TRUE) >= tails$lower - fuzz,
      strict_cdf(plan, x, FALSE, TRUE) <= tails$upper + fuzz
    )
  }
  high <- ifelse(tails$upper > -Inf & reached(low), low, high)
  low <- ifelse(tails$upper == -Inf, high, low)
  repeat {
    middle <- split_doubles(low, high)
    open <- which(low < middle & middle < high)
    if (length(open) == 0) {
      return(high)
    }
    done <- reached(middle)[open]
    high[open[done]] <- middle[open[done]]
    low[open[!done]] <- middle[open[!done]]
  }
}

# A point between two doubles with about as many doubles on each side of it.
split_doubles <- function(low, high) {
  size <- function(x) pmin(pmax(abs(x), least_positive), .Machine$double.xmax)
  far_apart <- pmax(size(low), size(high)) > 4 * pmin(size(low), size(high))
  by_scale <- sign(sign(low) + sign(high)) * sqrt(size(low)) * sqrt(size(high))
  ifelse(low < 0 & high > 0, 0, ifelse(far_apart, by_scale, low + (high - low) / 2))
}
