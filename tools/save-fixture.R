# Usage: Rscript tools/save-fixture.R
#
# Saves one sampler of every kind, with its draws, in the installed package's plan format. Run it
# once for each new format: the old files are the proof that saved samplers keep opening.
library(variate)
helpers <- new.env()
sys.source("tests/testthat/helper-samplers.R", helpers)
samplers <- helpers$sampler_zoo()
format <- environment(samplers[[1]])$plan$format
file <- paste0("tests/testthat/fixtures/format-", format, ".rds")
if (file.exists(file)) stop(file, " exists, and must not change.")
draws <- lapply(samplers, function(s) {
  set.seed(1)
  s(600)
})
saveRDS(list(samplers = samplers, draws = draws), file, compress = "xz")
