# What the non-central laws share.

# Base R switches to slower and less exact code whenever `ncp` is given, even as zero.
central_if_able <- function(name) {
  f <- from_stats(name)
  function(x, ..., ncp) if (all(ncp == 0)) f(x, ...) else f(x, ..., ncp = ncp)
}

non_central_law <- function(name, suffix, moments, is_point) {
  base <- function(kind) central_if_able(paste0(kind, suffix))
  family_law(name, base("d"), base("p"), base("q"), moments, is_point)
}

# Base R's series for a non-central CDF stops converging not far above 10^power.
within_ncp_limit <- function(power) {
  list(
    knows = function(plan, what) what == "density" || max(plan$parameters$ncp) <= 10^power,
    remedy = paste0(
      "Its `ncp` is above 1e", power, ". sampler_truncated() with no bounds makes a table that ",
      "does."
    )
  )
}

# Counts for a sum over terms that peak at `centre` and are about as wide as a Poisson's. Steps of
# up to half a standard deviation lose nothing beside rounding.
poisson_nodes <- function(centre) {
  sd <- sqrt(centre)
  step <- pmax(floor(sd / 2), 1)
  first <- pmax(floor(centre - 9 * sd), 0)
  list(step = step, counts = lapply(0:60, function(i) first + i * step))
}

# Base R's non-central chi-square density can be a third too low in the tails, and its F density
# loses digits there. Truncation would turn that into wrong draws.
density_with_ncp <- function(name, log_density) {
  central <- from_stats(name)
  function(x, ..., ncp, log) {
    if (all(ncp == 0)) {
      return(central(x, ..., log = log))
    }
    from_log(on_one_length(log_density, x, list(..., ncp = ncp)), log)
  }
}

# For a function of X / (Y / b), at the point where that is `ratio`. Y is a gamma of shape `b`, and
# X one of shape `a` plus a Poisson(ncp / 2) count. log_given(count) is the log density given the
# count.
non_central_log_density <- function(ratio, a, b, ncp, log_given) {
  ratio <- clamp(ratio, 0, 1e200)
  linear <- a + 1 - ncp / 2 * ratio / (ratio + b)
  constant <- pmax(ncp / 2 * ratio * (1 + a / b) / (1 + ratio / b) - a, 0)
  # The largest term is where count^2 + linear * count = constant.
  root <- sqrt(linear^2 + 4 * constant)
  nodes <- poisson_nodes(ifelse(linear > 0, 2 * constant / (root + linear), (root - linear) / 2))
  terms <- lapply(nodes$counts, function(k) stats::dpois(k, ncp / 2, log = TRUE) + log_given(k))
  top <- do.call(pmax, terms)
  total <- Reduce(`+`, lapply(terms, function(term) exp(term - top)))
  ifelse(is.finite(top), top + log(nodes$step * total), top)
}
