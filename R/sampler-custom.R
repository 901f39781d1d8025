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
#'   argument, that is used where logs are needed. It should be zero where `random` never draws; if
#'   it goes on past the ends of a trial sample, the support is estimated from that sample.
#' @param ... Further arguments for both functions.
#' @return A [sampler][variate_sampler].
#' @examples
#' s <- sampler_custom(rlogis, dlogis, scale = 2)
#' s(3)
#' dsampler(0, s)
#' @export
sampler_custom <- function(random, density = NULL, ...) {
  plan <- new_plan("custom", random = user_function(random, "random", list(...)))
  trial <- with_private_seed(call_random(plan$random, if (is.null(density)) 256 else 4096))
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
    heights <- caller$call(trial)
    check_own_draws(heights, trial)
    plan$density <- settled(caller)
    if (plan$columns == 0 && plan$nature != "atoms") {
      plan$support <- c(drawn_end(plan, trial, heights, -1), drawn_end(plan, trial, heights, 1))
    }
  }
  new_sampler(plan)
}

# A formula such as exp(-x) for rexp() goes on where nothing is drawn, and would hide a target's
# mass there. So a side ends with the draws if the formula puts 1% of the mass just beyond them,
# which 4,096 draws miss with a chance of 1e-18.
drawn_end <- function(plan, draws, heights, side) {
  outward <- sort(side * draws, decreasing = TRUE)
  middle <- stats::quantile(draws, c(0.25, 0.75), names = FALSE, type = 1)
  lattice <- plan$nature == "integer"
  width <- diff(middle) + lattice
  total <- width / mean((draws >= middle[1] & draws <= middle[2]) / heights)
  steps <- stats::ppoints(64) * width
  if (lattice) steps <- ceiling(steps)
  beyond <- tryCatch(
    batch_caller(plan$density)$call(side * (outward[1] + steps)), variate_error = function(e) 0
  )
  if (!isTRUE(sum(pmax(beyond, 0), na.rm = TRUE) / 64 * width > 0.01 * total)) {
    return(side * Inf)
  }
  if (lattice) {
    return(side * outward[1])
  }
  # The true end is within 20 spacings of the last draw, and is most likely a round number.
  reach <- outward[1] - outward[21]
  round_end <- round(outward[1], -ceiling(log10(20 * reach)))
  side * if (isTRUE(round_end >= outward[1] && round_end <= outward[1] + reach)) {
    round_end
  } else {
    outward[1] + reach
  }
}

check_own_draws <- function(density, draws) {
  invalid <- which(is.na(density) | density <= 0)
  if (length(invalid) > 0) {
    abort_variate(
      "mismatch", "`density` is ", show_number(density[invalid[1]]), " at x = ",
      show_number(one_point(draws, invalid[1])),
      ", which `random` drew. They must describe the same law."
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

custom_density <- function(plan, x, log) {
  user <- if (log) in_logs_if_able(plan$density) else plan$density
  convert_density(batch_caller(user)$call(x), user$is_log, log)
}

custom_law <- list(
  describe = list(method = "a custom generator"),
  support = function(plan) plan$support %||% c(-Inf, Inf),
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
    extra <- if (n == 0) {
      with_private_seed(call_random(plan$random, least))
    } else {
      call_random(plan$random, least)
    }
    take_points(extra, seq_len(n))
  },
  density = in_batches(function(plan, x, log) {
    values <- custom_density(plan, x, log)
    if (!is.null(plan$support)) {
      values[which(x < plan$support[1] | x > plan$support[2])] <- to_log(0, log)
    }
    values
  }),
  own_density = custom_density
)
