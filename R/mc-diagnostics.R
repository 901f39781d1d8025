# The checks on an importance sampling estimate.

# `logs` are the largest of `count` positive values.
pareto_k <- function(logs, count) {
  logs <- sort(keep_largest(logs, ceiling(count / 5) + 1))
  if (length(logs) < 6) {
    return(NA_real_)
  }
  excess <- exp(logs - max(logs)) - exp(logs[1] - max(logs))
  # Ties, as from a discrete law or an exact proposal, leave no tail to fit.
  if (max(excess) < 1e-6 || length(unique(signif(excess, 6))) < 5) {
    return(-Inf)
  }
  if (sum(excess > 0) < 5) Inf else loo::gpdfit(excess[excess > 0], sort_x = FALSE)$k
}

# The target's `table` where the proposal has mass, and its mass `outside`, as far as they can be
# found.
survey_target <- function(problem, trials) {
  nature <- nature_of(problem$proposal)
  if (is.matrix(trials)) {
    return(list(outside = if (nature == "continuous") mass_along_rays(problem, trials)))
  }
  caller <- batch_caller(problem$user)
  if (nature == "atoms") {
    x <- ask(problem$proposal, "atoms")
    log_f <- if (!is.null(x)) convert_density(caller$call(x), problem$user$is_log, log = TRUE)
    return(list(
      table = if (!is.null(x)) list(log_mass = Reduce(log_plus, log_f), lattice = TRUE),
      outside = if (is.numeric(x) && all(x == round(x))) mass_outside(problem, lattice = TRUE)
    ))
  }
  inside <- user_function(
    target_inside(problem, caller), problem$user$name, is_log = problem$user$is_log
  )
  table <- tryCatch(
    retabulate(
      c(inside, vectorised = TRUE), support_of(problem$proposal), -Inf, Inf, trials[1:4], 1e-6,
      nature == "integer"
    ),
    variate_error = function(e) if (inherits(e, "variate_error_infinite_mass")) stop(e)
  )
  list(table = table, outside = mass_outside(problem, nature == "integer"))
}

outside_log_mass <- function(problem) {
  if (is.list(problem$outside)) problem$outside$log_mass else -Inf
}

# A formula may be meant for the proposal's support alone, or for the whole line: either may be 1.
flag_not_normalised <- function(problem, state, weights_k) {
  if (is.null(problem$table)) {
    mass <- exp(state$weighted$log_total - log(state$n))
    ess <- effective_size(state)
    margin <- 6 * mass * sqrt(max(1 / ess - 1 / state$n, 0)) + 1e-4
    trusted <- ess > 100 && !isTRUE(weights_k > 0.5)
    wrong <- ess > 0 &&
      (mass - margin > 1 || trusted && is.null(problem$outside) && mass + margin < 1)
  } else {
    inside <- exp(problem$table$log_mass)
    mass <- inside + exp(outside_log_mass(problem))
    wrong <- min(abs(c(inside, mass) - 1)) > 1e-4 &&
      (inside > 1 || !identical(problem$outside, "improper"))
  }
  if (isTRUE(wrong)) {
    warn_variate(
      "not_normalised", "The density is not normalised: its mass is about ", show_number(mass, 4),
      ", so the estimate is off by that factor. Set `normalised = FALSE`."
    )
  }
}

flag_missed_mass <- function(estimator, estimate) {
  problem <- estimator$problem
  outside <- problem$outside
  all_inside <- estimator$normalised && isTRUE(abs(problem$table$log_mass %||% NA) < 1e-8)
  if (is.null(outside) || identical(outside, "improper") || all_inside) {
    return(invisible())
  }
  x <- if (is.list(outside)) {
    table_quantile(outside, c(10^(-12:-3), stats::ppoints(200), 1 - 10^(-3:-12)), TRUE, FALSE)
  } else {
    outside
  }
  matters <- if (estimator$normalised) {
    caller <- batch_caller(estimator$users$h, wide = TRUE, random = TRUE)
    values <- tryCatch(with_private_seed(caller$call(x)), variate_error = function(e) 0)
    mass <- if (is.list(outside)) exp(outside$log_mass) else 1
    missed <- mass * colMeans(abs(as.matrix(values)), na.rm = TRUE)
    any(missed > 0.01 * estimate$se, na.rm = TRUE)
  } else {
    !is.list(outside) || outside$log_mass > (problem$table$log_mass %||% -Inf) + log(1e-9)
  }
  if (matters) {
    warn_variate(
      "support", "The proposal misses part of the target, near x = ",
      show_number(one_point(x, ceiling(count_points(x) / 2)), 4), ", so the estimate is biased. ",
      "Use a proposal whose support covers the target's, such as sampler_cauchy()."
    )
  }
}
