test_that("the generator's kind is kept, with or without a seed", {
  withr::local_seed(1, .rng_kind = "Knuth-TAOCP-2002", .rng_normal_kind = "Box-Muller")
  kinds <- RNGkind()
  for (job in alist(
    mc_integrate(identity, sampler_normal(), 1e5), sampler_custom(rnorm, dnorm),
    mc_importance(identity, dnorm, sampler_t(3), 1e3), sampler_reject(dnorm, sampler_cauchy())
  )) {
    for (round in 1:2) {
      eval(job)
      suppressWarnings(rm(".Random.seed", envir = globalenv()))
      expect_identical(RNGkind(), kinds)
    }
  }
})

test_that("a time limit passes through, wherever it strikes", {
  skip_on_cran()
  trap <- rlang::env(armed = FALSE)
  slow <- function(f) {
    function(x) {
      if (trap$armed) {
        trap$armed <- FALSE
        setTimeLimit(elapsed = 0.01, transient = TRUE)
        repeat sum(seq_len(10))
      }
      f(x)
    }
  }
  for (job in alist(
    sampler_density(slow(dnorm)), sampler_cdf(slow(pnorm)), sampler_quantile(slow(qnorm)),
    sampler_reject(slow(dnorm), sampler_cauchy()), sampler_custom(slow(rnorm)),
    sampler_hierarchy(sampler_normal(), slow(sampler_normal))(5),
    mc_integrate(slow(abs), sampler_normal(), 100)
  )) {
    trap$armed <- TRUE
    error <- tryCatch(eval(job), error = identity)
    expect_true(variate:::is_time_limit(error), label = deparse1(job))
    expect_false(inherits(error, "variate_error"))
  }
})

test_that("samplers keep working after the package is reloaded", {
  printed <- run_in_new_process(bquote({
    library(variate)
    zoo <- .(sampler_zoo)()
    draw_all <- function() {
      set.seed(1)
      lapply(zoo, function(s) s(20))
    }
    before <- draw_all()
    path <- find.package("variate")
    unloadNamespace("variate")
    library.dynam.unload("variate", path)
    library(variate)
    cat(identical(draw_all(), before), dsampler(31, zoo$truncated_gamma) > 0, "\n")
  }))
  expect_identical(trimws(printed), "TRUE TRUE")
})

test_that("a call moves R's generator as four uniforms do, and changes no copy of its state", {
  s <- sampler_normal()
  state_after <- function(step, kind) {
    withr::local_seed(1, .rng_kind = kind)
    # An odd start, and enough calls to cross the Twister's refill at every offset.
    states <- lapply(0:3, function(offset) {
      runif(offset)
      for (i in 1:400) step()
      .Random.seed
    })
    list(states, runif(1))
  }
  for (kind in c("Mersenne-Twister", "L'Ecuyer-CMRG", "Knuth-TAOCP-2002")) {
    expect_identical(state_after(function() s(3), kind), state_after(function() runif(4), kind))
  }
  withr::local_seed(1)
  s(1)
  held <- list(.Random.seed)
  copy <- .Random.seed + 0L
  first <- s(5)
  expect_identical(held[[1]], copy)
  for (round in 1:2) {
    assign(".Random.seed", held[[1]], globalenv())
    expect_identical(s(5), first)
  }
})
