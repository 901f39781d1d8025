#' Accept-reject sampling with a checked bound
#'
#' Draws \eqn{X} from `proposal`, whose density is \eqn{g}, and keeps it with probability
#' \eqn{f(X) / (M g(X))}. That is exact if \eqn{M \ge \sup f/g}{M >= sup f/g}, and otherwise gives
#' plausible draws from the wrong law. So the bound is searched for at set-up, and checked again on
#' every proposal. Neither density need be normalised; \eqn{g} is what [dsampler()] gives.
#'
#' @section When the bound fails:
#' * An unbounded ratio is refused, and so is a target with more than 1e-12 of its mass where the
#'   proposal has none. If the formula has infinite mass out there, as `function(x) x^2` has beyond a
#'   uniform proposal, it is taken to hold on the proposal's support only, with a warning.
#' * If your `M` is too small by more than 5e-7 of itself, which allows for rounding, drawing stops
#'   with the `x` and the `M` needed.
#' * If a found `M` proves too small, the call raises it, warns and starts again.
#'
#' Draws made under a bound that is seen to fail are never returned.
#'
#' @section What a found bound is worth:
#' In one dimension the search uses the scan of [sampler_density()], with the same resolution, and
#' returns about 1.001 times the least bound. In several dimensions no search is global. It climbs
#' from the best of 20,000 trial proposals and looks outwards along rays, so it can miss a peak of
#' \eqn{f/g} that proposals rarely visit, and mass that they never visit. The check on each proposal
#' catches such a peak only when one lands on it. There, prefer an `M` that you have proved.
#'
#' @param density A function proportional to the target's density, or to its mass function if the
#'   proposal is discrete. In several dimensions it takes a matrix with one row for each point, or
#'   else a single point.
#' @param proposal A [sampler][variate_sampler] that knows its density.
#' @param ... Further arguments for `density`.
#' @param log_density The log of the density, instead.
#' @param M,log_M A bound on \eqn{f/g}, or its log. If neither is given, one is found.
#' @param lower,upper The range of the target; in several dimensions, one value or one for each.
#' @param max_proposals A call ends in an error as soon as the rate seen shows that it would need more
#'   proposals than this and more than 100 for each draw, or when a tenth as many pass with none
#'   kept. The default is 1e9, or 2e7 for a function that takes one point at a time.
#' @return A [sampler][variate_sampler]. Its [summary()][variate_sampler] gives `M` and `acceptance`,
#'   which in several dimensions is an estimate from the trial proposals.
#' @seealso [rejection_trace()], [plot_rejection()]
#' @examples
#' s <- sampler_reject(dnorm, sampler_cauchy())
#' summary(s)$M
#' s(5)
#'
#' # A bound that is too small is caught
#' too_small <- sampler_reject(function(x) dbeta(x, 2, 6), sampler_uniform(), M = 1)
#' try(too_small(100))
#' @export
sampler_reject <- function(density, proposal, ..., log_density, M = NULL, log_M = NULL,
                           lower = -Inf, upper = Inf, max_proposals = NULL) {
  user <- user_density(density, log_density, list(...))
  proposal <- proposal_plan(proposal)
  if (!is.null(M) && !is.null(log_M)) abort_variate("argument", "Give `M` or `log_M`, but not both.")
  if (!is.null(M)) M <- check_number(M, "M", rule_positive)
  log_M <- if (!is.null(log_M)) check_number(log_M, "log_M", rule_finite) else if (!is.null(M)) log(M)
  plan <- new_plan(
    "reject",
    user = user, proposal = proposal, bounds = check_box(lower, upper, columns_of(proposal)),
    max_proposals = check_max_proposals(max_proposals)
  )
  study <- study_target(plan)
  plan$user <- study$user
  plan$table <- study$table
  plan$peak <- study[c("x", "log_ratio")]
  plan$found <- is.null(log_M)
  plan$log_M <- log_M %||% (study$log_ratio + 0.001)
  plan$M <- M %||% exp(plan$log_M)
  plan$acceptance <- min(1, exp(study$log_mass - plan$log_M))
  new_sampler(plan)
}

