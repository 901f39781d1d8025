# Runs an estimator over n draws. The draws are cut into tasks that depend on n alone, each task has
# a random stream of its own, and the results merge in order. So no plan can change an estimate.
#
# An estimator is a list: `sampler`, a plan; `users`, the user's functions; `width`, the most values
# that one draw gives rise to; and the package functions measure(estimator, callers, x),
# merge(estimator, a, b) and result(estimator, state).

run_estimator <- function(estimator, n, parallel) {
  task_size <- min(max(2^ceiling(log2(n / 64)), 1024), 2^20)
  stream <- first_stream()
  run <- if (parallel) parallel_runner(estimator) else serial_runner(estimator)
  state <- NULL
  path <- list()
  started <- Sys.time()
  while ((state$n %||% 0) < n) {
    tasks <- list()
    firsts <- (state$n %||% 0) + task_size * (seq_len(if (parallel) 1024 else 1) - 1)
    for (first in firsts[firsts < n]) {
      stream <- parallel::nextRNGStream(stream)
      tasks[[length(tasks) + 1]] <- list(
        size = min(task_size, n - first), stream = stream, traced = first == 0
      )
    }
    for (outcome in run(tasks)) {
      if (inherits(outcome, "error")) stop(outcome)
      state <- merge_states(estimator, state, outcome$state)
      path <- extend_path(c(path, outcome$path), estimator, state, last = state$n == n)
    }
    if (difftime(Sys.time(), started, units = "secs") > 1) {
      report_progress(state$n / n, environment())
    }
  }
  list(state = state, path = path)
}

first_stream <- function() {
  words <- floor(stats::runif(6) * (2^31 - 2)) + 1
  kinds <- with_generator_restored({
    set.seed(1, kind = "L'Ecuyer-CMRG", normal.kind = "Inversion", sample.kind = "Rejection")
    globalenv()[[".Random.seed"]][1]
  })
  c(kinds, as.integer(words))
}

merge_states <- function(estimator, a, b) {
  if (is.null(a)) b else c(estimator$merge(estimator, a, b), n = a$n + b$n)
}

# Points for the convergence plot, evenly spaced in log n.
extend_path <- function(path, estimator, state, last = FALSE) {
  previous <- if (length(path) == 0) 0 else path[[length(path)]]$n
  if (state$n > previous * (if (last) 1 else 1.1)) {
    path[[length(path) + 1]] <- c(estimator$result(estimator, state), n = state$n)
  }
  path
}

run_task <- function(task, estimator) {
  callers <- list(h = batch_caller(estimator$users$h, wide = TRUE, random = TRUE))
  if (!is.null(estimator$users$density)) callers$density <- batch_caller(estimator$users$density)
  largest <- max(16, min(65536, 2^19 %/% estimator$width))
  stream_task <- function() {
    set_generator(task$stream)
    state <- NULL
    path <- list()
    done <- 0
    while (done < task$size) {
      size <- min(task$size - done, largest, if (task$traced) max(8, done %/% 6))
      batch <- estimator$measure(estimator, callers, draw_plan(estimator$sampler, size))
      state <- merge_states(estimator, state, c(batch, n = size))
      done <- done + size
      if (task$traced) path <- extend_path(path, estimator, state)
    }
    list(state = state, path = path)
  }
  tryCatch(with_generator_restored(stream_task()), variate_error = identity)
}

serial_runner <- function(estimator) function(tasks) lapply(tasks, run_task, estimator)

parallel_runner <- function(estimator) {
  need_package("future.apply", "`parallel = TRUE`")
  needs <- workspace_needs(estimator)
  function(tasks) {
    attempt(
      future.apply::future_lapply(
        tasks, run_task, estimator,
        future.seed = NULL, future.globals = needs$variables,
        future.packages = c("variate", needs$packages)
      ),
      otherwise = function(e) {
        abort_variate(
          "worker", "A parallel worker failed, so there is no estimate. Check future::plan(), or ",
          "run with `parallel = FALSE`. ", conditionMessage(e)
        )
      }
    )
  }
}
