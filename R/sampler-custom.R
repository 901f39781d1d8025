#' Wrap someone else's generator as a sampler
#'
#' Lets any `r*` function serve as a proposal, a mixture component or the source of an estimate.
#' Each batch that it returns is checked for its size and for missing values.
#'
#' `random` runs on R's own generator. So `sampler_custom(rnorm)` gives the same draws as [rnorm()],
#' and more draws extend the same sample only if that is so for `random` itself.
#'
#' @param random A function of `n` that gives `n` independent draws from one law: a vector, or a
#'   matrix with one row for each.
#' @param density Optionally, its density or mass function, up to a constant. If it has a `log`
#'   argument, that is used where logs are needed.
#' @param ... Further arguments for both functions.
#' @return A [sampler][variate_sampler].
#' @examples
#' s <- sampler_custom(rlogis, dlogis, scale = 2)
#' s(3)
#' dsampler(0, s)
#' @export
sampler_custom <- function(random, density = NULL, ...) {
  plan <- new_plan("custom", random = user_function(random, "random", list(...)))
  trial <- with_private_seed(call_random(plan$random, 256))
  plan$columns <- if (is.matrix(trial)) ncol(trial) else 0
  plan$nature <- if (!is.numeric(trial)) {
    "atoms"
  } else if (all(trial == round(trial)) && min(abs(trial)) < 2^52) {
    "integer"
  } else if (anyDuplicated(trial) > 0 && stats::median(table(trial)) > 1) {
    "atoms"
  } else {
    "continuous"
  }
  if (!is.null(density)) {
    caller <- batch_caller(user_function(density, "density", list(...)))
    check_own_draws(caller$call(trial), trial)
    plan$density <- settled(caller)
  }
  new_sampler(plan)
}

check_own_draws <- function(density, draws) {
  invalid <- which(is.na(density) | density <= 0)
  if (length(invalid) > 0) {
    abort_variate(
      "mismatch", "`density` is ", show_number(density[invalid[1]]), " at x = ",
      show_number(one_point(draws, invalid[1])), ", which `random` drew. They must describe the same law."
    )
  }
}

call_random <- function(user, n) {
  if (!is.list(user) || !is.function(user$f)) abort_damaged()
  draws <- tryCatch(
    do.call(user$f, c(list(n), user$args), quote = TRUE),
    error = function(e) abort_user_error(e, "random")
  )
  if (is.data.frame(draws)) draws <- as.matrix(draws)
  if (is.null(draws) || !is.atomic(draws) || count_points(draws) != n || length(dim(draws)) > 2) {
    abort_variate(
      "bad_return", "`random` must return one value or one row for each draw, but for n = ", n,
      " it returned ", show_value(draws), "."
    )
  }
  if (anyNA(draws)) {
    abort_variate("not_finite", "`random` returned NA or NaN. Check its parameters.")
  }
  draws
}

# The density's integral over where `random` draws. That is usually everywhere, but a formula such
# as 2 * dnorm(x) for abs(rnorm(n)) has mass where nothing is drawn.
custom_log_constant <- function(plan) {
  if (plan$columns > 0 || plan$nature == "atoms") {
    return(0)
  }
  log_mass <- function(ends) {
    tryCatch(table_of_density(plan, ends[1], ends[2])$log_mass, variate_error = function(e) NA)
  }
  drawn <- log_mass(range(trial_draws(plan, 1e4)))
  whole <- log_mass(c(-Inf, Inf))
  if (isTRUE(abs(whole - drawn) < 0.003)) {
    if (abs(whole) < 1e-8) 0 else whole
  } else {
    if (isTRUE(abs(drawn) > 0.003)) drawn else 0
  }
}

custom_law <- list(
  describe = list(method = "a custom generator"),
  nature = function(plan) plan$nature,
  columns = function(plan) plan$columns,
  knows = function(plan, what) !is.null(plan$density),
  log_constant = custom_log_constant,
  draw = function(plan, n, seed) {
    # Many multivariate generators drop to a vector for one draw, and many fail for none.
    least <- if (isTRUE(plan$columns > 0)) 2 else 1
    if (n >= least) {
      return(call_random(plan$random, n))
    }
    extra <- if (n == 0) with_private_seed(call_random(plan$random, least)) else call_random(plan$random, least)
    take_points(extra, seq_len(n))
  },
  density = function(plan, x, log) {
    user <- if (log) in_logs_if_able(plan$density) else plan$density
    convert_density(batch_caller(user)$call(x), user$is_log, log)
  }
)