proposal_plan <- function(proposal) {
  plan <- plain_plan_of(proposal, "proposal")
  if (!knows(plan, "density")) {
    abort_variate(
      "unknown", "`proposal` must know its density. Use a family, sampler_density(), or ",
      "sampler_custom() with its `density`.",
      class = "variate_error_argument"
    )
  }
  plan
}

check_box <- function(lower, upper, columns) {
  bounds <- check_bounds(lower, upper, check = if (columns > 0) check_numbers else check_number)
  for (name in names(bounds)) {
    if (!length(bounds[[name]]) %in% c(1, columns)) {
      abort_argument(name, paste("of length 1 or", columns), show_value(bounds[[name]]))
    }
  }
  bounds
}

check_max_proposals <- function(limit) {
  if (!is.null(limit)) check_number(limit, "max_proposals", number_rule("at least 1", 1, Inf))
}

proposal_limit <- function(plan) plan$max_proposals %||% if (isFALSE(plan$user$vectorised)) 2e7 else 1e9

in_box <- function(x, bounds) {
  if (!is.matrix(x)) {
    return(x >= bounds$lower & x <= bounds$upper)
  }
  colSums(t(x) < bounds$lower | t(x) > bounds$upper) == 0
}

# The target's values at proposals, which are not tested against bounds that they cannot pass.
target_in_box <- function(plan, caller) {
  support <- support_of(plan$proposal)
  unbounded <- !is.numeric(support) || all(plan$bounds$lower <= support[1], plan$bounds$upper >= support[2])
  if (unbounded) caller$call else function(x) call_where(caller, x, in_box(x, plan$bounds))
}

# A law may have a quicker formula for points that it drew itself, and may give one value for all.
density_at_own_draws <- function(plan) {
  law <- law_of(plan)
  density <- if (nature_of(plan) == "continuous") law$own_density %||% law$density else law$density
  function(x, log) density(plan, x, log)
}

# Slack in the check of the bound: seven digits of M, and the rounding of large logs.
bound_slack <- function(log_M) 5e-7 + 8 * .Machine$double.eps * abs(log_M)

rejection_rule <- function(plan, caller, log_M) {
  target <- target_in_box(plan, caller)
  proposal <- density_at_own_draws(plan$proposal)
  in_logs <- plan$user$is_log || abs(log_M) > 100 || columns_of(plan$proposal) > 0
  list(
    propose = function(size, seed) cpp_draw(plan$proposal, size, seed),
    weigh = function(x) {
      list(
        target = convert_density(target(x), plan$user$is_log, in_logs),
        proposal = proposal(x, in_logs)
      )
    },
    resolve = function(x, rows) resolve_ratios(plan, target, take_points(x, rows)),
    log_M = log_M, in_logs = in_logs, slack = bound_slack(log_M), max_proposals = proposal_limit(plan)
  )
}

# Log ratios for the rare proposals at which f/g did not come out as a finite number.
resolve_ratios <- function(plan, target, x) {
  log_ratio <- function(x) {
    convert_density(target(x), plan$user$is_log, TRUE) - ask(plan$proposal, "density", x, TRUE)
  }
  values <- target(x)
  ratios <- log_ratio(x)
  rounded_zero <- !plan$user$is_log & values <= 0 & values >= -1e-13 * exp(plan$table$log_mass %||% 0)
  ratios[which(rounded_zero | values == -Inf & plan$user$is_log)] <- -Inf
  if (!is.null(plan$table)) ratios[!is.finite(values) & has_faded(plan$table, x)] <- -Inf
  if (!is.null(plan$table) && !plan$table$lattice) {
    # A proposal can round on to a pole or a bound; the ratio there is that of its neighbours.
    for (side in c(-1, 1)) {
      open <- which(is.na(ratios) | ratios == Inf)
      beside <- log_ratio(x[open] + side * pmax(abs(x[open]) * 2^-50, 1e-300))
      ratios[open] <- ifelse(is.finite(beside), beside, ratios[open])
    }
  }
  invalid <- which(is.na(ratios))
  if (length(invalid) > 0) abort_invalid_density(plan$user, one_point(x, invalid[1]), values[invalid[1]])
  ratios
}

