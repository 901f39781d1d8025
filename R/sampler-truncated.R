#' Cut a law down to an interval
#'
#' Gives the law of `sampler` conditional on `lower <= X <= upper`. Its accuracy is relative to the
#' mass that is kept, however small, and its speed does not depend on that mass.
#'
#' The normal is drawn exactly, by a kernel of its own. Any other law is tabulated afresh on the
#' interval, as by [sampler_density()], which takes some milliseconds. A law known by a function
#' that underflows there, or by a CDF that has rounded to 1, cannot be recovered: that gives a
#' warning or an error, and the remedy is `log_density`, or a CDF with `lower.tail` and `log.p`
#' arguments.
#'
#' @param sampler A univariate [sampler][variate_sampler] that knows its density or its CDF. For any
#'   other, see [sampler_restricted()].
#' @param lower,upper The bounds, both included. For a normal sampler they may be vectors, recycled
#'   over the draws like its parameters.
#' @return A [sampler][variate_sampler].
#' @references Robert (1995). Simulation of truncated normal variables. *Statistics and Computing*
#'   5.
#' @examples
#' sampler_truncated(sampler_normal(), 100, 101)(3)
#' sampler_truncated(sampler_poisson(0.1), lower = 1)(10)
#'
#' # The latent step of a probit model
#' y <- c(TRUE, FALSE, TRUE)
#' eta <- c(0.5, 0.2, -3)
#' sampler_truncated(sampler_normal(eta), ifelse(y, 0, -Inf), ifelse(y, Inf, 0))(3)
#' @export
sampler_truncated <- function(sampler, lower = -Inf, upper = Inf) {
  plan <- plan_of(sampler)
  bounds <- check_bounds(lower, upper, equal_ok = TRUE, check = check_numbers)
  kind <- cpp_kind(plan)
  # The step of a probit model's Gibbs sampler is spared the look-up of its law.
  if (kind == "normal") {
    return(new_sampler(truncate_normal(plan$parameters, bounds$lower, bounds$upper)$plan))
  }
  if (kind != "truncated_normal" && (period_of(plan) > 1 || max(lengths(bounds)) > 1)) {
    abort_variate(
      "argument",
      "Only a normal sampler can be truncated with vector parameters or vector `lower` ",
      "and `upper`. Build one sampler for each set of values."
    )
  }
  new_sampler(truncate_plan(plan, bounds$lower, bounds$upper)$plan)
}

abort_empty <- function(lower, upper) {
  abort_variate(
    "no_mass", "The law has no mass between `lower` = ", show_number(lower), " and `upper` = ",
    show_number(upper),
    ". Widen the interval; if a density underflows there, give it as `log_density`."
  )
}

# Gives list(plan, log_kept). For a normal, `log_kept` is left to log_kept_by(), as it is costly.
truncate_plan <- function(plan, lower, upper) {
  ask(plan, "truncate", lower, upper, otherwise = truncate_by_density(plan, lower, upper))
}

truncate_by_density <- function(plan, lower, upper) {
  if (columns_of(plan) > 0 || !knows(plan, "density")) abort_not_truncatable()
  support <- support_of(plan)
  if (support[1] == support[2]) {
    if (support[1] < lower || support[1] > upper) abort_empty(lower, upper)
    return(list(plan = plan, log_kept = 0))
  }
  if (nature_of(plan) == "atoms") abort_not_truncatable()
  table <- check_accuracy(table_of_density(plan, lower, upper))
  list(plan = table, log_kept = table$log_mass - log_constant_of(plan))
}

log_kept_by <- function(cut, plan) {
  if (!is.null(cut$log_kept)) {
    return(cut$log_kept)
  }
  log_mass <- function(plan) ask(plan, "describe")$log_mass %||% 0
  if (plan$parameters$sd == 0) 0 else log_mass(cut$plan) - log_mass(plan)
}

abort_not_truncatable <- function() {
  abort_variate(
    "unknown", "`sampler` must be univariate and know its density or CDF. ",
    "Use sampler_restricted() for any other."
  )
}

# Saved inside truncated samplers, so it calls exported functions only.
sampler_log_density <- function(x, sampler) dsampler(x, sampler, log = TRUE)

table_of_density <- function(plan, lower, upper) {
  user <- user_function(sampler_log_density, "sampler", list(sampler = new_sampler(plan)), TRUE)
  lattice <- nature_of(plan) == "integer"
  retabulate(user, support_of(plan), lower, upper, trial_draws(plan, 8), 1e-10, lattice)
}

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
