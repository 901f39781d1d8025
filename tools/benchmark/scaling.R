# Threads, growth and instruction sets.

two_threads_row <- function(name, sampler) {
  ratio <- time_ratio(sampler(1e7), with_options(sampler(1e7), variate.threads = 2), 21)
  data.frame(
    Work = paste(name, "at 1e7, one thread over two"), Measured = figure(ratio),
    Limit = paste("at least 1.6", verdict(ratio >= 1.6))
  )
}

bench_scaling <- function() {
  samplers <- plain_samplers()
  table <- samplers$density
  weights <- list(small = runif(1e6), large = runif(1e7))
  components <- lapply(1:1000, sampler_normal)
  print_table(
    "Threads and growth",
    do.call(rbind, unname(Map(two_threads_row, names(samplers), samplers))),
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
