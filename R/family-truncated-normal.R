# The normal on an interval has a kernel of its own, so that bounds can be vectors and building one
# costs microseconds, as a Gibbs sampler needs.

truncate_normal <- function(parameters, lower, upper) {
  p <- recycle_together(
    list(mean = parameters$mean, sd = parameters$sd, lower = lower, upper = upper)
  )
  empty <- if (min(p$sd) > 0) {
    p$lower >= p$upper
  } else {
    ifelse(p$sd == 0 & p$lower <= p$upper, p$mean < p$lower | p$mean > p$upper, p$lower >= p$upper)
  }
  if (any(empty)) {
    abort_empty(recycled(p$lower, which.max(empty)), recycled(p$upper, which.max(empty)))
  }
  list(plan = list(format = 1L, kind = "truncated_normal", parameters = p))
}

# The log of the standard normal mass on (a, b), taken in the tail where it keeps its digits. On a
# very short interval the two tails cancel, and a series about the midpoint takes over.
log_normal_mass <- function(a, b) {
  near <- pmax(a, -b)
  far <- pmax(b, -a)
  by_tails <- log_minus(stats::pnorm(-near, log.p = TRUE), stats::pnorm(-far, log.p = TRUE))
  width <- pmax(b - a, 0)
  middle <- a / 2 + b / 2
  short <- which(width * pmax(abs(middle), 1) < 1e-3)
  by_tails[short] <- stats::dnorm(middle[short], log = TRUE) + log(width[short]) +
    log1p(((middle * width)^2 - width^2)[short] / 24)
  by_tails
}

log_normal_share <- function(from, to, mean, sd, lower, upper) {
  log_normal_mass((from - mean) / sd, (to - mean) / sd) -
    log_normal_mass((lower - mean) / sd, (upper - mean) / sd)
}

truncated_normal_log_p <- function(x, lower_tail, mean, sd, lower, upper) {
  inside <- pmin(pmax(x, lower), upper)
  share <- if (lower_tail) {
    log_normal_share(lower, inside, mean, sd, lower, upper)
  } else {
    log_normal_share(inside, upper, mean, sd, lower, upper)
  }
  ifelse(sd == 0, stats::pnorm(x, mean, 0, lower_tail, TRUE), pmin(share, 0))
}

truncated_normal_quantile <- function(tails, mean, sd, lower, upper) {
  a <- (lower - mean) / sd
  b <- (upper - mean) / sd
  mass <- log_normal_mass(a, b)
  below <- log_plus(stats::pnorm(a, log.p = TRUE), tails$lower + mass)
  above <- log_plus(stats::pnorm(-b, log.p = TRUE), tails$upper + mass)
  target <- pmin(below, above)
  z <- stats::qnorm(target, log.p = TRUE)
  # Before R 4.3, qnorm() gives few digits beyond about 27 sd.
  for (step in 1:3) {
    reached <- stats::pnorm(z, log.p = TRUE)
    z <- ifelse(is.finite(z) & z < -20, z + (reached - target) / (z + 1 / z), z)
  }
  x <- mean + sd * ifelse(below < above, z, -z)
  x <- ifelse(tails$lower == -Inf, lower, ifelse(tails$upper == -Inf, upper, x))
  pmin(pmax(ifelse(sd == 0, mean, x), lower), upper)
}

truncated_normal_law <- c(
  log_tail_law(
    "truncated normal",
    log_d = function(x, mean, sd, lower, upper) {
      mass <- log_normal_mass((lower - mean) / sd, (upper - mean) / sd)
      density <- stats::dnorm(x, mean, sd, log = TRUE) - ifelse(is.na(mass), 0, mass)
      ifelse(x < lower | x > upper, -Inf, density)
    },
    log_p = truncated_normal_log_p, q = truncated_normal_quantile,
    is_point = function(mean, sd, lower, upper) sd == 0
  ),
  truncate = function(plan, lower, upper) {
    p <- recycle_together(c(plan$parameters, list(from = lower, to = upper)))
    truncate_normal(p, pmax(p$lower, p$from), pmin(p$upper, p$to))
  },
  truncates_vectors = TRUE
)

truncated_normal_law$describe <- function(plan) {
  p <- lapply(plan$parameters, rep_len, period_of(plan))
  log_mass <- log_normal_mass((p$lower - p$mean) / p$sd, (p$upper - p$mean) / p$sd)
  list(method = "truncated normal, by rejection", mean = p$mean, sd = p$sd, log_mass = log_mass)
}
