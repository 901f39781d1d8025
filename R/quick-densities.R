# Base R's dbeta(), dgamma() and dt() take over 100 ns a point, to keep their digits at any shape.
# At moderate shapes the plain formulas are quicker and agree to twelve digits, and
# accept-reject allows its bound a slack of seven. These take base R's arguments.

quick_dbeta <- function(x, shape1, shape2, ncp = 0, log = FALSE) {
  if (!is_zero(ncp)) {
    return(stats::dbeta(x, shape1, shape2, ncp, log))
  }
  by_formula(
    (shape1 - 1) * base::log(x) + (shape2 - 1) * log1p(-x) - lbeta(shape1, shape2),
    function(x) stats::dbeta(x, shape1, shape2, log = log),
    x, log,
    applies = is_moderate(shape1) && is_moderate(shape2)
  )
}

quick_dgamma <- function(x, shape, rate = 1, scale = 1 / rate, log = FALSE) {
  if (!missing(rate) && !missing(scale)) {
    return(stats::dgamma(x, shape, rate, scale, log))
  }
  by_formula(
    (shape - 1) * base::log(x) - x / scale - (lgamma(shape) + shape * base::log(scale)),
    function(x) stats::dgamma(x, shape, scale = scale, log = log),
    x, log,
    applies = is_moderate(shape) && is_moderate(scale, 1e-6, 1e6)
  )
}

quick_dt <- function(x, df, ncp, log = FALSE) {
  if (!missing(ncp) && !is_zero(ncp)) {
    return(stats::dt(x, df, ncp, log))
  }
  by_formula(
    stats::dt(0, df, log = TRUE) - (df + 1) / 2 * log1p(x^2 / df),
    function(x) stats::dt(x, df, log = log),
    x, log,
    applies = is_moderate(df)
  )
}

is_zero <- function(x) identical(x, 0)

is_moderate <- function(x, lower = 0.01, upper = 50) {
  is.numeric(x) && length(x) == 1 && is.null(dim(x)) && isTRUE(x >= lower && x <= upper)
}

# `log_density` is evaluated only if it applies. Base R settles the ends of the support and beyond.
by_formula <- function(log_density, exact, x, log, applies) {
  if (!applies || !is.double(x) || is.object(x) || !rlang::is_bool(log)) {
    return(exact(x))
  }
  logs <- suppressWarnings(log_density)
  values <- from_log(logs, log)
  if (cpp_first_invalid(logs, rule_finite) > 0) {
    odd <- which(!is.finite(logs))
    values[odd] <- exact(x[odd])
  }
  values
}

quick_densities <- list(dbeta = quick_dbeta, dgamma = quick_dgamma, dt = quick_dt)

# A copy of `f` that finds the quick forms wherever its own body would find base R's.
with_quick_densities <- function(f) {
  is_base <- function(g, name) identical(g, getExportedValue("stats", name))
  if (identical(environment(f), asNamespace("stats"))) {
    name <- Find(function(name) is_base(f, name), names(quick_densities))
    return(if (is.null(name)) f else quick_densities[[name]])
  }
  named <- intersect(names(quick_densities), all.names(body(f)))
  masked <- Filter(function(name) is_base(get0(name, environment(f)), name), named)
  if (length(masked) > 0) {
    environment(f) <- list2env(quick_densities[masked], parent = environment(f))
  }
  f
}
