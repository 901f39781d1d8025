# LAPACK's eigenvalues and Matrix's sparse Cholesky never look for Ctrl-C. On Linux, one that may be
# long runs in a fork of this process, which can be killed.

# A fork costs some milliseconds, so a job that has proved quick, as in a Gibbs step, is spared it.
quick_jobs <- new.env(parent = emptyenv())

# Gives work(). `job` names its kind and size, or is NULL if it is surely quick. If the fork fails
# for any reason the work runs here, and raises its own errors.
interruptibly <- function(work, job, uses_blas = FALSE) {
  if (is.null(job) || Sys.info()[["sysname"]] != "Linux") {
    return(work())
  }
  timed_work <- function() {
    started <- proc.time()[["elapsed"]]
    list(value = work(), seconds = proc.time()[["elapsed"]] - started)
  }
  forkable <- !isTRUE(quick_jobs[[job]]) && (!uses_blas || blas_survives_fork())
  outcome <- (if (forkable) in_fork(timed_work)) %||% timed_work()
  quick_jobs[[job]] <- outcome$seconds < 0.5
  outcome$value
}

# A BLAS that threads with GNU OpenMP hangs in a fork, on any product large enough to share.
blas_survives_fork <- function() {
  !is.null(in_fork(function() sum(matrix(1, 300, 300) %*% matrix(1, 300, 300)), seconds = 1))
}

# Gives work(), or NULL if it fails or outlasts `seconds`.
in_fork <- function(work, seconds = Inf) {
  # Windows has neither function, and R CMD check objects there to parallel::mcparallel.
  collect <- function(...) suppressWarnings(getExportedValue("parallel", "mccollect")(fork, ...))
  fork <- tryCatch(
    getExportedValue("parallel", "mcparallel")(work(), mc.set.seed = FALSE, silent = TRUE),
    error = function(e) NULL
  )
  result <- NULL
  on.exit(if (!is.null(fork) && is.null(result)) {
    tools::pskill(fork$pid, tools::SIGKILL)
    collect()
  })
  waited <- 0
  while (!is.null(fork) && is.null(result) && waited < seconds) {
    if (waited > 1) report_progress(NA, environment())
    result <- collect(wait = FALSE, timeout = 0.1)
    waited <- waited + 0.1
  }
  if (!inherits(result[[1]], "try-error")) result[[1]]
}
