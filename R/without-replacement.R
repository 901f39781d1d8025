# sampler_discrete(replace = FALSE). C++ draws the positions.

without_replacement_plan <- function(values, weights, in_logs) {
  size <- as.double(length(values))
  plan <- new_plan("without_replacement", values = values, size = size, possible = size)
  if (is.null(weights)) {
    return(plan)
  }
  if (in_logs) weights <- weights - max(weights)
  plan <- c(plan, list(weights = weights, in_logs = in_logs))
  if (cpp_first_invalid(weights, if (in_logs) rule_finite else rule_positive) > 0) {
    plan$possible <- as.double(sum(has_weight(plan)))
  }
  plan
}

has_weight <- function(plan) {
  if (is.null(plan$weights)) TRUE else plan$weights > if (plan$in_logs) -Inf else 0
}

# R keeps a:b as its ends until something reads it all, and serialize() writes it so. That shows a
# run without a look at its elements. A short one is as quick to treat like any other vector.
is_run <- function(values) {
  size <- length(values)
  if (size < 1000 || !is.numeric(values) || !is.null(attributes(values))) {
    return(FALSE)
  }
  ends <- as.double(values[c(1, size)])
  if (!isTRUE(abs(ends[2] - ends[1]) == size - 1) || max(abs(ends)) > 2^52) {
    return(FALSE)
  }
  run <- ends[1]:ends[2]
  if (is.double(values)) run <- as.double(run)
  identical(serialize(values, NULL, version = 3), serialize(run, NULL, version = 3))
}

# Its `values` are its two ends.
run_plan <- function(values) {
  size <- as.double(length(values))
  new_plan(
    "without_replacement",
    values = values[c(1, size)], size = size, possible = size, is_run = TRUE
  )
}

draw_without_replacement <- function(plan, n, seed) {
  values <- plan$values
  is_run <- isTRUE(plan$is_run)
  if (!is.atomic(values) || !isTRUE(length(values) == if (is_run) 2 else plan$size)) abort_damaged()
  positions <- cpp_distinct_positions(plan, n, seed)
  if (!is_run) {
    return(map_batches(positions, function(i) values[i]))
  }
  if (identical(values, c(1L, as.integer(min(plan$size, .Machine$integer.max))))) {
    return(positions)
  }
  step <- if (values[2] > values[1]) 1 else -1
  map_batches(positions, function(i) as.vector(values[1] + step * (i - 1), typeof(values)))
}

without_replacement_law <- list(
  describe = function(plan) {
    how <- if (is.null(plan$weights)) "a shuffle" else "a race of exponentials"
    list(method = paste("without replacement, by", how), values = plan$size)
  },
  support = function(plan) support_among(plan, plan$values[has_weight(plan)]),
  nature = function(plan) discrete_nature(plan),
  # Given the draws before it, no draw has the law of another.
  columns = 0, period = Inf, independent = FALSE, live = FALSE,
  remedy = "Draws without replacement have no law of their own. Build it with `replace = TRUE`.",
  draw = draw_without_replacement
)
