# A law that is given as a set of d, p and q functions, or by their name.

#' @export
as_sampler.character <- function(x, ...) {
  if (length(x) != 1 || is.na(x) || !nzchar(x)) {
    return(as_sampler.default(x))
  }
  caller <- parent.frame()
  functions <- functions_named(x, caller)
  if (length(functions) == 0) abort_unknown_name(x, caller)
  args <- list(...)
  check_law_parameters(x, functions, args)
  family <- stats_family(x, functions)
  if (!is.null(family) && all(rlang::names2(args) %in% c("", names(formals(family))))) {
    return(do.call(family, args, quote = TRUE))
  }
  users <- Map(user_function, functions, paste0(names(functions), x), list(args))
  sampler_from_functions(users)
}

# No law lives in base, where a slip could find quit() or plot().
functions_named <- function(name, env) {
  prefixes <- stats::setNames(nm = unname(role_prefixes))
  found <- lapply(prefixes, function(prefix) get0(paste0(prefix, name), env, mode = "function"))
  Filter(function(f) is.function(f) && !is.primitive(f) && !isBaseNamespace(environment(f)), found)
}

abort_unknown_name <- function(name, env) {
  guesses <- c(substring(name, 2), tolower(name), unlist(lapply(names(base_laws), function(stem) {
    if (startsWith(tolower(name), stem) && nchar(stem) > 1) stem
  })))
  guess <- Find(function(guess) nzchar(guess) && length(functions_named(guess, env)) > 0, guesses)
  abort_variate(
    "argument", "There is no function d", name, "(), p", name, "() or q", name, "(). ",
    if (is.null(guess)) {
      "Check the spelling, and attach the package that has the law."
    } else {
      paste0("Did you mean \"", guess, "\"?")
    }
  )
}

# R would take `lower` as short for `lower.tail`.
check_law_parameters <- function(name, functions, args) {
  own <- unlist(lapply(functions, function(f) names(formals(f))))
  reserved <- c("log", "log.p", "lower.tail", setdiff(c("lower", "upper"), own))
  wrong <- intersect(names(args), reserved)
  if (length(wrong) > 0) {
    abort_variate(
      "argument", "`", wrong[1], "` is not a parameter of the law \"", name, "\". To cut a law down ",
      "to a range, use sampler_truncated()."
    )
  }
}

# The constructor that takes the same arguments as these functions, if they are R's own.
stats_family <- function(name, functions) {
  if (all(vapply(functions, function(f) is_from_stats(list(f = f)), NA))) {
    switch(name,
      beta = sampler_beta, binom = sampler_binomial, cauchy = sampler_cauchy,
      exp = sampler_exponential, gamma = sampler_gamma, norm = sampler_normal,
      pois = sampler_poisson, t = sampler_t, unif = sampler_uniform, weibull = sampler_weibull
    )
  }
}

# `users` holds the records of any of `d`, `p` and `q`. A CDF hides no mass and shows what kind of law
# it is, so it comes first; but only a table made from the density knows the density.
sampler_from_functions <- function(users) {
  built <- function(code) tryCatch(code, variate_error = identity)
  is_built <- function(plan) !is.null(plan) && !inherits(plan, "error")
  by_cdf <- if (!is.null(users$p)) built(tabulate_cdf(users$p, -Inf, Inf, default_tol))
  guide <- if (is_built(by_cdf)) guide_from_table(by_cdf) else guide_from_quantiles(users$q)
  by_density <- if (!is.null(users$d)) built(table_by_guide(users$d, guide))
  if (is_built(by_density)) {
    gap <- gap_from_guide(by_density, guide)
    if (gap <= max_u_error) {
      if (gap > by_density$u_error + guide$u_error) by_density$u_error <- gap
      return(new_sampler(finish_table(by_density)))
    }
    abort_different_laws(users$d$name, guide$name, gap)
  }
  if (is_built(by_cdf)) {
    return(new_sampler(finish_table(by_cdf)))
  }
  if (is.null(users$q)) stop(by_cdf %||% by_density)
  check_quantile_reaches(users$q, by_cdf %||% by_density)
  do.call(sampler_quantile, c(list(quantile = users$q$f), users$q$args), quote = TRUE)
}

# If the quantile function is no use either, the first failure says the most.
check_quantile_reaches <- function(user, failure) {
  if (!is.null(failure) && !isTRUE(is.finite(values_or_null(user, 0.5)))) stop(failure)
}

guide_shares <- c(1e-6, 1e-3, stats::ppoints(16), 1 - 1e-3, 1 - 1e-6)

# What is known of a law before its density is searched: points `x` with their probabilities `p`.
guide_from_table <- function(plan) {
  x <- table_quantile(plan, guide_shares, TRUE, FALSE)
  list(
    name = plan$user$name, x = x, p = table_cdf(plan, x, TRUE, FALSE), nature = table_nature(plan),
    support = plan$support, u_error = plan$u_error
  )
}

# A quantile function is often found by a rough search, so it is held to less.
guide_from_quantiles <- function(user) {
  guide <- list(x = numeric(), nature = "unknown", support = c(-Inf, Inf), u_error = max_u_error)
  x <- if (!is.null(user)) values_or_null(user, guide_shares)
  if (length(x) == 0 || !all(is.finite(x))) {
    return(guide)
  }
  ends <- values_or_null(user, c(0, 1))
  if (isTRUE(ends[1] <= min(x) && ends[2] >= max(x))) guide$support <- ends
  nature <- if (are_counts(x)) "integer" else if (anyDuplicated(x[3:18])) "mixed" else "continuous"
  c(replace(guide, c("x", "nature"), list(x, nature)), name = user$name)
}

table_by_guide <- function(user, guide) {
  ends <- guide$support
  hint <- unique(guide$x)
  build <- function(lattice) tabulate_density(user, ends[1], ends[2], hint, default_tol, lattice)
  if (guide$nature %in% c("integer", "continuous")) {
    build(guide$nature == "integer")
  } else if (guide$nature == "unknown") {
    counts <- tryCatch(
      check_not_counts(batch_caller(user), -Inf, Inf, ""), variate_error_no_mass = identity
    )
    check_total(build(inherits(counts, "error")))
  }
}

# With nothing else to go by, the total tells a density from a mass function's formula, and from one
# that holds only on part of the line.
check_total <- function(plan) {
  if (abs(plan$log_mass) > max_u_error) {
    abort_variate(
      "not_normalised", "`", plan$user$name, "` has a total mass of ",
      show_number(exp(plan$log_mass)), ", not 1. Say what it is, and its range, with ",
      "sampler_density() or sampler_pmf(), which need no constant."
    )
  }
  plan
}

# The largest difference in probability between a table and the guide.
gap_from_guide <- function(plan, guide) {
  p <- table_cdf(plan, guide$x, TRUE, FALSE)
  if (!is.null(guide[["p"]]) || length(p) == 0) {
    return(max(0, abs(p - guide[["p"]])))
  }
  before <- if (plan$lattice) table_cdf(plan, guide$x - 1, TRUE, FALSE) else p
  max(0, before - guide_shares, guide_shares - p)
}

abort_different_laws <- function(density, other, gap) {
  abort_variate(
    "inconsistent", "`", density, "` and `", other, "` describe different laws: their probabilities ",
    "differ by ", show_number(gap, 2), ". Give the one that you trust to sampler_density(), ",
    "sampler_pmf(), sampler_cdf() or sampler_quantile()."
  )
}
