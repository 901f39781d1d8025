#' Mixtures and hierarchies
#'
#' `sampler_mixture()` picks a component for each draw, and then draws from it. That is not the same
#' as a weighted sum of draws. `sampler_hierarchy()` first draws latent values, and then draws from
#' a law whose parameters depend on them.
#'
#' A mixture knows its CDF and quantiles if all its components do. It knows its density if they all
#' do and are all continuous or all discrete. A hierarchy knows none of these.
#'
#' @param components A list of [samplers][variate_sampler] of any kind, mixtures included, all with
#'   the same number of dimensions.
#' @param weights One for each component, in any scale. The default is equal weights.
#' @param latent A sampler for the latent values.
#' @param given A function that takes all `n` latent draws at once, as a vector or a matrix, and
#'   returns a sampler whose vector parameters have one element for each.
#' @return A [sampler][variate_sampler].
#' @examples
#' zero_inflated <- sampler_mixture(list(sampler_discrete(0), sampler_exponential()), c(3, 7))
#' zero_inflated(8)
#'
#' # Student's t with 5 degrees of freedom, from a gamma and a normal
#' t5 <- sampler_hierarchy(sampler_gamma(2.5, 2.5), function(z) sampler_normal(0, 1 / sqrt(z)))
#' var(t5(1e5))
#' @export
sampler_mixture <- function(components, weights = NULL) {
  if (missing(components) || !is.list(components) || length(components) == 0) {
    abort_argument(
      "components", "a list of samplers",
      if (missing(components)) "missing" else show_value(components)
    )
  }
  plans <- lapply(
    seq_along(components), function(k) plan_of(components[[k]], paste0("components[[", k, "]]"))
  )
  weights <- check_weights(
    weights %||% rep(1, length(plans)), "weights", length(plans), "components"
  )
  shapes <- with_private_seed(vapply(plans, function(plan) describe_draws(draw_plan(plan, 0)), ""))
  if (any(shapes != shapes[1])) {
    other <- which.max(shapes != shapes[1])
    abort_variate(
      "argument", "`components` must draw values of one kind, but the first draws ", shapes[1],
      " and number ", other, " draws ", shapes[other], "."
    )
  }
  new_sampler(mixture_plan(plans, weights))
}

describe_draws <- function(x) {
  kind <- if (is_plain_number(x)) {
    "numbers"
  } else {
    paste(if (is.object(x)) class(x)[1] else typeof(x), "values")
  }
  if (is.matrix(x)) paste("rows of", ncol(x), kind) else kind
}

is_plain_number <- function(x) !is.object(x) && (is.numeric(x) || is.logical(x))

mixture_plan <- function(plans, weights) {
  plans <- plans[weights > 0]
  weights <- normalise(weights[weights > 0])
  new_plan(
    "mixture",
    components = plans, weights = weights, labels = discrete_plan(seq_along(plans), weights),
    periods = vapply(plans, period_of, 0), log_constants = vapply(plans, function(plan) {
      if (knows(plan, "density")) log_constant_of(plan) else 0
    }, 0)
  )
}

draw_mixture <- function(plan, n, seed) {
  size <- length(plan$components)
  if (size == 0 || length(plan$periods) != size || !is.integer(plan$labels$values)) abort_damaged()
  labels <- cpp_draw(plan$labels, n, cpp_child_seed(seed, 0))
  counts <- cpp_count_labels(labels, size)
  parts <- lapply(seq_len(size), function(k) {
    draw <- function(n) cpp_draw(plan$components[[k]], n, cpp_child_seed(seed, k))
    # With vector parameters, draw i must come from the component's own draw i.
    if (plan$periods[k] > 1) take_points(draw(n), labels == k) else draw(counts[k])
  })
  if (!is_plain_number(parts[[1]])) {
    positions <- Map(function(end, count) end - count + seq_len(count), cumsum(counts), counts)
    joined <- do.call(if (is.matrix(parts[[1]])) rbind else c, parts)
    return(take_points(joined, cpp_interleave(labels, positions)))
  }
  result <- cpp_interleave(labels, parts)
  if (is.matrix(result)) colnames(result) <- Find(Negate(is.null), lapply(parts, colnames))
  result
}

# The weighted sum of each component's answer, given and returned as logs.
mix_logs <- function(plan, answer, log_weights = log(plan$weights)) {
  total <- log_weights[1] + answer(plan$components[[1]])
  for (k in seq_along(log_weights)[-1]) {
    total <- log_plus(total, log_weights[k] + answer(plan$components[[k]]))
  }
  total
}

