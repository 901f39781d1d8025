# Reads a function's code for signs that it was written for one point at a time. Spot checks alone
# can miss `dnorm(x) + prod(dnorm(data, x))`, which is wrong for a vector only near the data. A
# false alarm costs time and nothing else.

reducers <- c("sum", "prod", "min", "max", "mean", "&&", "||")
shape_queries <- c(
  "length", "NROW", "nrow", "ncol", "dim", "seq_along", "is.numeric", "is.null", "anyNA", "any",
  "all", "missing", "function"
)

reduces_argument <- function(f, depth = 3) {
  if (depth == 0 || is.primitive(f) || length(formals(f)) == 0 || isNamespace(environment(f))) {
    return(FALSE)
  }
  state <- new.env(parent = emptyenv())
  state$tainted <- names(formals(f))[1]
  state$reduces <- FALSE
  state$scope <- environment(f)
  state$depth <- depth
  follow_argument(body(f), state)
  state$reduces
}

# Whether the expression's value depends on the argument point by point.
follow_argument <- function(code, state) {
  if (!is.call(code)) {
    return(is.symbol(code) && as.character(code) %in% state$tainted)
  }
  name <- if (is.symbol(code[[1]])) as.character(code[[1]]) else ""
  if (name %in% shape_queries) {
    return(FALSE)
  }
  tainted <- vapply(as.list(code)[-1], follow_argument, NA, state = state)
  if (!any(tainted)) {
    return(FALSE)
  }
  if (name %in% c("<-", "=")) state$tainted <- c(state$tainted, all.vars(code[[2]])[1])
  helper <- if (nzchar(name) && tainted[1]) get0(name, state$scope, mode = "function")
  if (name %in% reducers || !is.null(helper) && reduces_argument(helper, state$depth - 1)) {
    state$reduces <- TRUE
  }
  TRUE
}
