# Usage: Rscript tools/benchmark.R [draws] [setup] [targets] [reject] [mvnormal] [calls] [scaling]
# [memory]
#
# Times the installed package against its peers, in turn and in one process, and prints Markdown
# tables. Run it on an idle machine. With no argument it runs every section.
if (Sys.getenv("OPENBLAS_NUM_THREADS") != "1") {
  # The BLAS reads this as R starts, and peers must run on one thread too.
  Sys.setenv(OPENBLAS_NUM_THREADS = "1")
  arguments <- c("tools/benchmark.R", commandArgs(trailingOnly = TRUE))
  quit(status = system2(file.path(R.home("bin"), "Rscript"), arguments))
}
source("tools/dependencies.R")
install_missing(c(package_needs("Config/Needs/benchmark"), package_needs("Config/Needs/features")))
has_accept_reject <- try_install("AcceptReject")
library(variate)
source("tools/benchmark/measure.R")
for (file in c("draws", "density", "reject", "mvnormal", "scaling")) {
  source(paste0("tools/benchmark/", file, ".R"))
}

sections <- list(
  draws = bench_draws, setup = bench_setup, targets = bench_targets, reject = bench_reject,
  mvnormal = bench_mvnormal, calls = bench_calls, scaling = bench_scaling, memory = bench_memory
)
wanted <- commandArgs(trailingOnly = TRUE)
if (!all(wanted %in% names(sections))) stop("The sections are: ", toString(names(sections)))

options(variate.threads = 1)
blas <- paste(utils::tail(strsplit(extSoftVersion()[["BLAS"]], "/")[[1]], 2), collapse = "/")
cat(
  R.version.string, "; ", engine_info()$simd, "; BLAS ", blas, "\n",
  sep = ""
)
for (name in if (length(wanted) > 0) wanted else names(sections)) sections[[name]]()
