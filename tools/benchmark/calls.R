# A few draws at a time, or one, as in a Gibbs sampler.

as_code <- function(call) paste0("`", deparse1(call), "`")

# Each call of ours reads and writes R's generator, as `runif(1)` does. dqrng has a seed of its own.
bench_short_calls <- function(n = 100) {
  samplers <- plain_samplers()
  peers <- plain_peers()
  row <- function(name) {
    calls <- c(alist(seed = runif(1)), ours = bquote(.(samplers[[name]])(n)), peers[[name]])
    times <- time_per_call(calls, n, 5000, 21)
    ratio <- times[["dqrng"]] / times[["ours"]]
    data.frame(
      Work = name, `variate, us` = figure(times[["ours"]]),
      `runif(1), us` = figure(times[["seed"]]), `randompack, us` = figure(times[["randompack"]]),
      `dqrng, us` = figure(times[["dqrng"]]),
      `dqrng over variate, target 1` = paste(figure(ratio), verdict(ratio >= 1)),
      check.names = FALSE
    )
  }
  print_table(
    "100 draws a call", do.call(rbind, lapply(c("uniform", "normal", "exponential"), row))
  )
}

bench_calls <- function() {
  bench_short_calls()
  loop <- function(body, s = NULL) {
    compiler::cmpfun(eval(bquote(function() for (i in 1:5000) .(body)), list(s = s)))
  }
  base <- loop(quote(rnorm(1)))
  over_rnorm <- function(call, limit, s = NULL) {
    ours <- loop(call, s)
    ratio <- time_ratio(ours(), base(), 41)
    paste(figure(ratio), verdict(ratio <= limit))
  }
  row <- function(build, is_family = TRUE) {
    data.frame(
      Sampler = as_code(build),
      `s(1), limit 1.5` = over_rnorm(quote(s(1)), 1.5, eval(build)),
      `Built each time, limit 5` = if (is_family) over_rnorm(bquote(.(build)(1)), 5) else "",
      check.names = FALSE
    )
  }
  families <- alist(
    sampler_uniform(1, 2), sampler_normal(1, 2), sampler_exponential(2), sampler_gamma(2.5, 3),
    sampler_beta(2, 3), sampler_t(5), sampler_cauchy(1, 2), sampler_weibull(1.5, 2),
    sampler_laplace(1, 2), sampler_rayleigh(2), sampler_triangular(0, 4, 1), sampler_poisson(30),
    sampler_binomial(100, 0.3)
  )
  others <- alist(
    sampler_density(dnorm), sampler_discrete(letters), sampler_truncated(sampler_normal(), 1)
  )
  composites <- alist(
    sampler_mvnormal(sigma = diag(2)), sampler_mixture(list(sampler_normal(), sampler_t(3))),
    sampler_custom(rnorm), sampler_quantile(qnorm), sampler_reject(dnorm, sampler_cauchy())
  )
  composite_row <- function(build) {
    ours <- loop(quote(s(1)), eval(build))
    data.frame(Sampler = as_code(build), Measured = figure(time_ratio(ours(), base(), 15)))
  }
  print_table(
    "One draw at a time, over `rnorm(1)`",
    do.call(rbind, c(lapply(families, row), lapply(others, row, is_family = FALSE)))
  )
  print_table(
    "The same, for samplers that make several draws or call R",
    do.call(rbind, lapply(composites, composite_row))
  )
}
