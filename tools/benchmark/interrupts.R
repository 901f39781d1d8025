# How long Ctrl-C waits, in calls that take seconds.

# The longest wait in seconds, among interrupts sent at four points of a run.
longest_wait <- function(call, env) {
  duration <- system.time(eval(call, env))[["elapsed"]]
  waits <- vapply(duration * c(0.1, 0.3, 0.5, 0.7), function(delay) {
    gc()
    system(sprintf("(sleep %f; kill -INT %d)", delay, Sys.getpid()), wait = FALSE)
    start <- Sys.time()
    tryCatch(repeat eval(call, env), interrupt = function(e) NULL)
    as.numeric(Sys.time() - start, units = "secs") - delay
  }, 0)
  max(waits)
}

bench_interrupts <- function() {
  if (.Platform$OS.type != "unix") {
    return(cat("\nInterrupts are measured on Unix only.\n"))
  }
  row <- function(work, call) within_limit(work, longest_wait(substitute(call), parent.frame()), 1)
  normal <- sampler_normal()
  p <- sampler_uniform()(5e7)
  lags <- abs(outer(1:4000, 1:4000, "-"))
  definite <- 0.99^lags
  print_table(
    "Seconds from Ctrl-C to the end of the call, at worst",
    row("5e8 normals", normal(5e8)),
    row("a million normal rows at d = 500", sampler_mvnormal(sigma = diag(500))(1e6)),
    row("1e8 draws from a mixture", sampler_mixture(list(normal, sampler_poisson(2)))(1e8)),
    row("3e7 draws by accept-reject", sampler_reject(dnorm, sampler_cauchy())(3e7)),
    row("`r.mybeta(5e6, 2, 3)`", r.mybeta(5e6, 2, 3)),
    row("`mc_integrate()`, 3e8 draws", mc_integrate(abs, normal, 3e8)),
    row("set-up of 5e7 weights", sampler_discrete(p, p)),
    row("5e7 quantiles of a density", qsampler(p, sampler_density(dnorm))),
    row("a covariance at d = 4,000", sampler_mvnormal(sigma = definite))
  )
}
