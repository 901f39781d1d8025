#' Samplers
#'
#' Every `sampler_*()` constructor returns a function of class `variate_sampler`. Call it with `n`
#' to get `n` draws: a vector, or a matrix with one row for each draw if the law is multivariate.
#'
#' As in base R, `n = 0` gives an empty result, and a longer vector stands for its length. Each call
#' takes its seed from R's generator, so [set.seed()] governs it. One seed gives the same draws for
#' any number of threads and any instruction set, and `s(10)` is the start of `s(1000)`.
#'
#' A sampler holds plain data, and the user's function if it was given one. It can be saved with
#' [saveRDS()] or sent to another process.
#'
#' @param x,object A sampler.
#' @param ... Ignored.
#' @return `summary()` gives a list with `method` and `support` and, where they apply:
#'   * `u_error`: a high estimate of the largest error in the CDF of the draws;
#'   * `log_mass`: the log of the integral or sum of the user's function, or of the mass that a
#'     truncation keeps;
#'   * `M`, `log_M` and `acceptance`: the bound and the acceptance rate of accept-reject;
#'   * `evaluations`: the number of points at which set-up evaluated the user's function.
#' @seealso [dsampler()] to evaluate a sampler's law, and [plot.variate_sampler()] to look at it.
#' @examples
#' s <- sampler_density(function(x) exp(-abs(x)^1.2))
#' s(5)
#' s
#' summary(s)$log_mass
#' @name variate_sampler
NULL

# A plan is list(format = 1L, kind = , ...). The function below is saved with it, so the
# routine that it calls must keep its name and arguments in every release.
new_sampler <- function(plan) {
  plan # nolint: Forced, so that the sampler holds no promise into its constructor's frame.
  `class<-`(function(n) .Call(`_variate_draw_plan`, plan, if (!missing(n)) n), sampler_class)
}

sampler_class <- c("variate_sampler", "function")

new_plan <- function(kind, ...) list(format = 1L, kind = kind, ...)

plan_of <- function(sampler, name = "sampler") {
  if (missing(sampler)) abort_argument(name, "a sampler", "missing")
  if (!inherits(sampler, "variate_sampler") || !is.function(sampler)) {
    abort_argument(name, "a sampler from a sampler_*() function", show_value(sampler))
  }
  environment(sampler)$plan
}

# The functions that serve one kind of plan are in a list named `<kind>_law`; see CONTRIBUTING.md.
law_of <- function(plan) {
  get0(paste0(cpp_kind(plan), "_law"), environment(law_of), inherits = FALSE) %||% abort_damaged()
}

# Asks a plan's law a question, and gives `otherwise` if it has no answer.
ask <- function(plan, question, ..., otherwise = NULL) {
  answer <- law_of(plan)[[question]]
  if (is.function(answer)) answer(plan, ...) else answer %||% otherwise
}

# Whether the law can give its "density", "cdf" or "quantile".
knows <- function(plan, what) {
  !is.null(law_of(plan)[[what]]) && ask(plan, "knows", what, otherwise = TRUE)
}

support_of <- function(plan) ask(plan, "support", otherwise = c(-Inf, Inf))

# "continuous", "integer", "atoms" (any other discrete law), "mixed" or "unknown".
nature_of <- function(plan) ask(plan, "nature", otherwise = "unknown")

# The number of columns in a sample, or 0 if it is a plain vector.
columns_of <- function(plan) ask(plan, "columns", otherwise = 0)

# The number of draws after which vector parameters repeat.
period_of <- function(plan) ask(plan, "period", otherwise = 1)

# The log of the integral of the density that the law gives.
log_constant_of <- function(plan) ask(plan, "log_constant", otherwise = 0)

# For uses that need every draw to have the same law.
plain_plan_of <- function(sampler, name = "sampler") {
  plan <- plan_of(sampler, name)
  if (period_of(plan) > 1) {
    abort_variate(
      "argument", "`", name, "` has vector parameters, so its draws do not share one law. ",
      "Give it single values, or use sampler_hierarchy()."
    )
  }
  plan
}

# The kinds that C++ does not draw by itself. A NULL seed is taken from R's generator if needed.
draw_composite <- function(plan, n, seed) {
  draw <- law_of(plan)$draw %||% abort_damaged()
  with_draw_errors(draw(plan, n, seed %||% cpp_child_seed(NULL, 0)))
}

# Gives a class to R's own errors in code that C++ calls while drawing.
with_draw_errors <- function(code) {
  withCallingHandlers(code, error = function(e) {
    if (!inherits(e, "variate_error")) {
      abort_variate(
        "draw", "Drawing failed: ", conditionMessage(e), ". If memory ran out, lower `n`; ",
        "otherwise the sampler's plan is damaged, so build it again."
      )
    }
  })
}

#' @rdname variate_sampler
#' @export
summary.variate_sampler <- function(object, ...) {
  plan <- plan_of(object, "object")
  facts <- ask(plan, "describe")
  structure(c(facts[1], list(support = support_of(plan)), facts[-1]), class = "variate_summary")
}

#' @rdname variate_sampler
#' @export
print.variate_sampler <- function(x, ...) {
  print(summary(x))
  invisible(x)
}

#' @export
print.variate_summary <- function(x, ...) {
  cat("<variate_sampler> ", x$method, "\n", sep = "")
  details <- Filter(Negate(is.null), x[-1])
  text <- vapply(details, function(value) show_number(utils::head(value, 12), digits = 5), "")
  cat(paste0("  ", format(paste0(names(text), ":")), " ", text, "\n"), sep = "")
  invisible(x)
}
