# The course of a hazard, as in hazard-law.R. It is integrated in stages, each tabulated as a density
# is. An error in a stage counts only for those who reach it, so later ones can be longer and rougher.

# The cumulative hazard that the first stage aims to cover, and each later one.
first_stage_hazard <- 4
later_stage_hazard <- 12

# Each stage may add this to the error in the survival function. Far out, it keeps five digits.
stage_error <- 1e-11
most_stage_error <- 1e-5

# A walk that lands on narrow spikes makes short stages. This many means that it always does.
most_stages <- 200

course_of_hazard <- function(caller, lower, upper, limit) {
  course <- list(stages = list(), end = lower, total = 0, error = 0)
  while (is.null(course$fate)) {
    if (length(course$stages) == most_stages) check_hazard_error(1, caller$user)
    course <- with_next_stage(course, caller, lower, upper)
    if (is.null(course$fate) && course$total >= limit) course$fate <- "spent"
  }
  stages <- course$stages
  c(course, at = function(t) hazard_so_far(stages, t))
}

# A stage has its `start`, the cumulative hazard `before` it, its `own`, and the `plan` of how that is
# spread.
hazard_so_far <- function(stages, times) {
  so_far <- numeric(length(times))
  places <- findInterval(times, vapply(stages, `[[`, 0, "start"))
  for (k in setdiff(places, 0)) {
    stage <- stages[[k]]
    here <- which(places == k)
    so_far[here] <- stage$before + stage$own * ask(stage$plan, "cdf", times[here], TRUE, FALSE)
  }
  so_far
}

with_next_stage <- function(course, caller, lower, upper, patient = FALSE) {
  left <- exp(-course$total)
  aim <- if (course$total < 1) first_stage_hazard else later_stage_hazard
  if (course$total > spent_hazard) aim <- 1e3 * course$total # Only the sum is wanted out here.
  reach <- reach_of_hazard(caller, course, lower, upper, aim, patient)
  tol <- min(stage_error / left, most_stage_error) / aim
  if (course$total > spent_hazard) tol <- 1e-12
  table <- tabulate_stage(caller, course$end, reach$end, tol)
  if (inherits(table, "error") && reach$end == Inf && !patient) {
    return(with_next_stage(course, caller, lower, upper, patient = TRUE))
  }
  # The walk stepped over a spike. The stage stops within it, where those who matter have failed.
  while (!inherits(table, "error") && exp(table$log_mass %||% -Inf) > 3 * aim) {
    end <- table_quantile(table, max(aim / exp(table$log_mass), 1e-9), TRUE, FALSE)
    if (end <= course$end || end >= reach$end) break
    reach <- list(end = end)
    table <- tabulate_stage(caller, course$end, end, tol)
  }
  if (inherits(table, "error")) {
    if (left > stage_error) abort_stage(table, course$end, reach$end)
    return(replace(course, c("fate", "error"), list("spent", course$error + left)))
  }
  settle_fate(add_stage(course, table, reach$end), reach, caller)
}

add_stage <- function(course, table, end) {
  if (!is.null(table)) {
    report_search(table[c("user", "gaps")])
    table[c("user", "edges", "hint")] <- NULL
    own <- exp(table$log_mass)
    stage <- list(start = course$end, before = course$total, own = own, plan = table)
    course$stages <- c(course$stages, list(stage))
    course$error <- course$error + exp(-course$total) * min(own * table$u_error, 1)
    course$total <- course$total + own
  }
  replace(course, "end", end)
}

# Where the hazard gives out, those who are left must be too few to matter.
settle_fate <- function(course, reach, caller) {
  left <- exp(-course$total)
  if (isTRUE(reach$fate %in% c("invalid", "endless"))) {
    if (left > stage_error && reach$fate == "endless") abort_endless(caller, left)
    if (left > stage_error) abort_hazard_value(caller, reach$bad, left)
    course[c("fate", "error")] <- list("spent", course$error + left)
  } else if (identical(reach$fate, "wall")) {
    course[c("fate", "end")] <- list("wall", reach$bad)
  } else if (identical(reach$fate, "never")) {
    course$fate <- fate_at_end(course$total)
  }
  course
}

# A table of the hazard; NULL if it is zero throughout; or the error.
tabulate_stage <- function(caller, from, to, tol) {
  if (from == to) {
    return(NULL)
  }
  user <- caller$user
  user$elementwise <- caller$elementwise
  tryCatch(
    {
      table <- tabulate_density(user, from, to, round_spikes(caller, from, to), tol, FALSE)
      caller$evaluations <- caller$evaluations + table$evaluations
      table
    },
    variate_error_no_mass = function(e) NULL,
    variate_error = identity
  )
}

abort_stage <- function(error, from, to) {
  if (inherits(error, c("variate_error_user_function", "variate_error_bad_return"))) stop(error)
  where <- paste("between times", show_number(from), "and", show_number(to))
  error$message <- if (inherits(error, "variate_error_infinite_mass")) {
    paste0(
      "`hazard` has a pole of infinite area ", where, ", so nobody gets past it. If it is at the ",
      "time of entry, raise `lower`; otherwise give its time as `upper`."
    )
  } else {
    paste0("`hazard` cannot be integrated ", where, ". ", gsub("density", "hazard", error$message))
  }
  stop(error)
}