abort_invalid_density <- function(user, x, value) {
  negative <- !user$is_log && isTRUE(value < 0)
  abort_variate(
    if (negative) "negative" else "not_finite", "`", user$name, "` is ", show_number(value), " at x = ",
    show_number(x), ". Make it ", if (user$is_log) "-Inf" else "zero", " outside its support or set ",
    "bounds; if it overflows, give `log_density`."
  )
}

show_bound <- function(log_M) {
  if (abs(log_M) < 700) paste("M =", show_number(exp(log_M))) else paste("log_M =", show_number(log_M, 10))
}

abort_small_bound <- function(plan, x, log_ratio) {
  abort_variate(
    "bound", "The bound ", show_bound(plan$log_M), " is too small: at x = ", show_number(x),
    " the ratio f/g needs ", show_bound(log_ratio), ". Raise `M`, or leave it out to have it found."
  )
}

# `observer()` gives a fresh function to watch each attempt's batches.
run_reject <- function(plan, n, seed, observer = function() NULL) {
  log_M <- plan$log_M
  if (!is.numeric(log_M) || !isTRUE(is.finite(log_M)) || !is.numeric(plan$peak$log_ratio)) abort_damaged()
  if (plan$peak$log_ratio > log_M + bound_slack(log_M)) {
    abort_small_bound(plan, plan$peak$x, plan$peak$log_ratio)
  }
  caller <- batch_caller(plan$user)
  for (attempt in 0:15) {
    rule <- rejection_rule(plan, caller, log_M)
    attempt_seed <- cpp_child_seed(seed, attempt)
    outcome <- reliably(list(caller), function() cpp_reject(c(rule, observe = observer()), n, attempt_seed))
    if (is.null(outcome$row)) {
      if (attempt > 0) warn_raised_bound(plan, x, log_M)
      return(outcome$draws)
    }
    x <- one_point(outcome$proposals, outcome$row)
    log_M <- log_M + outcome$log_excess
    if (log_M == Inf) break
    if (!plan$found) abort_small_bound(plan, x, log_M)
    log_M <- log_M + 0.1
  }
  abort_unbounded(x)
}

warn_raised_bound <- function(plan, x, log_M) {
  warn_variate(
    "bound", "The found bound ", show_bound(plan$log_M), " failed at x = ", show_number(x),
    ". The draws were made again from the start with ", show_bound(log_M), ". Give that as `M`, or ",
    "more if this happens again."
  )
}

# A univariate target's table gives its normalised density, CDF and quantiles.
ask_table <- function(question) function(plan, ...) ask(plan$table, question, ...)

reject_law <- list(
  describe = function(plan) {
    list(
      method = paste("accept-reject with", if (plan$found) "a found bound" else "a given bound"),
      M = plan$M, log_M = plan$log_M, acceptance = plan$acceptance, log_mass = plan$table$log_mass
    )
  },
  support = function(plan) support_of(plan$table %||% plan$proposal),
  nature = function(plan) nature_of(plan$proposal),
  columns = function(plan) columns_of(plan$proposal),
  knows = function(plan, what) {
    !is.null(plan$table) && isTRUE((plan$table$u_error %||% 0) <= 1e-8) && knows(plan$table, what)
  },
  draw = run_reject,
  density = ask_table("density"),
  cdf = ask_table("cdf"),
  quantile = ask_table("quantile"),
  truncate = function(plan, lower, upper) {
    if (is.null(plan$table)) abort_not_truncatable()
    truncate_plan(plan$table, lower, upper)
  }
)
