# Usage: Rscript tools/install.R
#
# Installs what is missing, installs the package, and runs the example, saving its plots.
source("tools/dependencies.R")
install_missing(
  package_needs(c("Imports", "LinkingTo", "VignetteBuilder", "Config/Needs/features"))
)
use_all_cores()
library <- target_library()
# Built first, so that the vignettes are installed and the checkout stays clean.
source_folder <- getwd()
setwd(tempdir())
status <- run_r(c("CMD", "build", shQuote(source_folder)))
if (status == 0) {
  status <- run_r(c("CMD", "INSTALL", "-l", shQuote(library), Sys.glob("variate_*.tar.gz")))
}
setwd(source_folder)
if (status == 0) status <- run_rscript(c("tools/example.R", "example-output"))
quit(status = status)
