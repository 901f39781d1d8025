# Short calls, threads, growth and memory.

time_ratio <- function(numerator, denominator, rounds = 9) {
  times <- time_in_turn(
    list(substitute(numerator), substitute(denominator)), rounds, parent.frame()
  )
  times[[1]] / times[[2]]
}

bench_calls <- function() {
  over_rnorm <- function(work, call, limit, s = NULL) {
    loop <- function(body) {
      compiler::cmpfun(eval(bquote(function() for (i in 1:20000) .(body)), list(s = s)))
    }
    ours <- loop(substitute(call))
    base <- loop(quote(rnorm(1)))
    within_limit(work, time_ratio(ours(), base(), 15), limit)
  }
  print_table(
    "One draw at a time, over `rnorm(1)`",
    over_rnorm("`s(1)`, normal", s(1), 1.5, sampler_normal()),
    over_rnorm("`s(1)`, gamma", s(1), 1.5, sampler_gamma(2.5)),
    over_rnorm("`s(1)`, Poisson", s(1), 1.5, sampler_poisson(30)),
    over_rnorm("`s(1)`, density", s(1), 1.5, sampler_density(dnorm)),
    over_rnorm("`sampler_normal(1, 2)(1)`", sampler_normal(1, 2)(1), 5),
    over_rnorm("`sampler_gamma(2, 3)(1)`", sampler_gamma(2, 3)(1), 5),
    over_rnorm("`sampler_uniform(1, 2)(1)`", sampler_uniform(1, 2)(1), 5),
    over_rnorm("`sampler_binomial(50, 0.3)(1)`", sampler_binomial(50, 0.3)(1), 5)
  )
}

with_options <- function(code, ...) {
  previous <- options(...)
  on.exit(options(previous))
  code
}

bench_scaling <- function() {
  table <- sampler_density(power_exp)
  samplers <- list(
    uniform = sampler_uniform(), normal = sampler_normal(), exponential = sampler_exponential(),
    density = table
  )
  over_numeric <- Map(function(name, s) {
    within_limit(
      paste(name, "at 1e7, default settings, over `numeric(1e7)`"),
      time_ratio(with_options(s(1e7), variate.threads = NULL), numeric(1e7)), 1.5
    )
  }, names(samplers), samplers)
  weights <- list(small = runif(1e6), large = runif(1e7))
  components <- lapply(1:1000, sampler_normal)
  print_table(
    "Threads and growth",
    within_limit(
      "density at 1e7, two threads over one",
      time_ratio(with_options(table(1e7), variate.threads = 2), table(1e7), 21), 1 / 1.6
    ),
    do.call(rbind, over_numeric),
    within_limit("1e8 draws over 1e7", time_ratio(table(1e8), table(1e7), 5), 12),
    within_limit(
      "set-up of 1e7 weights over 1e6",
      time_ratio(
        sampler_discrete(weights$large, weights$large),
        sampler_discrete(weights$small, weights$small)
      ),
      12
    ),
    within_limit(
      "mixture of 1,000 components over 100",
      time_ratio(sampler_mixture(components)(1e4), sampler_mixture(components[1:100])(1e4)), 12
    )
  )
  sets <- engine_info()$available
  print_table(
    "A million draws by instruction set, least ms",
    do.call(rbind, lapply(names(samplers), function(name) {
      calls <- lapply(
        sets, function(set) bquote(with_options(samplers[[.(name)]](1e6), variate.simd = .(set)))
      )
      data.frame(Work = name, t(stats::setNames(figure(time_in_turn(calls, 31, pick = min)), sets)))
    }))
  )
}

# The rise in a new process's peak resident memory while `work` runs, in MB, less its result.
extra_memory <- function(setup, work) {
  script <- tempfile(fileext = ".R")
  writeLines(deparse(bquote({
    library(variate)
    options(variate.threads = 1)
    megabytes <- function(field) {
      as.numeric(
        gsub("\\D", "", grep(field, readLines("/proc/self/status"), value = TRUE))
      ) * 1024 / 1e6
    }
    s <- .(substitute(setup))
    before <- megabytes("VmRSS")
    result <- .(substitute(work))
    cat(megabytes("VmHWM") - before - as.numeric(object.size(result)) / 1e6)
  })), script)
  as.numeric(run_rscript(script, stdout = TRUE))
}

bench_memory <- function() {
  if (!file.exists("/proc/self/status")) {
    return(cat("\nMemory is measured on Linux only.\n"))
  }
  print_table(
    "Peak memory beyond the result, MB",
    within_limit(
      "density, 1e7 draws", extra_memory(sampler_density(function(x) exp(-abs(x)^1.2)), s(1e7)), 16
    ),
    within_limit(
      "density, 1e8 draws", extra_memory(sampler_density(function(x) exp(-abs(x)^1.2)), s(1e8)), 16
    ),
    within_limit(
      "`mc_integrate()`, 1e7 draws",
      extra_memory(sampler_normal(), mc_integrate(function(x) x^2, s, 1e7)), 100
    ),
    within_limit(
      "`mc_integrate()`, 1e9 draws",
      extra_memory(sampler_normal(), mc_integrate(function(x) x^2, s, 1e9)), 100
    ),
    within_limit(
      "accept-reject, 1e7 proposals",
      extra_memory(sampler_reject(dnorm, sampler_cauchy(), M = 1e4), s(1e3)), 100
    ),
    within_limit(
      "accept-reject, 1e8 proposals",
      extra_memory(sampler_reject(dnorm, sampler_cauchy(), M = 1e5), s(1e3)), 100
    ),
    within_limit("300-by-300 sparse field, set-up and 10 draws", extra_memory(
      Matrix::bandSparse(
        300, k = 0:1, diagonals = list(rep(2.1, 300), rep(-1, 299)), symmetric = TRUE
      ),
      sampler_mvnormal(
        precision = Matrix::kronecker(s, Matrix::Diagonal(300)) +
          Matrix::kronecker(Matrix::Diagonal(300), s)
      )(10)
    ), 1000)
  )
}
