# Base R's loops over a vector seldom look for Ctrl-C, and each makes a temporary of the full size.
# So work on many points goes through them in batches.

batch_points <- 32768

count_points <- function(x) NROW(x)
take_points <- function(x, i) if (is.matrix(x)) x[i, , drop = FALSE] else x[i]
one_point <- function(x, i) if (is.matrix(x)) x[i, ] else x[i]

# f(x), for a function that gives one value or one row for each point.
map_batches <- function(x, f, size = batch_points) {
  n <- count_points(x)
  if (n <= size) {
    return(f(x))
  }
  tidy <- garbage_tidier()
  cpp_collect(function(batch, missing) {
    tidy(size * NCOL(x))
    f(take_points(x, (batch * size + 1):(batch * size + min(size, missing))))
  }, n)
}

# The same for a law's `density`, `cdf` or `quantile`.
in_batches <- function(answer) {
  function(plan, x, ...) map_batches(x, function(points) answer(plan, points, ...))
}

# The first `n` points of a list of batches.
join_batches <- function(batches, n) cpp_collect(function(batch, missing) batches[[batch + 1]], n)

# Gives a function for a long loop to call with the size of each batch. After one large vector, R
# lets garbage grow to gigabytes, and a loop that streams through fresh pages runs at half speed.
garbage_tidier <- function() {
  state <- new.env(parent = emptyenv())
  state$values <- state$not_before <- 0
  state$durations <- numeric(3)
  function(size) {
    state$values <- state$values + size
    if (state$values >= 3e6 && proc.time()[["elapsed"]] >= state$not_before) {
      started <- proc.time()[["elapsed"]]
      gc(verbose = FALSE, full = FALSE)
      state$values <- 0
      state$durations <- c(state$durations[-1], proc.time()[["elapsed"]] - started)
      # In a session where every collection is slow, they still take at most half the time.
      state$not_before <- proc.time()[["elapsed"]] + min(state$durations)
    }
  }
}
