# A table is truncated by building a new one from its function, on the narrower range.

# The part of `range` between the bounds, which must have room for mass.
narrow_range <- function(range, lower, upper, lattice, atoms = lattice) {
  ends <- c(max(range[1], lower), min(range[2], upper))
  if (lattice) ends <- c(ceiling(ends[1]), floor(ends[2]))
  if (ends[1] > ends[2] || ends[1] == ends[2] && !(atoms && is.finite(ends[1]))) {
    abort_empty(lower, upper)
  }
  ends
}

retabulate <- function(user, range, lower, upper, hint, tol, lattice) {
  ends <- narrow_range(range, lower, upper, lattice)
  hint <- as.double(hint[is.finite(hint) & hint >= ends[1] & hint <= ends[2]])
  tryCatch(
    tabulate_density(user, ends[1], ends[2], hint, tol, lattice),
    variate_error_no_mass = function(e) abort_empty(lower, upper)
  )
}

truncate_table <- function(plan, lower, upper) {
  if (plan$source == "cdf") {
    return(truncate_cdf_table(plan, lower, upper))
  }
  hint <- c(plan$hint, table_quantile(plan, (1:16 - 0.5) / 16, TRUE, FALSE))
  table <- retabulate(
    in_logs_if_able(plan$user), plan$bounds, lower, upper, hint, plan$tol, plan$lattice
  )
  list(plan = check_accuracy(table), log_kept = table$log_mass - plan$log_mass)
}

# The log of one tail of a user's CDF, as exactly as its arguments allow.
log_tail_caller <- function(user, lower_tail) {
  direct <- lower_tail || has_upper_tail(user)
  if (direct && !lower_tail) user <- upper_tail_of(user)
  in_logs <- direct && "log.p" %in% setdiff(names(formals(user$f)), names(user$args))
  if (in_logs) user$args$log.p <- TRUE
  caller <- batch_caller(user)
  function(x) {
    p <- caller$call(x)
    if (in_logs) p else if (direct) log(pmax(p, 0)) else log1p(-pmin(p, 1))
  }
}

truncate_cdf_table <- function(plan, lower, upper) {
  ends <- narrow_range(plan$window %||% plan$bounds, lower, upper, plan$lattice, atoms = TRUE)
  from_above <- has_upper_tail(plan$user) && table_cdf(plan, ends[1], TRUE, FALSE) > 0.5
  log_tail <- log_tail_caller(plan$user, !from_above)
  before <- if (plan$lattice) ends[1] - 1 else ends[1] - max(abs(ends[1]) * 2^-52, least_positive)
  start <- if (before < plan$bounds[1] || before == -Inf) {
    log(as.double(from_above))
  } else {
    log_tail(before)
  }
  end <- if (ends[2] == Inf) log(as.double(!from_above)) else log_tail(ends[2])
  mass_from_start <- function(level) {
    if (from_above) log_minus(start, level) else log_minus(level, start)
  }
  log_kept <- mass_from_start(end)
  top <- max(start, end)
  noise <- 2 * .Machine$double.eps * (1 + abs(top)) * exp(top - log_kept)
  if (!isTRUE(noise < 1 / 16)) abort_empty(lower, upper)
  if (ends[1] == ends[2]) {
    return(list(plan = discrete_plan(ends[1], 1), log_kept = log_kept - plan$log_mass))
  }
  # Rounding alone must not pass for an atom at the lower bound.
  share <- function(x) {
    p <- pmin(exp(mass_from_start(log_tail(x)) - log_kept), 1)
    ifelse(p <= noise, 0, p)
  }
  tol <- min(max(plan$tol, 16 * noise), 0.01)
  table <- tabulate_cdf(c(user_function(share, "cdf"), vectorised = TRUE), ends[1], ends[2], tol)
  table[c("user", "bounds", "tol")] <- plan[c("user", "bounds", "tol")]
  table[c("window", "log_mass", "u_error")] <- list(ends, log_kept, table$u_error + noise)
  list(plan = check_accuracy(table), log_kept = log_kept - plan$log_mass)
}
