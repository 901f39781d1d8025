# Densities in several dimensions against rust::ru(), set-up included on both sides.

# rust takes one point at a time, and is timed on fewer draws, with its set-up counted once.
dimensions_row <- function(work, d, log_rows, log_point, n = 1e6, peer_n = 5000) {
  ours <- function() sampler_density(log_density = log_rows, lower = rep(-Inf, d))
  peer <- function(n) suppressWarnings(rust::ru(log_point, n = n, d = d, init = rep(0.1, d)))
  calls <- alist(ours = ours()(n), setup = ours(), peer = peer(peer_n), peer_setup = peer(1))
  times <- time_in_turn(calls, rounds = 3)
  peer_time <- times[["peer_setup"]] + (times[["peer"]] - times[["peer_setup"]]) * n / peer_n
  ratio <- peer_time / times[["ours"]]
  data.frame(
    Work = work, `variate, ms` = figure(times[["ours"]]), `Set-up, ms` = figure(times[["setup"]]),
    `rust, ms` = figure(peer_time), Ratio = figure(ratio),
    Target = paste(100, verdict(ratio >= 100)), check.names = FALSE
  )
}

bench_dimensions <- function() {
  if (!try_install("rust")) {
    return(message("rust does not install, so densities in several dimensions are left out."))
  }
  normal_row <- function(d) {
    precision <- solve((diag(d) + 1) / 2)
    dimensions_row(
      paste("correlated normal,", d, "dimensions"), d,
      function(x) -rowSums((x %*% precision) * x) / 2, function(x) -sum((x %*% precision) * x) / 2
    )
  }
  print_table(
    "A density in several dimensions, a million draws",
    normal_row(2), normal_row(3), normal_row(4),
    dimensions_row(
      "banana, 2 dimensions", 2, function(x) -x[, 1]^2 / 2 - 2 * (x[, 2] - x[, 1]^2)^2,
      function(x) -x[1]^2 / 2 - 2 * (x[2] - x[1]^2)^2
    )
  )
}
