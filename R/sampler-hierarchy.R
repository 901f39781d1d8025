#' @rdname sampler_mixture
#' @export
sampler_hierarchy <- function(latent, given) {
  latent <- plan_of(latent, "latent")
  new_sampler(new_plan("hierarchy", latent = latent, given = check_function(given, "given")))
}

call_given <- function(plan, latent) {
  if (!is.function(plan$given)) abort_damaged()
  sampler <- tryCatch(plan$given(latent), error = function(e) abort_user_error(e, "given"))
  if (!inherits(sampler, "variate_sampler")) {
    abort_variate("bad_return", "`given` must return a sampler, not ", show_value(sampler), ".")
  }
  plan_of(sampler)
}

# Recycling would pair draws with the wrong latent values, so any other length is refused. A law
# with no vector parameter passes only if it ignores the latent values.
check_one_for_each <- function(plan, inner, latent) {
  n <- count_points(latent)
  sizes <- unique(c(period_of(inner), lengths(inner$parameters)))
  ignores_latent <- function() {
    other <- which.max(rowSums(as.matrix(latent != rep(one_point(latent, 1), each = n))) > 0)
    same <- function(i) identical(inner, call_given(plan, take_points(latent, i)))
    same(1) && same(other)
  }
  if (!all(sizes %in% c(1, n)) || max(sizes) < n && inner$kind != "custom" && !ignores_latent()) {
    abort_variate(
      "bad_return", "`given` must return a sampler with one value of a parameter for each of the ",
      show_number(n), " latent draws, but its parameters have length ", toString(sizes), "."
    )
  }
}

hierarchy_law <- list(
  describe = list(method = "hierarchy"),
  columns = function(plan) {
    trial <- trial_draws(plan, 2)
    if (is.matrix(trial)) ncol(trial) else 0
  },
  period = function(plan) period_of(plan$latent),
  draw = function(plan, n, seed) {
    latent <- cpp_draw(plan$latent, max(n, 1), cpp_child_seed(seed, 0))
    inner <- call_given(plan, latent)
    check_one_for_each(plan, inner, latent)
    cpp_draw(inner, n, cpp_child_seed(seed, 1))
  }
)