# Spikes are put at round times, such as 2 or 365. Gives the times with four digits, from 0.001 to
# 100,000, at which the hazard stands out from its neighbours.
round_spikes <- function(caller, from, to) {
  most_hints <- 64 # Each costs the scan some 700 points.
  times <- c(outer(1000:9999, 10^(-6:1)))
  if (from < 0) times <- c(-rev(times), times)
  # Just past each, so as to miss a pole and to be inside an interval that starts there.
  times <- times + abs(times) * 2^-40
  times <- times[times > from & times < to]
  rates <- fallible(caller)$call(times)
  if (length(rates) < 8) {
    return(numeric())
  }
  bends <- abs(diff(rates, differences = 2))
  size <- length(bends)
  nearby <- pmin(bends[pmax(seq_len(size) - 3, 1)], bends[pmin(seq_len(size) + 3, size)])
  peaks <- which(bends > 1e3 * nearby & bends >= c(0, but_last(bends)) & bends > c(but_first(bends), 0))
  times[utils::head(peaks[order(-bends[peaks])], most_hints) + 1]
}

# A rough sum of the hazard, from the end of the course so far until it has grown by `aim`. Gives the
# `end` of the next stage, and if there is to be no other, the `fate` of those who are left. Unless
# `patient`, a hazard that has long been idle is left to the table's own search.
reach_of_hazard <- function(caller, course, lower, upper, aim, patient) {
  negligible <- 1e-16 # Of a cumulative hazard: no double near 1 would show it.
  judge <- function(state, times, rates) {
    sums <- state$sum + cumsum(rates * diff(c(state$time, times)))
    paces <- rates * (times - lower)
    busy <- cummax(c(state$busy, ifelse(paces > negligible & !is.na(paces), times - lower, 0)))[-1]
    good <- paces > -negligible & sums <= 2 * aim
    state <- advance(state, times, rates, good, list(sum = sums, rate = rates, busy = busy))
    state$idle <- !patient && state$busy > 0 && state$time - lower > idle_factor * state$busy
    # Finer steps have shown that what looked like too much was not.
    if (isTRUE(all(good) && is.finite(state$value) && state$value >= 0)) {
      state$done <- state$sum + state$value * (state$bad - state$time) <= 2 * aim
    }
    state$done <- isTRUE(state$done) || state$sum >= aim || state$idle
    state
  }
  start <- list(time = course$end, sum = 0, rate = 0, busy = course$end - lower)
  state <- walk_time(caller, start, upper, judge)
  if (isTRUE(state$done)) {
    return(if (state$idle) list(end = upper, fate = "never") else list(end = state$time))
  }
  has_faded <- state$busy < (state$time - lower) / 2
  if (isTRUE(state$value > 0) || is_infinite_pole(caller, state$time, lower)) {
    list(end = state$time, bad = state$bad, fate = "wall")
  } else if (state$at_limit) {
    list(end = state$bad, fate = if (has_faded || state$bad == upper) "never" else "endless")
  } else {
    is_over <- has_faded && is.na(state$value)
    list(end = state$time, bad = state$bad, fate = if (is_over) "never" else "invalid")
  }
}

# Whether the hazard grows at least as fast as 1 / distance on the way up to `time`.
is_infinite_pole <- function(caller, time, lower) {
  distances <- abs(time) * 2^c(-42, -32)
  if (time == 0 || time - distances[2] <= lower) {
    return(FALSE)
  }
  areas <- distances * values_or_missing(caller, time - distances)
  isTRUE(areas[1] > 0.95 * areas[2] && areas[2] > 0)
}

# A step function needs no search and no quadrature.
course_of_steps <- function(caller, lower, upper, limit) {
  knots <- stats::knots(caller$user$f)
  starts <- c(lower, knots[knots > lower & knots < upper])
  ends <- c(starts[-1], upper)
  rates <- map_batches(starts / 2 + pmin(ends, .Machine$double.xmax) / 2, caller$call)
  areas <- ifelse(rates == 0, 0, rates * (ends - starts))
  before <- c(0, cumsum(areas))
  usable <- is.finite(rates) & rates >= 0
  last <- match(TRUE, !usable | but_first(before) > limit, nomatch = length(rates))
  if (!isTRUE(rates[last] >= 0)) {
    abort_hazard_value(caller, starts[last] / 2 + min(ends[last], last_time) / 2, exp(-before[last]))
  }
  fate <- if (rates[last] == Inf) "wall" else if (before[last + 1] > limit) "spent" else "never"
  if (fate == "spent") {
    ends[last] <- starts[last] + (limit - before[last]) / rates[last]
    if (ends[last] > last_time) abort_endless(caller, 1)
    areas[last] <- limit - before[last]
  }
  used <- seq_len(if (fate == "wall" || ends[last] == Inf) last - 1 else last)
  knots <- c(lower, ends[used])
  own <- sum(areas[used])
  stages <- if (own > 0) {
    plan <- tabulated_plan(knots, areas[used], NULL, "steps")
    list(list(start = lower, before = 0, own = own, plan = plan))
  }
  list(
    at = function(t) hazard_so_far(stages, t), end = knots[length(knots)], total = own, fate = fate,
    error = 0, stages = as.list(stages)
  )
}
