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
  log_constant <- function(plan) if (knows(plan, "density")) log_constant_of(plan) else 0
  new_plan(
    "mixture",
    components = plans, weights = weights, labels = discrete_plan(seq_along(plans), weights),
    periods = vapply(plans, period_of, 0), log_constants = vapply(plans, log_constant, 0)
  )
}

# C++ draws a mixture, and calls these for vector parameters and for values other than numbers.
take_labelled <- function(draws, labels, label) {
  with_draw_errors(take_points(draws, labels == label))
}

join_labelled <- function(parts, labels) {
  with_draw_errors({
    places <- integer(length(labels))
    places[order(labels)] <- seq_along(labels)
    take_points(do.call(if (is.matrix(parts[[1]])) rbind else c, parts), places)
  })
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
  density = mixture_density,
  cdf = mixture_cdf,
  quantile = mixture_quantile,
  truncate = truncate_mixture
)
