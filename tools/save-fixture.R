# Usage: Rscript tools/save-fixture.R
#
# Saves one sampler of every kind, with its draws, as the installed package makes them. Run it
# once for each release: the old files are the proof that saved samplers keep opening.
library(variate)
helpers <- new.env()
sys.source("tests/testthat/helper-samplers.R", helpers)
samplers <- helpers$sampler_zoo()
file <- paste0("tests/testthat/fixtures/samplers-", utils::packageVersion("variate"), ".rds")
if (file.exists(file)) stop(file, " exists, and must not change.")
draws <- lapply(samplers, function(s) {
  set.seed(1)
  s(600)
})
saveRDS(list(samplers = samplers, draws = draws), file, compress = "xz")
