#' Importance sampling
#'
#' Estimates \eqn{E[h(X)]} under the target density \eqn{f} from draws of a proposal \eqn{g}, with
#' weights \eqn{w = f/g} computed in logs. The plain estimate is the mean of \eqn{hw}; it needs
#' \eqn{f} normalised, and \eqn{g > 0} wherever \eqn{hf \ne 0}{h f != 0}. The self-normalised
#' estimate is \eqn{\sum hw / \sum w}{sum(h w) / sum(w)}; it takes \eqn{f} up to a constant, but
#' needs \eqn{g > 0} wherever \eqn{f > 0}.
#'
#' @section Warnings:
#' * `variate_warning_pareto`: Pareto k is above 0.5, so the variance is infinite and the standard
#'   error cannot be trusted. k is fitted by [loo::gpdfit()] to the largest \eqn{|hw|}, and for a
#'   self-normalised estimate to the largest \eqn{w} as well; the worst is reported. It is `-Inf` if
#'   the largest values are all alike, and `NA` if there are too few.
#' * `variate_warning_not_normalised`: `normalised = TRUE`, but the density's mass is not 1; or
#'   the integral of a custom proposal's density is unknown, and the mean weight does not show it.
#' * `variate_warning_support`: the proposal misses a part of the target that matters.
#'
#' In one dimension the last two come from integrating the target. In several they come from the
#' mean weight and from points along rays, which can miss a fault.
#'
#' @inheritSection mc_integrate Parallel runs
#' @inheritParams mc_integrate
#' @inheritParams sampler_reject
#' @param normalised Whether the density integrates to 1. `FALSE` gives the self-normalised
#'   estimate.
#' @return A [variate_estimate], with the effective sample size `ess`, which is
#'   \eqn{(\sum w)^2 / \sum w^2}{sum(w)^2 / sum(w^2)}, and `pareto_k`.
#' @examplesIf requireNamespace("loo", quietly = TRUE)
#' shifted <- sampler_truncated(sampler_exponential(), lower = 4)
#' mc_importance(function(x) x > 4, dnorm, shifted, 1e4)
#'
#' mc_importance(
#'   function(x) x > 4, function(x) exp(-abs(x)^1.2), sampler_cauchy(), 1e5,
#'   normalised = FALSE
#' )
#' @export
mc_importance <- function(h, density, proposal, n, ..., log_density, normalised = TRUE,
                          parallel = FALSE) {
  exact <- call_with_exact_names()
  if (!is.null(exact)) {
    return(eval(exact))
  }
  h <- user_function(h, "h")
  problem <- list(
    user = user_density(density, log_density, list(...)), proposal = proposal_plan(proposal),
    bounds = list(lower = -Inf, upper = Inf)
  )
  n <- check_draw_count(n)
  normalised <- check_flag(normalised, "normalised")
  parallel <- check_flag(parallel, "parallel")
  need_package("loo", "mc_importance()")

  trials <- trial_draws(problem$proposal, 512)
  caller <- batch_caller(settle_log_argument(problem$user, trials))
  problem$user <- caller$user
  if (!is.matrix(trials)) check_target_is_continuous(caller, problem$proposal, problem$bounds)
  possible <- which(convert_density(caller$call(trials), problem$user$is_log, log = TRUE) > -Inf)
  problem$user$elementwise <- caller$elementwise
  problem$log_constant <- log_constant_of(problem$proposal)
  problem <- c(problem, survey_target(problem, trials))
  examples <- utils::head(if (length(possible) > 0) possible else 1:16, 16)
  estimator <- c(
    study_integrand(h, take_points(trials, examples)),
    list(
      sampler = problem$proposal, problem = problem,
      log_constant = if (is.na(problem$log_constant)) 0 else problem$log_constant,
      normalised = normalised, tail_size = ceiling(min(n / 5, 3 * sqrt(n), 2e4)) + 1,
      measure = measure_weighted, merge = merge_weighted, result = result_weighted
    )
  )
  estimator$users$density <- problem$user
  finish_importance(estimator, run_estimator(estimator, n, parallel))
}

