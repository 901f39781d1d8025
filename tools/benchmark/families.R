# The families made of others, draws without replacement, and a new sampler for each draw.

bench_families <- function(n = 1e6) {
  bench_constant_families(n)
  bench_varying_families(n)
  bench_without_replacement(n)
  bench_gibbs_steps()
}

bench_constant_families <- function(n) {
  versus_base <- function(work, sampler, random, ..., draws = n) {
    race(work, sampler(...)(draws), alist(`base R` = random(draws, ...)), 5, rounds = 5)
  }
  gamma_shares <- function(n, alpha) {
    x <- matrix(rgamma(n * length(alpha), alpha), n, byrow = TRUE)
    x / rowSums(x)
  }
  packed <- randompack::randompack_rng()
  print_table(
    "A million values from the further families",
    versus_base("lognormal", sampler_lognormal, rlnorm, 1, 2),
    versus_base("chi-square(5)", sampler_chisq, rchisq, 5),
    versus_base("chi-square(3, ncp = 2)", sampler_chisq, rchisq, 3, 2),
    versus_base("F(3, 7)", sampler_f, rf, 3, 7),
    versus_base("logistic", sampler_logistic, rlogis, 1, 2),
    versus_base("geometric(0.1)", sampler_geometric, rgeom, 0.1),
    versus_base("negative binomial(3, 0.2)", sampler_negbinomial, rnbinom, 3, 0.2),
    versus_base("negative binomial(3, mu = 1e4)", sampler_negbinomial, rnbinom, 3, mu = 1e4),
    versus_base("hypergeometric(400, 900, 300)", sampler_hypergeometric, rhyper, 400, 900, 300),
    versus_base("hypergeometric(4e7, 9e7, 3e7)", sampler_hypergeometric, rhyper, 4e7, 9e7, 3e7),
    versus_base("multinomial(20), 5 columns", sampler_multinomial, rmultinom, 20, 1:5, draws = n / 5),
    versus_base("multinomial(1000), 5 columns", sampler_multinomial, rmultinom, 1000, 1:5, draws = n / 5),
    versus_base("multinomial(100), 100 columns", sampler_multinomial, rmultinom, 100, 1:100, draws = n / 100),
    versus_base("Dirichlet, 5 columns", sampler_dirichlet, gamma_shares, 1:5, draws = n / 5),
    versus_base("Wishart, 2 by 2", sampler_wishart, rWishart, 5, diag(2) + 1, draws = n / 4),
    versus_base("Wishart, 10 by 10", sampler_wishart, rWishart, 15, diag(10) + 1, draws = n / 100),
    race("lognormal", sampler_lognormal(1, 2)(n), alist(randompack = packed$lognormal(n, 1, 2)), 2),
    race("chi-square(5)", sampler_chisq(5)(n), alist(randompack = packed$chi2(n, 5)), 2),
    race("F(3, 7)", sampler_f(3, 7)(n), alist(randompack = packed$f(n, 3, 7)), 2)
  )
}

bench_varying_families <- function(n) {
  a <- stats::runif(n, 0.5, 5)
  b <- a + stats::runif(n, 0.5, 5)
  chance <- stats::runif(n, 0.05, 0.95)
  balls <- round(100 * a)
  versus_base <- function(work, sampler, random, ...) {
    race(work, sampler(...)(n), alist(`base R` = random(n, ...)), 3, rounds = 5)
  }
  print_table(
    "The same, each draw with its own parameters",
    versus_base("lognormal", sampler_lognormal, rlnorm, a, b),
    versus_base("chi-square", sampler_chisq, rchisq, a),
    versus_base("F", sampler_f, rf, a, b),
    versus_base("logistic", sampler_logistic, rlogis, a, b),
    versus_base("geometric", sampler_geometric, rgeom, chance),
    versus_base("negative binomial", sampler_negbinomial, rnbinom, a, chance),
    versus_base("hypergeometric, 10 drawn", sampler_hypergeometric, rhyper, balls, 300, 10),
    versus_base("hypergeometric, 100 drawn", sampler_hypergeometric, rhyper, balls, 300, 100)
  )
}

bench_without_replacement <- function(n) {
  weights <- stats::rexp(n)
  packed <- randompack::randompack_rng()
  weighted <- alist(
    `wrswoR expj` = wrswoR::sample_int_expj(n, n / 10, weights),
    `wrswoR crank` = wrswoR::sample_int_crank(n, n / 10, weights)
  )
  print_table(
    "Without replacement",
    race(
      "1e5 of 1e6 weights", sampler_discrete(1:n, weights, replace = FALSE)(n / 10), weighted, 5,
      rounds = 7
    ),
    race(
      "a permutation of 1e6", sampler_discrete(1:n, replace = FALSE)(n),
      alist(dqrng = dqrng::dqsample.int(n)), 1.5
    ),
    race(
      "the same", sampler_discrete(1:n, replace = FALSE)(n), alist(randompack = packed$perm(n))
    ),
    race(
      "1e4 of `1:1e12`", sampler_discrete(1:1e12, replace = FALSE)(1e4),
      alist(`base R` = sample.int(1e12, 1e4), dqrng = dqrng::dqsample.int(1e12, 1e4))
    )
  )
}

bench_gibbs_steps <- function() {
  rtruncnorm <- truncnorm::rtruncnorm
  loop <- function(body) {
    compiler::cmpfun(eval(bquote(function(a = 2.5, b = 3) for (i in 1:5000) .(body))))
  }
  row <- function(ours, peer, limit = 1.5) {
    work <- paste0("`", deparse1(substitute(ours)), "` over `", deparse1(substitute(peer)), "`")
    first <- loop(substitute(ours))
    second <- loop(substitute(peer))
    within_limit(work, time_ratio(first(), second(), 41), limit)
  }
  print_table(
    "A new sampler for each draw",
    row(sampler_gamma(a, b)(1), rgamma(1, a, b)),
    row(sampler_truncated(sampler_normal(a, b), 0, Inf)(1), rtruncnorm(1, 0, Inf, a, b)),
    row(sampler_normal(a, b)(1), rnorm(1, a, b)),
    row(sampler_beta(a, b)(1), rbeta(1, a, b)),
    row(sampler_poisson(a)(1), rpois(1, a))
  )
}
