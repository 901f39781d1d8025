# Peak memory, each figure from a process of its own.

# The rise in a new process's peak resident memory while `work` runs, in MB.
extra_memory <- function(setup, work, less_result = TRUE) {
  script <- tempfile(fileext = ".R")
  writeLines(deparse(bquote({
    library(variate)
    options(variate.threads = 1)
    megabytes <- function(field) {
      line <- grep(field, readLines("/proc/self/status"), value = TRUE)
      as.numeric(gsub("\\D", "", line)) * 1024 / 1e6
    }
    s <- .(setup)
    before <- megabytes("VmRSS")
    result <- .(work)
    cat(megabytes("VmHWM") - before - .(less_result) * as.numeric(object.size(result)) / 1e6)
  })), script)
  as.numeric(run_rscript(script, stdout = TRUE))
}

memory_row <- function(work, limit, setup, call) {
  within_limit(work, extra_memory(substitute(setup), substitute(call)), limit)
}

# `setup` and `call` are written in terms of `k`.
memory_growth <- function(work, k, setup, call) {
  codes <- list(substitute(setup), substitute(call))
  peak <- function(k) {
    at_size <- lapply(codes, function(code) do.call(substitute, list(code, list(k = k))))
    extra_memory(at_size[[1]], at_size[[2]], less_result = FALSE)
  }
  within_limit(work, peak(10 * k) / peak(k), 12)
}

bench_memory <- function() {
  if (!file.exists("/proc/self/status")) {
    return(cat("\nMemory is measured on Linux only.\n"))
  }
  print_table(
    "Peak memory beyond the result, MB",
    memory_row("density, 1e7 draws", 16, sampler_density(function(x) exp(-abs(x)^1.2)), s(1e7)),
    memory_row("density, 1e8 draws", 16, sampler_density(function(x) exp(-abs(x)^1.2)), s(1e8)),
    memory_row(
      "`mc_integrate()`, 1e7 draws", 100, sampler_normal(), mc_integrate(function(x) x^2, s, 1e7)
    ),
    memory_row(
      "`mc_integrate()`, 1e9 draws", 100, sampler_normal(), mc_integrate(function(x) x^2, s, 1e9)
    ),
    memory_row(
      "accept-reject, 1e7 proposals", 100, sampler_reject(dnorm, sampler_cauchy(), M = 1e4), s(1e3)
    ),
    memory_row(
      "accept-reject, 1e8 proposals", 100, sampler_reject(dnorm, sampler_cauchy(), M = 1e5), s(1e3)
    ),
    memory_row(
      "300-by-300 sparse field, set-up and 10 draws", 1000,
      Matrix::bandSparse(300, 300, 0:1, list(rep(2.1, 300), rep(-1, 299)), symmetric = TRUE),
      {
        field <- Matrix::kronecker(s, Matrix::Diagonal(300)) +
          Matrix::kronecker(Matrix::Diagonal(300), s)
        sampler_mvnormal(precision = field)(10)
      }
    )
  )
  print_table(
    "Peak memory for ten times the size",
    memory_growth("1e8 draws over 1e7", 1e7, sampler_normal(), s(k)),
    memory_growth("set-up of 1e7 weights over 1e6", 1e6, runif(k), sampler_discrete(s, s)),
    memory_growth(
      "mixture of 100,000 components over 10,000", 1e4, seq_len(k),
      sampler_mixture(lapply(s, sampler_normal))(1e4)
    )
  )
}
