# Runs accept-reject: the rule that the C++ loop follows, and what happens when the bound fails.

in_box <- function(x, bounds) {
  if (!is.matrix(x)) {
    return(x >= bounds$lower & x <= bounds$upper)
  }
  colSums(t(x) < bounds$lower | t(x) > bounds$upper) == 0
}

# The target's values at proposals, which are not tested against bounds that they cannot pass.
target_in_box <- function(plan, caller) {
  spans <- function(ends) {
    !is.numeric(ends) || all(plan$bounds$lower <= ends[1], plan$bounds$upper >= ends[2])
  }
  unbounded <- spans(c(-Inf, Inf)) || spans(support_of(plan$proposal))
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

proposer <- function(plan) function(size, seed) cpp_draw(plan$proposal, size, seed)

rejection_rule <- function(plan, caller, log_M) {
  target <- target_in_box(plan, caller)
  proposal <- density_at_own_draws(plan$proposal)
  in_logs <- plan$user$is_log || abs(log_M) > 100 || columns_of(plan$proposal) > 0
  list(
    propose = proposer(plan),
    weigh = function(x) {
      list(
        target = convert_density(target(x), plan$user$is_log, in_logs),
        proposal = proposal(x, in_logs)
      )
    },
    resolve = function(x, rows) resolve_ratios(plan, target, take_points(x, rows)),
    log_M = log_M, in_logs = in_logs, slack = bound_slack(log_M),
    max_proposals = proposal_limit(plan)
  )
}

# Log ratios for the rare proposals at which f/g did not come out as a finite number.
resolve_ratios <- function(plan, target, x) {
  log_ratio <- function(x) {
    convert_density(target(x), plan$user$is_log, TRUE) - ask(plan$proposal, "density", x, TRUE)
  }
  values <- target(x)
  ratios <- log_ratio(x)
  rounded_zero <- !plan$user$is_log & values <= 0 &
    values >= -1e-13 * exp(plan$table$log_mass %||% 0)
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
  if (length(invalid) > 0) {
    abort_invalid_density(plan$user, one_point(x, invalid[1]), values[invalid[1]])
  }
  ratios
}

abort_invalid_density <- function(user, x, value) {
  negative <- !user$is_log && isTRUE(value < 0)
  abort_variate(
    if (negative) "negative" else "not_finite", "`", user$name, "` is ", show_number(value),
    " at x = ", show_number(x), ". Make it ", if (user$is_log) "-Inf" else "zero",
    " outside its support or set bounds; if it overflows, give `log_density`."
  )
}

show_bound <- function(log_M) {
  if (abs(log_M) < 700) {
    paste("M =", show_number(exp(log_M)))
  } else {
    paste("log_M =", show_number(log_M, 10))
  }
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
  if (!is.numeric(log_M) || !isTRUE(is.finite(log_M)) || !is.numeric(plan$peak$log_ratio)) {
    abort_damaged()
  }
  if (plan$peak$log_ratio > log_M + bound_slack(log_M)) {
    abort_small_bound(plan, plan$peak$x, plan$peak$log_ratio)
  }
  caller <- batch_caller(plan$user)
  for (attempt in 0:15) {
    rule <- rejection_rule(plan, caller, log_M)
    attempt_seed <- cpp_child_seed(seed, attempt)
    outcome <- reliably(
      list(caller), function() cpp_reject(c(rule, observe = observer()), n, attempt_seed)
    )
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
    ". The draws were made again from the start with ", show_bound(log_M),
    ". Give that as `M`, or more if this happens again."
  )
}