log_weights_at <- function(estimator, callers, x) {
  problem <- estimator$problem
  log_f <- convert_density(callers$density$call(x), problem$user$is_log, log = TRUE)
  log_weights <- log_f - proposal_log_density(problem)(x)
  if (!isTRUE(max(log_weights) < Inf)) {
    odd <- which(is.na(log_weights) | log_weights == Inf)
    log_weights[odd] <- resolve_ratios(problem, callers$density$call, take_points(x, odd))
    if (max(log_weights) == Inf) abort_unbounded(one_point(x, which.max(log_weights)))
  }
  log_weights + estimator$log_constant
}

# `h` is not called where the weight is zero, since it may be undefined there.
measure_weighted <- function(estimator, callers, x) {
  log_weights <- log_weights_at(estimator, callers, x)
  possible <- log_weights > -Inf
  values <- matrix(0, length(log_weights), estimator$size)
  if (any(possible)) {
    values[possible, ] <- integrand_values(estimator, callers, take_points(x, possible))
  }
  log_terms <- log(abs(values)) + log_weights
  largest <- function(logs) keep_largest(logs[logs > -Inf], estimator$tail_size)
  state <- list(
    weighted = finite_moments(values, x, log_weights),
    squared = batch_moments(values, 2 * log_weights),
    hits = colSums(log_terms > -Inf),
    tails = c(
      list(largest(log_weights)),
      lapply(seq_len(estimator$size), function(j) largest(log_terms[, j]))
    )
  )
  if (estimator$normalised) {
    if (max(log_terms) > 690) {
      abort_variate(
        "not_finite",
        "The weights overflow. If the density is not normalised, set `normalised = FALSE`."
      )
    }
    state$terms <- batch_moments(sign(values) * exp(log_terms))
  }
  state
}

merge_weighted <- function(estimator, a, b) {
  list(
    weighted = merge_moments(a$weighted, b$weighted), squared = merge_moments(a$squared, b$squared),
    terms = if (estimator$normalised) merge_moments(a$terms, b$terms), hits = a$hits + b$hits,
    tails = Map(function(x, y) keep_largest(c(x, y), estimator$tail_size), a$tails, b$tails)
  )
}

effective_size <- function(state) {
  if (state$weighted$log_total == -Inf) {
    0
  } else {
    exp(2 * state$weighted$log_total - state$squared$log_total)
  }
}

# The self-normalised standard error is sqrt(sum(w^2 (h - estimate)^2)) / sum(w).
result_weighted <- function(estimator, state) {
  if (estimator$normalised) {
    return(result_plain(estimator, state))
  }
  spread <- hypot(state$squared$sd, state$squared$mean - state$weighted$mean)
  list(estimate = state$weighted$mean, se = spread / sqrt(effective_size(state)))
}

finish_importance <- function(estimator, run) {
  state <- run$state
  ess <- effective_size(state)
  if (ess == 0 && !estimator$normalised) {
    abort_variate(
      "no_mass", "The density is zero at every draw. Use a proposal that covers the target; if ",
      "the density underflows, give `log_density`."
    )
  }
  ks <- mapply(pareto_k, state$tails, c(length(state$tails[[1]]) * 5, state$hits))
  relevant <- if (estimator$normalised) ks[-1] else ks
  k <- if (all(is.na(relevant))) NA_real_ else max(relevant, na.rm = TRUE)
  estimate <- new_estimate(
    if (estimator$normalised) "importance sampling" else "self-normalised importance sampling",
    estimator, run,
    stuck = if (estimator$normalised) state$hits == 0 else state$weighted$sd == 0,
    extras = list(ess = ess, pareto_k = k)
  )
  if (estimator$normalised) flag_constants(estimator$problem, state, ks[1])
  flag_missed_mass(estimator, estimate)
  if (isTRUE(k > 0.5)) {
    warn_variate(
      "pareto", "Pareto k is ", show_number(k, 2), ", above 0.5: the weights have infinite ",
      "variance, so the standard error cannot be trusted. Use a proposal with heavier tails, such ",
      "as sampler_t(3)."
    )
  }
  estimate
}
