# Accept-reject against vectorised R, and the time spent outside the user's function.

bench_reject <- function(n = 1e6) {
  cases <- list(
    `normal from Cauchy` = list(
      f = dnorm, proposal = sampler_cauchy(), random = rcauchy, g = dcauchy
    ),
    `Beta(2, 3) from uniform, as a polynomial` = list(f = function(x) 12 * x * (1 - x)^2),
    `Beta(2, 3) from uniform, by dbeta()` = list(f = function(x) dbeta(x, 2, 3))
  )
  unit <- list(
    proposal = sampler_uniform(), random = runif, g = function(x) 1, lower = 0, upper = 1
  )
  races <- overheads <- list()
  for (name in names(cases)) {
    case <- if (is.null(cases[[name]]$g)) {
      c(cases[[name]], unit)
    } else {
      c(cases[[name]], lower = -Inf, upper = Inf)
    }
    ours <- sampler_reject(case$f, case$proposal, lower = case$lower, upper = case$upper)
    bound <- summary(ours)$M
    proposals <- ceiling(n * bound * 1.005)
    vectorised <- function() {
      x <- case$random(proposals)
      x[runif(proposals) * bound * case$g(x) <= case$f(x)][seq_len(n)]
    }
    races[[name]] <- race(name, ours(n), alist(`vectorised R` = vectorised()), 2, rounds = 9)
    batch <- case$proposal(16384)
    times <- time_in_turn(
      alist(ours(n), for (i in seq_len(proposals / 16384)) case$f(batch)), 9
    ) * 1e6 / proposals
    overheads[[name]] <- within_limit(name, times[1] - times[2], max(15, times[2] / 4))
  }
  if (nzchar(system.file(package = "AcceptReject"))) {
    peer <- quote(
      AcceptReject::accept_reject(
        n, f = dbeta, args_f = list(shape1 = 2, shape2 = 3), xlim = 0:1, warning = FALSE
      )
    )
    races$peer <- race(name, ours(n), list(AcceptReject = peer), rounds = 3)
  }
  print_table("Accept-reject, a million draws", do.call(rbind, races))
  print_table(
    "Nanoseconds for each proposal outside the user's function", do.call(rbind, overheads)
  )
}
