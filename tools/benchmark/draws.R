# Draws from families and tables. Samplers are built inside the timing; peers' generators outside.

# Base R and each of Runuran's table methods.
base_and_runuran <- function(base, law, discrete = FALSE) {
  generators <- if (discrete) {
    list(`Runuran DGT` = Runuran::dgtd.new(law), `Runuran DAU` = Runuran::daud.new(law))
  } else {
    list(`Runuran PINV` = Runuran::pinvd.new(law))
  }
  c(
    list(`base R` = substitute(base)),
    lapply(generators, function(generator) bquote(Runuran::ur(.(generator), n)))
  )
}

# The rows that have a target of their own.
headline_draws <- function(n = 1e6) {
  weights <- stats::rexp(1000)
  gamma <- base_and_runuran(rgamma(n, 2.5), Runuran::udgamma(2.5))
  beta <- base_and_runuran(rbeta(n, 2, 3), Runuran::udbeta(2, 3))
  student <- base_and_runuran(rt(n, 5), Runuran::udt(5))
  poisson <- base_and_runuran(rpois(n, 30), Runuran::udpois(30, 0, 200), TRUE)
  binomial <- base_and_runuran(rbinom(n, 100, 0.3), Runuran::udbinom(100, 0.3), TRUE)
  discrete <- base_and_runuran(
    sample.int(1000, n, TRUE, weights), Runuran::unuran.discr.new(pv = weights, lb = 1), TRUE
  )
  uniform <- alist(dqrng = dqrng::dqrunif(n), zigg = zigg::zrunif(n))
  normal <- alist(dqrng = dqrng::dqrnorm(n), zigg = zigg::zrnorm(n))
  exponential <- alist(dqrng = dqrng::dqrexp(n), zigg = zigg::zrexp(n))
  tail <- alist(truncnorm = truncnorm::rtruncnorm(n, 4))
  rbind(
    race("uniform", sampler_uniform()(n), uniform, 3),
    race("normal", sampler_normal()(n), normal, 3),
    race("exponential", sampler_exponential()(n), exponential, 3),
    race("Gamma(2.5)", sampler_gamma(2.5)(n), gamma, 4),
    race("Beta(2, 3)", sampler_beta(2, 3)(n), beta, 4),
    race("t(5)", sampler_t(5)(n), student, 4),
    race("Poisson(30)", sampler_poisson(30)(n), poisson, 8),
    race("Binomial(100, 0.3)", sampler_binomial(100, 0.3)(n), binomial, 8),
    race("1,000 weights", sampler_discrete(1:1000, weights)(n), discrete, 10),
    race("normal above 4", sampler_truncated(sampler_normal(), 4)(n), tail, 10)
  )
}

bench_draws <- function(n = 1e6) {
  print_table(
    "A million draws",
    headline_draws(),
    race("Cauchy", sampler_cauchy()(n), alist(`base R` = rcauchy(n)), 3),
    race("Weibull(1.5)", sampler_weibull(1.5)(n), alist(`base R` = rweibull(n, 1.5)), 3),
    race("Gamma(0.3)", sampler_gamma(0.3)(n), alist(`base R` = rgamma(n, 0.3)), 3),
    race("Poisson(1e7)", sampler_poisson(1e7)(n), alist(`base R` = rpois(n, 1e7)), 3)
  )
  bench_vector_parameters(n)
  bench_lectures()
}

bench_vector_parameters <- function(n) {
  a <- stats::runif(n, 0.5, 5)
  b <- a + stats::runif(n, 0.5, 5)
  chance <- stats::runif(n)
  means <- 10 * a
  versus_base <- function(work, sampler, random, ...) {
    race(work, sampler(...)(n), alist(`base R` = random(n, ...)), 3, rounds = 15)
  }
  print_table(
    "A million draws, each with its own parameters",
    versus_base("uniform", sampler_uniform, runif, a, b),
    versus_base("normal", sampler_normal, rnorm, a, b),
    versus_base("exponential", sampler_exponential, rexp, a),
    versus_base("gamma", sampler_gamma, rgamma, a, b),
    versus_base("beta", sampler_beta, rbeta, a, b),
    versus_base("t", sampler_t, rt, a),
    versus_base("Cauchy", sampler_cauchy, rcauchy, a, b),
    versus_base("Weibull", sampler_weibull, rweibull, a, b),
    versus_base("Poisson, means 0.5 to 5", sampler_poisson, rpois, a),
    versus_base("Poisson, means 5 to 50", sampler_poisson, rpois, means),
    versus_base("binomial, size 100", sampler_binomial, rbinom, 100, chance)
  )
}

# The textbook's loop: one proposal and one uniform at a time.
textbook_loop <- function(n, step) {
  loop <- eval(bquote(function() {
    draws <- numeric(.(n))
    for (i in seq_len(.(n))) {
      .(substitute(step))
      draws[i] <- x
    }
    draws
  }))
  list(`R loop` = as.call(list(compiler::cmpfun(loop))))
}

bench_lectures <- function(n = 1e5) {
  exponential <- textbook_loop(n, x <- -(log(1 - runif(1)) / 4))
  beta <- textbook_loop(n, repeat {
    x <- runif(1)
    if (runif(1) <= x^(2 - 1) * (1 - x)^(3 - 1)) break
  })
  normal <- textbook_loop(n, repeat {
    u <- runif(1)
    x <- if (u <= 1 / 2) log(2 * u) else -log(2 - 2 * u)
    if (runif(1) <= exp(-(abs(x) - 1)^2 / 2)) break
  })
  floor <- quote(numeric(n))
  print_table(
    "Lecture samplers, 100,000 draws",
    race("`r.myexp(n, 4)`", r.myexp(n, 4), exponential, 50, 7, floor),
    race("`r.mybeta(n, 2, 3)`", r.mybeta(n, 2, 3), beta, 50, 3, floor),
    race("`r.mynormal(n, 1)`", r.mynormal(n, 1), normal, 50, 7, floor)
  )
}
