# Arithmetic, order statistics, vector bounds and moments, against what one would write in base R.

bench_verbs <- function(n = 1e6) {
  shifted <- 3 + 2 * sampler_t(5)
  lognormal <- exp(sampler_normal())
  total <- sampler_exponential() + sampler_gamma(2)
  logit_normal <- sampler_transformed(sampler_normal(), plogis)
  largest <- sampler_order(sampler_normal(), 1e12, 1e12)
  ages <- rexp(n / 10)
  by_inversion <- function() {
    tail <- pgamma(ages, 2, lower.tail = FALSE)
    qgamma(runif(n / 10) * tail, 2, lower.tail = FALSE)
  }
  base_r <- function(code) list(`base R` = substitute(code))
  print_table(
    "Verbs, a million draws",
    race("`3 + 2 * t`", shifted(n), base_r(3 + 2 * rt(n, 5)), rounds = 7),
    race("`exp(normal)`", lognormal(n), base_r(rlnorm(n)), rounds = 7),
    race("exponential + gamma", total(n), base_r(rexp(n) + rgamma(n, 2)), rounds = 7),
    race("`plogis()` of a normal", logit_normal(n), base_r(plogis(rnorm(n))), rounds = 7),
    race(
      "largest of 1e12 normals", largest(n), base_r(qnorm(-rexp(n) / 1e12, log.p = TRUE)),
      rounds = 7
    ),
    race(
      "100,000 gammas, each with its own bound, with set-up",
      sampler_truncated(sampler_gamma(2), ages)(n / 10), base_r(by_inversion()),
      rounds = 5, floor = NULL
    )
  )
  table <- sampler_density(function(x) x^1.5 * exp(-x), lower = 0)
  times <- time_in_turn(alist(
    `family` = moments(sampler_gamma(4)), `density` = moments(table),
    `function of a family` = moments(lognormal), `order statistic` = moments(largest)
  ), rounds = 7)
  print_table("`moments()`", data.frame(Sampler = names(times), Milliseconds = figure(times)))
}
