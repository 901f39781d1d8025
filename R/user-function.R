# The one adapter through which users' functions are called. It finds out whether a function is
# vectorised, and never trusts that for good: every batch is spot-checked.

# The plain record of a function that is kept in a plan.
user_function <- function(f, name, args = list(), is_log = FALSE) {
  list(f = check_function(f, name), name = name, args = args, is_log = is_log)
}

# For the pairs of arguments `density` and `log_density`, `pmf` and `log_pmf`.
user_density <- function(plain, logged, args, name = "density") {
  log_name <- paste0("log_", name)
  has_plain <- !missing(plain) && !is.null(plain)
  has_log <- !missing(logged) && !is.null(logged)
  if (has_plain == has_log) {
    abort_variate("argument", "Give exactly one of `", name, "` and `", log_name, "`.")
  }
  if (has_log) {
    return(user_function(logged, log_name, args, is_log = TRUE))
  }
  if (isTRUE(args[["log"]])) {
    return(user_function(plain, name, args, is_log = TRUE))
  }
  user_function(plain, name, args)
}

# Returns an environment whose `call(x)` gives one double for each point of x, or one row if
# `wide`. With `random`, the function may give different values for the same point.
batch_caller <- function(user, wide = FALSE, random = FALSE) {
  if (!is.list(user) || !is.function(user$f) || !is.list(user$args)) abort_damaged()
  unbound <- user$f
  bind <- function(...) function(x) unbound(x, ...)
  self <- environment()
  self$f <- if (length(user$args) == 0) unbound else do.call(bind, user$args, quote = TRUE)
  self$vectorised <- user$vectorised %||% NA
  self$batches <- 0
  self$thorough <- 14 # The number of batches that are checked at several points.
  self$evaluations <- 0
  self$misled <- FALSE
  self$call <- function(x) call_batch(self, x)
  self
}

call_batch <- function(caller, x) {
  n <- count_points(x)
  if (n == 0) {
    return(numeric())
  }
  caller$evaluations <- caller$evaluations + n
  if (is.na(caller$vectorised)) {
    caller$vectorised <- is.matrix(x) || !reduces_argument(caller$user$f)
  }
  if (caller$vectorised) {
    values <- tryCatch(suppressWarnings(call_vectorised(caller, x)), error = function(e) NULL)
    if (!is.null(values)) {
      caller$batches <- caller$batches + 1
      return(values)
    }
    caller$vectorised <- FALSE
    caller$misled <- caller$batches > 0
  }
  call_pointwise(caller, x)
}

# Runs `work()`, and runs it again if a function's earlier batches turn out to have been suspect.
reliably <- function(callers, work) {
  repeat {
    result <- tryCatch(work(), variate_error = identity)
    misled <- Filter(function(caller) caller$misled, callers)
    if (length(misled) == 0) break
    for (caller in misled) caller$misled <- FALSE
  }
  if (inherits(result, "variate_error")) stop(result)
  result
}

# The record, with what the caller has learnt, for later calls.
settled <- function(caller) {
  user <- caller$user
  user$vectorised <- caller$vectorised
  user
}

# NULL unless the values have the right shape and stay the same when a point is given alone. It is
# given twice over, because much vectorised code, such as rowSums(sapply(...)), fails on one point.
call_vectorised <- function(caller, x) {
  n <- count_points(x)
  call_at <- function(i) as_values(caller$f(take_points(x, c(i, i))), 2, caller$wide)
  if (n == 1) {
    return(take_points(call_at(1), 1))
  }
  values <- as_values(caller$f(x), n, caller$wide)
  if (is.null(values)) {
    return(NULL)
  }
  for (i in spot_checks(values, thorough = caller$batches < caller$thorough)) {
    alone <- call_at(i)
    if (!agree(take_points(values, c(i, i)), alone)) {
      return(if (caller$random && !agree(alone, call_at(i))) values)
    }
  }
  values
}

