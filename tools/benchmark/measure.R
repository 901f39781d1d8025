# Timing and tables for the benchmark.

# The median milliseconds of each expression. They take turns, so that drift hits all alike.
time_in_turn <- function(expressions, rounds = 15, env = parent.frame(), pick = stats::median) {
  once <- function(expression) {
    start <- Sys.time()
    eval(expression, env)
    1000 * as.numeric(Sys.time() - start, units = "secs")
  }
  lapply(expressions, once)
  # A fixed order could put R's periodic garbage collections on the same expression each round.
  times <- replicate(rounds, {
    order <- sample(length(expressions))
    vapply(expressions[order], once, 0)[order(order)]
  })
  stats::setNames(apply(matrix(times, length(expressions)), 1, pick), names(expressions))
}

time_ratio <- function(numerator, denominator, rounds = 9) {
  calls <- list(substitute(numerator), substitute(denominator))
  times <- time_in_turn(calls, rounds, parent.frame())
  times[[1]] / times[[2]]
}

with_options <- function(code, ...) {
  previous <- options(...)
  on.exit(options(previous))
  code
}

figure <- function(x) formatC(signif(x, 3), format = "fg", digits = 3)

verdict <- function(met) if (is.na(met)) "" else if (met) "met" else "MISSED"

# One row: ours against the fastest of the peers, which should be `target` times slower.
race <- function(work, ours, peers, target = NA, rounds = 31, floor = quote(numeric(1e6)),
                 env = parent.frame()) {
  times <- time_in_turn(c(list(ours = substitute(ours), floor = floor), peers), rounds, env)
  fastest <- names(which.min(times[names(peers)]))
  ratio <- times[[fastest]] / times[["ours"]]
  data.frame(
    Work = work, `variate, ms` = figure(times[["ours"]]), `Fastest peer` = fastest,
    `Peer, ms` = figure(times[[fastest]]),
    `numeric(n), ms` = if (is.null(floor)) "" else figure(times[["floor"]]),
    Ratio = figure(ratio),
    Target = if (is.na(target)) "" else paste(figure(target), verdict(ratio >= target)),
    check.names = FALSE
  )
}

# One row for a figure that should be at most `limit`.
within_limit <- function(work, value, limit) {
  data.frame(
    Work = work, Measured = figure(value), Limit = paste(figure(limit), verdict(value <= limit))
  )
}

print_table <- function(title, ...) {
  table <- rbind(...)
  table <- table[vapply(table, function(column) any(nzchar(column)), NA)]
  rows <- c(
    paste(names(table), collapse = " | "), paste(rep("---", ncol(table)), collapse = " | "),
    do.call(paste, c(lapply(table, trimws), sep = " | "))
  )
  cat("\n### ", title, "\n\n", paste0("| ", rows, " |\n"), sep = "")
}
