# Whose an argument is: the estimator's, or that of a user's function with a use for the name.

formal_names <- function(f) names(formals(args(f)))[-1]

# Those of `lower`, `upper`, `method` and `tol` that the estimator which calls this was given.
given_settings <- function(frame = parent.frame()) {
  is_given <- function(name) !eval(call("missing", as.symbol(name)), frame)
  mget(Filter(is_given, c("lower", "upper", "method", "tol")), frame)
}

# The names of the `settings` that belong to a density. One that could reach it only through its own
# `...`, or as the start of a longer name, does so if that changes its values at `x`.
claimed_by <- function(f, args, settings, x) {
  formals <- formal_names(f)
  values_with <- function(more) {
    try_privately(batch_caller(user_function(f, "density", c(args, more)))$call(x))
  }
  is_claimed <- function(name) {
    if (name %in% formals || !any(formals == "..." | startsWith(as.character(formals), name))) {
      return(name %in% formals)
    }
    others <- settings[intersect(names(settings), formals)]
    # Both bounds may be needed before the function runs at all.
    all_bounds <- settings[names(settings) %in% c(formals, "lower", "upper", name)]
    trial <- if (is.null(values_with(all_bounds))) c(others, settings[name]) else all_bounds
    with <- values_with(trial)
    !is.null(with) && !agree(with, values_with(trial[names(trial) != name]))
  }
  Filter(is_claimed, names(settings))
}

# Which of the `args` given for the density only `h` can take.
is_for_h <- function(args, h, density) {
  labels <- rlang::names2(args)
  formals <- formal_names(density)
  labels %in% formal_names(h) & is.na(pmatch(labels, formals)) & !"..." %in% formals
}

# Which of the `args` for `h` abbreviates `parallel`.
is_for_parallel <- function(args, h) {
  labels <- rlang::names2(args)
  nzchar(labels) & startsWith("parallel", labels) & !labels %in% formal_names(h) &
    vapply(args, rlang::is_bool, NA)
}
