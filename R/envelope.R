# A density in several dimensions, drawn by rejection from the envelope that src/envelope/ builds.

max_envelope_dimension <- 4

# The share of the envelope in cells too coarse for their ridge, above which set-up warns.
max_thin_share <- 1e-4

envelope_plan <- function(user, lower, upper, hint) {
  box <- new_box(lower, upper)[c("lower", "upper", "names")]
  box <- Filter(Negate(is.null), box)
  if (length(box$lower) > max_envelope_dimension) abort_many_dimensions(length(box$lower))
  hints <- check_hint_points(hint, box)
  probes <- rbind(hints, first_points(box))
  caller <- batch_caller(settle_log_argument(user, probes))
  # A function that fails everywhere is reported at once, in its own words.
  if (all(is.na(tolerant_call(caller)(probes)))) caller$call(probes)
  plan <- with_envelope(new_plan("envelope", box = box, hints = hints, log_lift = 0), caller)
  if (plan$thin_share > max_thin_share) warn_thin_ridge(caller$user)
  plan$user <- frozen_function(caller, witness_points(plan, caller))
  plan
}

with_envelope <- function(plan, caller) {
  found <- cpp_build_envelope(plan$box, tolerant_call(caller), caller$user$is_log, plan$hints)
  if (!is.null(found$refusal)) abort_envelope(found, caller, plan$box)
  plan[c(names(found), "evaluations")] <- c(found, caller$evaluations)
  plan
}

named_points <- function(x, box) {
  matrix(x, ncol = length(box$lower), dimnames = list(NULL, box$names))
}

check_hint_points <- function(hint, box) {
  d <- length(box$lower)
  if (length(hint) == 0) {
    return(named_points(numeric(), box))
  }
  if (is.data.frame(hint)) hint <- as.matrix(hint)
  if (is.list(hint) && all(lengths(hint) == d)) {
    hint <- do.call(rbind, lapply(hint, match_names, box$names, "hint", "lower"))
  }
  if (!is.numeric(hint) || (if (is.matrix(hint)) ncol(hint) else length(hint)) != d) {
    wanted <- paste("a point of", d, "numbers, or a matrix with a row for each point")
    abort_argument("hint", wanted, show_value(hint))
  }
  hint <- rbind(hint)
  hint <- match_names(hint, box$names, "hint", "lower", colnames(hint))
  points <- named_points(check_numbers(hint, "hint", rule_finite), box)
  outside <- which(!in_box(points, box))
  if (length(outside) > 0) {
    abort_argument("hint", "between `lower` and `upper`", show_number(points[outside[1], ]))
  }
  points
}

# Ordinary points within the bounds, at which to try the function first.
first_points <- function(box, count = 32) {
  u <- matrix(trial_draws(unit_uniform, count * length(box$lower)), count)
  named_points(box_points(new_box(box$lower, box$upper), u), box)
}

# Points with mass, at which the frozen function is checked for change.
witness_points <- function(plan, caller) {
  seed <- with_private_seed(cpp_child_seed(NULL, 0))
  draws <- cpp_draw_envelope(plan, tolerant_call(caller), caller$user$is_log, 4, seed)
  rbind(named_points(plan$chart$anchor, plan$box), if (is.matrix(draws)) draws)
}

# A function that fails at more points than this is not failing only far from its mass.
max_failures <- 50000

# The caller's `call`, with NaN where the function fails. C++ judges whether that matters.
tolerant_call <- function(caller) {
  state <- list2env(list(failures = 0), parent = emptyenv())
  call <- function(x) {
    tryCatch(caller$call(x), variate_error_user_function = function(e) {
      n <- nrow(x)
      if (n > 1) {
        parts <- split(seq_len(n), ceiling(seq_len(n) * min(n, 32) / n))
        return(unlist(lapply(parts, function(i) call(take_points(x, i))), use.names = FALSE))
      }
      state$failures <- state$failures + 1
      if (state$failures > max_failures) stop(e)
      NaN
    })
  }
  call
}

max_envelope_attempts <- 4

# Draws made under an envelope that fails are dropped, and it is built again with that point known.
# It is doubled too, since a long run could go on meeting small faults in other cells.
draw_under_envelope <- function(plan, n, seed) {
  caller <- batch_caller(plan$user)
  failed <- NULL
  for (attempt in seq_len(max_envelope_attempts)) {
    if (!is.null(failed)) {
      plan$hints <- rbind(plan$hints, failed$x)
      plan$log_lift <- plan$log_lift + log(2)
      plan <- with_envelope(plan, caller)
    }
    draws <- cpp_draw_envelope(
      plan, tolerant_call(caller), plan$user$is_log, n, cpp_child_seed(seed, attempt)
    )
    if (is.matrix(draws)) {
      if (identical(failed$refusal, "low")) warn_low_envelope(failed$x)
      return(draws)
    }
    failed <- draws
  }
  abort_envelope(failed, caller, plan$box)
}

envelope_shape <- function(plan) {
  call <- tolerant_call(batch_caller(plan$user))
  function(x) {
    x <- named_points(x, plan$box)
    values <- values_where(call, x, in_box(x, plan$box) %in% TRUE, plan$user$is_log)
    density <- exp(convert_density(values, plan$user$is_log, log = TRUE) - plan$log_mass)
    replace(density, !is.finite(density), 0)
  }
}

envelope_law <- list(
  describe = function(plan) {
    facts <- list(method = "accept-reject with an adaptive envelope", dimension = length(plan$box$lower))
    shown <- c("cells", "acceptance", "log_mass", "log_mass_se", "evaluations")
    c(facts, plan[shown], describe_user(plan$user))
  },
  support = function(plan) c(min(plan$box$lower), max(plan$box$upper)),
  nature = "continuous",
  columns = function(plan) length(plan$box$lower),
  column_names = function(plan) plan$box$names,
  period = 1, live = FALSE,
  remedy = paste(
    "In several dimensions the integral of the function is only estimated: summary() gives it as",
    "`log_mass`, with its standard error. For anything else, use the draws."
  ),
  shape = envelope_shape,
  draw = draw_under_envelope
)
