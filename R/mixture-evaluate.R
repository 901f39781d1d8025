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
  answer <- function(part) ask(part, "density", x, TRUE)
  from_log(mix_logs(plan, answer, base::log(plan$weights) - plan$log_constants), log)
}

mixture_cdf <- function(plan, q, lower_tail, log_p) {
  if (log_p) {
    return(pmin(mix_logs(plan, function(part) ask(part, "cdf", q, lower_tail, TRUE)), 0))
  }
  total <- 0
  all_mass <- 0
  for (k in seq_along(plan$weights)) {
    total <- total + plan$weights[k] * ask(plan$components[[k]], "cdf", q, lower_tail, FALSE)
    all_mass <- all_mass + plan$weights[k]
  }
  total / all_mass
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
      from_below, mixture_cdf(plan, x, TRUE, TRUE) >= tails$lower - fuzz,
      mixture_cdf(plan, x, FALSE, TRUE) <= tails$upper + fuzz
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