mixture_cdf <- function(plan, q, lower_tail, log_p) {
  if (log_p) {
    return(pmin(mix_logs(plan, function(part) ask(part, "cdf", q, lower_tail, TRUE)), 0))
  }
  total <- 0
  all_mass <- 0
  for (k in seq_along(plan$weights)) {
    total <- total + plan$weights[k] * ask(plan$components[[k]], "cdf", q, lower_tail, FALSE)
    all_mass <- all_mass + plan$weights[k]
  }
  total / all_mass
}

# Bisects, in the nearer tail, down to adjacent doubles, so that an atom is returned exactly.
mixture_quantile <- function(plan, p, lower_tail, log_p) {
  ends <- lapply(plan$components, ask, "quantile", p, lower_tail, log_p)
  low <- do.call(pmin, ends)
  high <- do.call(pmax, ends)
  tails <- lapply(log_tails(p, lower_tail, log_p), rep_len, length(low))
  from_below <- tails$lower <= tails$upper
  fuzz <- 4 * .Machine$double.eps * (1 + abs(pmin(tails$lower, tails$upper)))
  reached <- function(x) {
    ifelse(
      from_below, mixture_cdf(plan, x, TRUE, TRUE) >= tails$lower - fuzz,
      mixture_cdf(plan, x, FALSE, TRUE) <= tails$upper + fuzz
    )
  }
  high <- ifelse(tails$upper > -Inf & reached(low), low, high)
  low <- ifelse(tails$upper == -Inf, high, low)
  repeat {
    middle <- split_doubles(low, high)
    open <- which(low < middle & middle < high)
    if (length(open) == 0) {
      return(high)
    }
    done <- reached(middle)[open]
    high[open[done]] <- middle[open[done]]
    low[open[!done]] <- middle[open[!done]]
  }
}

# A point between two doubles with about as many doubles on each side of it.
split_doubles <- function(low, high) {
  size <- function(x) pmin(pmax(abs(x), least_positive), .Machine$double.xmax)
  far_apart <- pmax(size(low), size(high)) > 4 * pmin(size(low), size(high))
  by_scale <- sign(sign(low) + sign(high)) * sqrt(size(low)) * sqrt(size(high))
  ifelse(low < 0 & high > 0, 0, ifelse(far_apart, by_scale, low + (high - low) / 2))
}

mixture_nature <- function(plan) {
  natures <- unique(vapply(plan$components, nature_of, ""))
  if (length(natures) == 1) {
    natures
  } else if (all(natures %in% c("integer", "atoms"))) {
    "atoms"
  } else {
    "mixed"
  }
}

truncate_mixture <- function(plan, lower, upper) {
  if (columns_of(plan) > 0) abort_not_truncatable()
  cuts <- lapply(plan$components, function(part) {
    tryCatch(truncate_plan(part, lower, upper), variate_error_no_mass = function(e) NULL)
  })
  kept <- which(lengths(cuts) > 0)
  if (length(kept) == 0) abort_empty(lower, upper)
  log_masses <- log(plan$weights[kept]) + mapply(log_kept_by, cuts[kept], plan$components[kept])
  weights <- exp(log_masses - max(log_masses))
  list(
    plan = mixture_plan(lapply(cuts[kept], `[[`, "plan"), weights),
    log_kept = max(log_masses) + log(sum(weights))
  )
}

mixture_law <- list(
  describe = function(plan) list(method = "mixture", weights = plan$weights),
  support = function(plan) {
    supports <- unlist(lapply(plan$components, support_of))
    if (is.numeric(supports)) range(supports) else unique(supports)
  },
  nature = mixture_nature,
  columns = function(plan) columns_of(plan$components[[1]]),
  period = function(plan) max(plan$periods),
  knows = function(plan, what) {
    all(vapply(plan$components, knows, NA, what)) && switch(what,
      density = mixture_nature(plan) != "mixed",
      quantile = knows(plan, "cdf"),
      TRUE
    )
  },
  draw = draw_mixture,
  density = function(plan, x, log) {
    answer <- function(part) ask(part, "density", x, TRUE)
    from_log(mix_logs(plan, answer, base::log(plan$weights) - plan$log_constants), log)
  },
  cdf = mixture_cdf,
  quantile = mixture_quantile,
  truncate = truncate_mixture
)
