# A mixture's density, CDF and quantiles, from those of its components.

# The weighted sum of each component's answer, given and returned as logs.
mix_logs <- function(plan, answer, log_weights = log(plan$weights)) {
  total <- log_weights[1] + answer(plan$components[[1]])
  for (k in seq_along(log_weights)[-1]) {
    total <- log_plus(total, log_weights[k] + answer(plan$components[[k]]))
  }
  total
}

mixture_density <- function(plan, x, log) {
  if (is.matrix(x) && is.null(colnames(x))) colnames(x) <- ask(plan, "column_names")
  log_masses <- component_log_masses(plan)
  log_weights <- base::log(plan$weights) - replace(log_masses, is.na(log_masses), 0)
  from_log(mix_logs(plan, function(part) density_of(part, x, TRUE), log_weights), log)
}

mixture_assumption <- function(plan) {
  if (length(plan$components) > 1 && anyNA(component_log_masses(plan))) {
    paste(
      "The integral of a custom component's density is unknown, and is taken to be 1. If it is",
      "not, this mixture's density is wrong. Normalise it, or use another kind of sampler for it."
    )
  } else {
    unlist(lapply(plan$components, ask, "assumption"))[1]
  }
}

mixture_cdf <- function(plan, q, lower_tail, log_p, part_cdf = cdf_of) {
  if (log_p) {
    return(pmin(mix_logs(plan, function(part) part_cdf(part, q, lower_tail, TRUE)), 0))
  }
  total <- 0
  all_mass <- 0
  for (k in seq_along(plan$weights)) {
    total <- total + plan$weights[k] * part_cdf(plan$components[[k]], q, lower_tail, FALSE)
    all_mass <- all_mass + plan$weights[k]
  }
  total / all_mass
}

mixture_quantile <- function(plan, p, lower_tail, log_p) {
  plan <- at_points(plan, p)
  ends <- lapply(plan$components, ask, "quantile", p, lower_tail, log_p)
  bisect_quantile(plan, log_tails(p, lower_tail, log_p), do.call(pmin, ends), do.call(pmax, ends))
}

# Points moved on to the atoms that they miss by rounding, inside a mixture too. Its components may
# each round an atom in their own way, and `outermost` chooses among those.
onto_atoms <- function(plan, x, outermost = pmin) {
  if (!is.numeric(x) || is.matrix(x)) {
    return(x)
  }
  nature <- nature_of(plan)
  if (plan$kind == "mixture" && nature %in% c("atoms", "mixed")) {
    Reduce(outermost, lapply(plan$components, onto_atoms, x, outermost))
  } else if (nature == "atoms") {
    finite <- which(is.finite(x))
    replace(x, finite, ask(plan, "snap", x)[finite])
  } else {
    x
  }
}