spot_checks <- function(values, thorough) {
  n <- count_points(values)
  if (!thorough) {
    return(n)
  }
  first <- if (is.matrix(values)) values[, 1] else values
  spread <- if (n >= 1000) ceiling(n * c(0.01, 0.33, 0.67))
  unique(c(which.max(first), spread, n))
}

as_values <- function(values, n, wide) {
  if (is.list(values) && is.data.frame(values)) values <- as.matrix(values)
  if (!is.numeric(values) && !is.logical(values)) {
    NULL
  } else if (wide && is.matrix(values) && nrow(values) == n && ncol(values) > 0) {
    storage.mode(values) <- "double"
    values
  } else if (length(values) == n) {
    as.double(values)
  }
}

agree <- function(a, b) {
  identical(a, b) || length(a) == length(b) &&
    isTRUE(all(a == b | is.na(a) & is.na(b) | abs(a - b) <= 1e-12 * pmin(abs(a), abs(b))))
}

call_pointwise <- function(caller, x) {
  values <- evaluate_points(caller, x)
  if (caller$random) {
    return(values)
  }
  again <- spot_checks(values, thorough = TRUE)
  for (i in again[seq_len(min(2, length(again)))]) {
    if (!agree(take_points(values, i), evaluate_points(caller, take_points(x, i)))) {
      abort_variate(
        "not_deterministic", "`", caller$user$name, "` gives different values for the same x = ",
        show_number(one_point(x, i)), ". It must not be random or depend on earlier calls."
      )
    }
  }
  values
}

evaluate_points <- function(caller, x) {
  f <- caller$f
  results <- vector("list", count_points(x))
  rows <- is.matrix(x)
  started <- proc.time()[[3]]
  frame <- environment()
  i <- 0
  tryCatch(
    suppressWarnings(for (i in seq_along(results)) {
      results[i] <- list(f(if (rows) x[i, ] else x[i]))
      if (i %% 256L == 0L && proc.time()[[3]] - started > 1) {
        report_progress(i / length(results), frame)
      }
    }),
    error = function(e) abort_user_error(e, caller$user$name, one_point(x, i))
  )
  width <- if (caller$wide) max(1, length(results[[1]])) else 1
  values <- unlist(results, use.names = FALSE)
  if (any(lengths(results) != width) || !(is.numeric(values) || is.logical(values))) {
    is_valid <- function(y) length(y) == width && (is.numeric(y) || is.logical(y))
    i <- which.min(vapply(results, is_valid, NA))
    abort_variate(
      "bad_return", "`", caller$user$name, "` must return ", width, " number for each point, ",
      "but at x = ", show_number(one_point(x, i)), " it returned ", show_value(results[[i]]), "."
    )
  }
  if (width == 1) {
    return(as.double(values))
  }
  labels <- colnames(results[[1]]) %||% names(results[[1]])
  matrix(as.double(values), ncol = width, byrow = TRUE, dimnames = list(NULL, labels))
}

# Keeps the message and the classes of the user's own error.
abort_user_error <- function(error, name, x = NULL) {
  abort_variate(
    "user_function", "`", name, "` failed", if (!is.null(x)) paste(" at x =", show_number(x)), ": ",
    conditionMessage(error),
    class = setdiff(class(error), c("simpleError", "rlang_error", "error", "condition"))
  )
}

# The values of a density in logs or not, whichever way the user gave it.
convert_density <- function(values, is_log, log) {
  if (is_log == log) values else if (is_log) exp(values) else suppressWarnings(base::log(values))
}

# Logs reach much further into the tails, and R's own densities can give them.
in_logs_if_able <- function(user) {
  if (!user$is_log && "log" %in% names(formals(user$f))) {
    user$args$log <- TRUE
    user$is_log <- TRUE
  }
  user
}

# The user's values where `wanted` holds, and no mass elsewhere.
call_where <- function(caller, x, wanted) {
  if (all(wanted)) {
    return(caller$call(x))
  }
  values <- rep(if (caller$user$is_log) -Inf else 0, count_points(x))
  values[wanted] <- caller$call(take_points(x, wanted))
  values
}
