# One draw at a time, as in a Gibbs sampler.

bench_calls <- function() {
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
      Sampler = paste0("`", deparse1(build), "`"),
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
  print_table(
    "One draw at a time, over `rnorm(1)`",
    do.call(rbind, c(lapply(families, row), lapply(others, row, is_family = FALSE)))
  )
}
