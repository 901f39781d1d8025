#' Monte Carlo estimate of an expectation
#'
#' Estimates \eqn{E[h(X)]} by the mean of `n` draws. The draws stream through in batches, so memory
#' does not grow with `n`.
#'
#' If every draw gives the same value, as when none hits a rare event, there is a warning. The
#' standard error is then not zero, but set so that the 95% interval reaches `3 / n` to each side,
#' which is the bound for a probability.
#'
#' @section Parallel runs:
#' With `parallel = TRUE` the work runs on your [future::plan()], which may be a cluster with
#' variate installed. The variables, S3 methods and packages that your functions use are sent along,
#' from lists, environments and samplers too; only a name that is pasted together is not found. The
#' result is identical for any plan, and to that of `parallel = FALSE`. If a worker dies, there is an error.
#'
#' @param h A function of a vector of draws, or of a matrix with one row for each. It gives one
#'   value for each draw, or a matrix with one column for each expectation. Unless its code is
#'   plainly elementwise it is called [for one draw at a time][user_functions].
#' @param sampler A [sampler][variate_sampler] whose draws share one law.
#' @param n The number of draws, at least 2.
#' @param parallel Whether to use the future package.
#' @return A [variate_estimate].
#' @examples
#' mc_integrate(function(x) x^2, sampler_normal(), 1e5)
#' mc_integrate(function(x) cbind(mean = x, tail = x > 2), sampler_exponential(), 1e5)
#' @export
mc_integrate <- function(h, sampler, n, parallel = FALSE) {
  h <- user_function(h, "h")
  plan <- plain_plan_of(sampler)
  n <- check_draw_count(n)
  parallel <- check_flag(parallel, "parallel")
  estimator <- c(
    study_integrand(h, trial_draws(plan, 16)),
    list(sampler = plan, measure = measure_plain, merge = merge_plain, result = result_plain)
  )
  run <- run_estimator(estimator, n, parallel)
  new_estimate("Monte Carlo", estimator, run, stuck = run$state$terms$sd == 0)
}

check_draw_count <- function(n) {
  check_number(n, "n", number_rule("a whole number from 2 to 2^52", 2, 2^52, whole = TRUE))
}

# What a few trial draws show of `h`.
study_integrand <- function(h, x) {
  caller <- batch_caller(h, wide = TRUE, random = TRUE)
  values <- with_private_seed(caller$call(x))
  list(
    users = list(h = c(h, elementwise = caller$elementwise)), size = NCOL(values),
    labels = colnames(values), width = max(NCOL(x), NCOL(values))
  )
}

integrand_values <- function(estimator, callers, x) {
  values <- callers$h$call(x)
  if (NCOL(values) != estimator$size) {
    abort_variate(
      "bad_return", "`h` must always give the same number of columns, not ", estimator$size,
      " and then ", NCOL(values), "."
    )
  }
  match_columns(values, estimator$labels)
}

# Any value that is not finite shows in the moments, which saves a pass over the values.
finite_moments <- function(values, x, log_weights = NULL) {
  moments <- batch_moments(values, log_weights)
  if (!all(is.finite(c(moments$mean, moments$sd)))) {
    at <- max(cpp_first_invalid(values, number_rule("", -1e300, 1e300)), 1)
    abort_variate(
      "not_finite", "`h` gives ", show_number(values[at]), " at x = ",
      show_number(one_point(x, (at - 1) %% count_points(x) + 1)),
      ". It must be finite, and within 1e300, wherever the law has mass."
    )
  }
  moments
}

measure_plain <- function(estimator, callers, x) {
  list(terms = finite_moments(integrand_values(estimator, callers, x), x))
}

merge_plain <- function(estimator, a, b) list(terms = merge_moments(a$terms, b$terms))

result_plain <- function(estimator, state) {
  list(estimate = state$terms$mean, se = state$terms$sd / sqrt(state$n - 1))
}
