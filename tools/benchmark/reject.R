# Accept-reject against vectorised R, and the time spent outside the user's function.

# The two rows for one target. `random` and `g` are base R's forms of the proposal.
reject_rows <- function(work, f, proposal = sampler_uniform(), random = runif, g = function(x) 1,
                        target = 2, n = 1e6) {
  ends <- summary(proposal)$support
  ours <- sampler_reject(f, proposal, lower = ends[1], upper = ends[2])
  bound <- summary(ours)$M
  proposals <- ceiling(n * bound * 1.005)
  vectorised <- function() {
    x <- random(proposals)
    x[runif(proposals) * bound * g(x) <= f(x)][seq_len(n)]
  }
  batch <- proposal(16384)
  alone <- quote(for (i in seq_len(proposals / 16384)) f(batch))
  times <- time_in_turn(c(quote(ours(n)), alone), 9) * 1e6 / proposals
  list(
    race = race(work, ours(n), alist(`vectorised R` = vectorised()), target, rounds = 9),
    overhead = within_limit(work, times[1] - times[2], max(15, times[2] / 4))
  )
}

accept_reject_row <- function(n = 1e6) {
  if (!nzchar(system.file(package = "AcceptReject"))) {
    return(NULL)
  }
  shapes <- list(shape1 = 2, shape2 = 3)
  peer <- quote(
    AcceptReject::accept_reject(n, f = dbeta, args_f = shapes, xlim = 0:1, warning = FALSE)
  )
  ours <- sampler_reject(dbeta, sampler_uniform(), shape1 = 2, shape2 = 3)
  race("Beta(2, 3) from uniform, by `dbeta()`", ours(n), c(AcceptReject = peer), rounds = 7)
}

bench_reject <- function() {
  rows <- list(
    reject_rows("normal from Cauchy", dnorm, sampler_cauchy(), rcauchy, dcauchy),
    reject_rows("Beta(2, 3) from uniform, as a polynomial", function(x) 12 * x * (1 - x)^2),
    reject_rows("Beta(2, 3) from uniform, by `dbeta()`", function(x) dbeta(x, 2, 3),
                target = NA)
  )
  gather <- function(part) do.call(rbind, lapply(rows, `[[`, part))
  print_table("Accept-reject, a million draws", gather("race"), accept_reject_row())
  print_table("Nanoseconds for each proposal outside the user's function", gather("overhead"))
}
