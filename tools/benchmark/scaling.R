# Threads, growth and instruction sets.

two_threads_row <- function(table) {
  ratio <- time_ratio(table(1e7), with_options(table(1e7), variate.threads = 2), 41)
  data.frame(
    Work = "density at 1e7, one thread over two", Measured = figure(ratio),
    Limit = paste("at least 1.6", verdict(ratio >= 1.6))
  )
}

plain_samplers <- function() {
  list(
    uniform = sampler_uniform(), normal = sampler_normal(), exponential = sampler_exponential(),
    density = sampler_density(power_exp)
  )
}

bench_scaling <- function() {
  samplers <- plain_samplers()
  table <- samplers$density
  weights <- list(small = runif(1e6), large = runif(1e7))
  components <- lapply(1:1000, sampler_normal)
  print_table(
    "Threads and growth, page faults and collections aside",
    two_threads_row(table),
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

# As a user meets them: with the heap left to itself, and R's collections inside the timing.
bench_session <- function() {
  print_table(
    "A million draws in a session with default memory settings",
    density_draws("the density exp(-abs(x)^1.2)"), headline_draws()
  )
  samplers <- plain_samplers()
  over_numeric <- Map(function(name, s) {
    ratio <- time_ratio(with_options(s(1e7), variate.threads = NULL), numeric(1e7))
    within_limit(paste(name, "at 1e7, default threads, over `numeric(1e7)`"), ratio, 1.5)
  }, names(samplers), samplers)
  print_table(
    "Ten million draws in the same session",
    do.call(rbind, over_numeric), two_threads_row(samplers$density)
  )
}
