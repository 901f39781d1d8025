# Usage: Rscript tools/check.R [options for R CMD check, such as --as-cran]
#
# Installs what is missing, builds the package, and runs R CMD check, which runs the tests. Fails on
# any error or warning. The work is left in .build/. With --as-cran it runs only CRAN's tests.
source("tools/dependencies.R")
install_missing(package_needs(c("Imports", "LinkingTo", "Suggests")))
use_all_cores()
Sys.setenv(NOT_CRAN = tolower(!"--as-cran" %in% commandArgs(trailingOnly = TRUE)))
source_folder <- getwd()
unlink(Sys.glob(".build/variate*"), recursive = TRUE)
dir.create(".build", showWarnings = FALSE)
setwd(".build")

if (run_r(c("CMD", "build", shQuote(source_folder))) != 0) quit(status = 1)
status <- run_r(
  c("CMD", "check", "--no-manual", commandArgs(trailingOnly = TRUE), Sys.glob("variate_*.tar.gz"))
)
verdict <- grep("^Status:", readLines("variate.Rcheck/00check.log"), value = TRUE)

output <- unlist(lapply(Sys.glob("variate.Rcheck/tests/testthat.Rout*"), readLines))
tally <- utils::tail(grep("FAIL [0-9]+ .* PASS [0-9]+", output, value = TRUE), 1)
if (length(tally) == 0) stop("The tests did not run to their end.", call. = FALSE)
count <- function(label) as.integer(sub(paste0(".*", label, " ([0-9]+).*"), "\\1", tally))
if (count("FAIL") + count("WARN") > 0) writeLines(output)
cat(
  count("PASS"), " passed, ", count("FAIL"), " failed",
  if (count("SKIP") > 0) paste0(", ", count("SKIP"), " skipped"), "\n", sep = ""
)
sound <- status == 0 && length(verdict) == 1 && !grepl("ERROR|WARNING", verdict) &&
  count("WARN") == 0
quit(status = if (sound) 0 else 1)
