#' Sample from a table of values and weights
#'
#' Draws with replacement by the alias method: set-up is linear in the number of values, and each
#' draw takes constant time. Probabilities are exact to about 1e-18, and a value whose weight is
#' zero is never drawn.
#'
#' @param values An atomic vector or a factor. Unlike in [sample()], a single number stands for
#'   itself.
#' @param prob Weights in any scale: finite, not negative and not all zero. The default is equal
#'   weights. If their names are the values, or the names of the values, they are matched by name.
#' @return A [sampler][variate_sampler] whose draws have the type and class of `values`.
#'   [psampler()] and [qsampler()] need numeric values.
#' @references Vose (1991). A linear algorithm for generating random numbers with a given
#'   distribution. *IEEE Transactions on Software Engineering* 17(9).
#' @examples
#' s <- sampler_discrete(c("rain", "cloud", "sun"), c(2, 3, 5))
#' table(s(1000))
#' dsampler("sun", s)
#' @export
sampler_discrete <- function(values, prob = NULL) {
  labels <- if (!missing(values)) names(values)
  if (is.null(prob) && !missing(values)) warn_if_weights(values)
  values <- check_values(values)
  if (!is.null(names(prob))) prob <- weights_by_name(prob, values, labels)
  prob <- check_weights(prob %||% equal_weights(length(values)), "prob", length(values), "values")
  new_sampler(discrete_plan(values, prob))
}

warn_if_weights <- function(values) {
  sums_to_one <- function() min(values) >= 0 && any(abs(sum(values) / c(1, 100) - 1) < 1e-3)
  if (is.numeric(values) && !is.null(names(values)) && (is.table(values) || isTRUE(sums_to_one()))) {
    warn_variate(
      "values", "`values` looks like weights, but these numbers themselves will be drawn, with ",
      "equal chances. To draw their names, write sampler_discrete(names(w), prob = w); to draw ",
      "the numbers, sampler_discrete(as.vector(w))."
    )
  }
}

weights_by_name <- function(prob, values, labels) {
  spelt <- as.character(values)
  use_labels <- sum(names(prob) %in% labels) > sum(names(prob) %in% spelt)
  # Repeated values need a weight each, and cannot be told apart by name.
  if (!use_labels && anyDuplicated(spelt) > 0) {
    return(prob)
  }
  match_names(prob, if (use_labels) labels else spelt, "prob", "values")
}

equal_weights <- function(n) {
  ones <- rep(1, min(n, batch_points))
  cpp_collect(function(batch, missing) ones, n)
}

discrete_plan <- function(values, weights) {
  c(new_plan("discrete", values = values, weights = weights), cpp_alias(weights))
}

normalise <- function(weights) {
  weights <- weights / max(weights)
  weights / sum(weights)
}

log_sum <- function(weights) log(sum(weights / max(weights))) + log(max(weights))

has_numbers <- function(plan) {
  (is.numeric(plan$values) || is.logical(plan$values)) && !anyNA(plan$values)
}

has_counts <- function(plan) {
  is.numeric(plan$values) && has_numbers(plan) &&
    (is.integer(plan$values) || cpp_first_invalid(plan$values, rule_whole) == 0)
}

# The values that can be drawn, ascending, with the mass up to and beyond each.
discrete_steps <- function(plan) {
  kept <- which(plan$weights > 0)
  kept <- kept[order(plan$values[kept])]
  mass <- normalise(plan$weights)[kept]
  list(
    x = as.double(plan$values[kept]), below = c(pmin(cumsum(mass), 1)[-length(mass)], 1),
    above = c(pmin(rev(cumsum(rev(mass))), 1)[-1], 0)
  )
}

# Each call of findInterval() checks that the steps are sorted, so its batches are large.
steps_passed <- function(x, steps, ...) {
  map_batches(x, function(part) findInterval(part, steps, ...), size = 2^18)
}

discrete_density <- function(plan, x, log) {
  wanted <- unique(x)
  slots <- match(plan$values, wanted)
  hits <- which(!is.na(slots))
  mass <- ifelse(is.na(wanted) & !anyNA(plan$values), NA, 0)
  mass[unique(slots[hits])] <- rowsum(normalise(plan$weights)[hits], slots[hits], reorder = FALSE)
  to_log(as.double(mass)[match(x, wanted)], log)
}

discrete_law <- list(
  describe = function(plan) {
    list(method = "table of weights, by the alias method", values = length(plan$values))
  },
  support = function(plan) {
    possible <- plan$values[plan$weights > 0]
    if (has_numbers(plan)) as.double(range(possible)) else unique(possible)
  },
  nature = function(plan) if (has_counts(plan)) "integer" else "atoms",
  columns = 0, period = 1, live = FALSE, log_constant = 0, least_tails = c(0, 0),
  knows = function(plan, what) what == "density" || has_numbers(plan),
  density = discrete_density,
  cdf = function(plan, q, lower_tail, log_p) {
    steps <- discrete_steps(plan)
    levels <- if (lower_tail) c(0, steps$below) else c(1, steps$above)
    to_log(levels[steps_passed(q, steps$x) + 1], log_p)
  },
  quantile = function(plan, p, lower_tail, log_p) {
    steps <- discrete_steps(plan)
    p <- from_log(p, !log_p)
    # Rounding in the sums must not carry a probability that ends a step on to the next.
    fuzz <- 16 * .Machine$double.eps
    passed <- if (lower_tail) {
      steps_passed(ifelse(p == 1, 2, p * (1 - fuzz)), steps$below, left.open = TRUE)
    } else {
      steps_passed(-p * (1 + fuzz), -steps$above, left.open = TRUE)
    }
    steps$x[pmin(passed + 1, length(steps$x))]
  },
  atoms = function(plan) unique(plan$values[plan$weights > 0]),
  truncate = function(plan, lower, upper) {
    if (!has_numbers(plan)) abort_argument("sampler", "a sampler of numbers", "one of labels")
    ends <- tidy_points(plan, c(lower, upper))
    kept <- plan$values >= ends[1] & plan$values <= ends[2] & plan$weights > 0
    if (!any(kept)) abort_empty(lower, upper)
    list(
      plan = discrete_plan(plan$values[kept], plan$weights[kept]),
      log_kept = log_sum(plan$weights[kept]) - log_sum(plan$weights)
    )
  }
)
