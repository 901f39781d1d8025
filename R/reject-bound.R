# Studies a target against its proposal. A study gives the `x` and `log_ratio` of the supremum of
# f/g, the `log_mass` of f over that of g, and for a univariate target its `table`.

study_target <- function(plan) {
  caller <- batch_caller(plan$user)
  study <- reliably(list(caller), function() {
    if (columns_of(plan$proposal) > 0) {
      study_by_trials(plan, caller)
    } else if (nature_of(plan$proposal) == "atoms") {
      study_atoms(plan, caller)
    } else {
      study_by_scan(plan, caller)
    }
  })
  c(study, list(user = settled(caller)))
}

abort_unbounded <- function(x) {
  remedy <- if (length(x) == 1 && abs(x) == Inf || length(x) > 1) {
    "Use a proposal with heavier tails, such as sampler_cauchy() or sampler_t(0.5)"
  } else {
    paste(
      "Use a proposal that is at least as peaked there, such as sampler_gamma() or sampler_beta()",
      "with a small shape, or one with heavier tails if that is far out"
    )
  }
  abort_variate(
    "unbounded", "The ratio of the target to the proposal is unbounded towards x = ",
    show_number(x),
    ", so no finite M exists. ", remedy, "; or use sampler_density(), which needs no proposal."
  )
}

abort_uncovered <- function(x) {
  abort_variate(
    "support", "The target has mass near x = ", show_number(x), ", where the proposal has none. ",
    "Use a proposal whose support covers the target's, such as sampler_cauchy(), or exclude that ",
    "part with `lower` and `upper`."
  )
}

warn_improper_outside <- function() {
  warn_variate(
    "support", "The target's formula has infinite mass where the proposal has none, so it is ",
    "taken to hold on the proposal's support only. Say so with `lower` and `upper`."
  )
}

# log(f/g), and NaN where underflow or cancellation has eaten its digits.
trusted_log_ratio <- function(values, is_log, log_g) {
  log_f <- convert_density(values, is_log, log = TRUE)
  ratio <- log_f - log_g
  unsure <- log_f < (if (is_log) -1e9 else -600) | log_f == Inf | log_g == -Inf |
    abs(log_g + 720) < 30
  ratio[which(unsure)] <- NaN
  ratio
}

proposal_log_density <- function(plan) function(x) ask(plan$proposal, "density", x, TRUE)

# Whether the law's density is known to be positive throughout its support.
is_gapless <- function(plan) isTRUE(ask(plan, "gapless"))

# Within the proposal's support, the target where the proposal has mass.
target_inside <- function(plan, caller) {
  log_g <- proposal_log_density(plan)
  if (is_gapless(plan$proposal)) {
    caller$call
  } else {
    function(x) call_where(caller, x, !log_g(x) %in% -Inf)
  }
}

# What the target's formula holds where the proposal has no mass: NULL, "improper", or a table.
# A formula that fails, or is negative or NaN out there, was not meant for there.
mass_outside <- function(plan, lattice) {
  support <- support_of(plan$proposal)
  spans_bounds <- function() support[1] <= plan$bounds$lower && support[2] >= plan$bounds$upper
  if (is_gapless(plan$proposal) && spans_bounds()) {
    return(NULL)
  }
  log_g <- proposal_log_density(plan)
  caller <- batch_caller(plan$user)
  outside <- function(x) {
    values <- convert_density(call_where(caller, x, log_g(x) %in% -Inf), plan$user$is_log, TRUE)
    replace(values, is.na(values), -Inf)
  }
  user <- c(user_function(outside, plan$user$name, is_log = TRUE), vectorised = TRUE)
  tryCatch(
    retabulate(user, c(-Inf, Inf), plan$bounds$lower, plan$bounds$upper, support, 1e-3, lattice),
    variate_error_infinite_mass = function(e) "improper",
    variate_error_not_finite = function(e) "improper",
    variate_error = function(e) NULL
  )
}

check_coverage <- function(plan, log_mass, lattice) {
  outside <- mass_outside(plan, lattice)
  if (identical(outside, "improper")) {
    if (log_mass > -Inf) warn_improper_outside()
  } else if (!is.null(outside) && outside$log_mass > log_mass + log(1e-12)) {
    abort_uncovered(table_quantile(outside, 0.4, TRUE, FALSE))
  }
}

study_by_scan <- function(plan, caller) {
  lattice <- nature_of(plan$proposal) == "integer"
  log_g <- proposal_log_density(plan)
  support <- support_of(plan$proposal)
  inside <- target_inside(plan, caller)
  log_ratio <- function(x) trusted_log_ratio(inside(x), plan$user$is_log, log_g(x))
  study <- withCallingHandlers(
    {
      ends <- narrow_range(support, plan$bounds$lower, plan$bounds$upper, lattice)
      hint <- c(support, trial_draws(plan$proposal, 4))
      hint <- hint[is.finite(hint) & hint >= ends[1] & hint <= ends[2]]
      cpp_study_target(inside, log_ratio, plan$user$is_log, ends[1], ends[2], lattice, hint, 1e-10)
    },
    variate_error_no_mass = function(e) check_coverage(plan, -Inf, lattice)
  )
  study$log_mass <- study$table$log_mass - log_constant_of(plan$proposal)
  # A proposal that underflows before the target does leaves a ratio that is merely astronomical.
  astronomical <- study$log_ratio - study$log_mass > 300 && !is_gapless(plan$proposal)
  if (study$log_ratio == Inf || astronomical) abort_unbounded(study$x)
  check_coverage(plan, study$table$log_mass, lattice)
  study$table <- c(table_plan(study$table, caller, "density", ends, 1e-10), list(hint = hint))
  study
}

# Log ratios at points that the proposal draws, where the target must be valid.
checked_log_ratios <- function(plan, caller, x) {
  values <- target_in_box(plan, caller)(x)
  log_f <- convert_density(values, plan$user$is_log, log = TRUE)
  invalid <- which(is.na(log_f) | log_f == Inf)
  if (length(invalid) > 0) {
    abort_invalid_density(plan$user, one_point(x, invalid[1]), values[invalid[1]])
  }
  if (max(log_f) == -Inf) {
    abort_variate(
      "no_mass", "`", plan$user$name, "` is zero at every proposal tried. Use a proposal that ",
      "covers the target; if the density underflows, give `log_density`."
    )
  }
  list(log_f = log_f, ratios = log_f - proposal_log_density(plan)(x))
}

study_atoms <- function(plan, caller) {
  listed <- ask(plan$proposal, "atoms")
  x <- listed %||% unique(trial_draws(plan$proposal, 1e5))
  at <- checked_log_ratios(plan, caller, x)
  weights <- exp(at$log_f - max(at$log_f))
  log_mass <- max(at$log_f) + log(sum(weights))
  if (is.numeric(x) && all(x == round(x))) check_coverage(plan, log_mass, lattice = TRUE)
  table <- if (!is.null(listed)) c(discrete_plan(x, weights), list(log_mass = log_mass))
  list(x = x[which.max(at$ratios)], log_ratio = max(at$ratios), log_mass = log_mass, table = table)
}
