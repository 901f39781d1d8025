# Usage: Rscript tools/install.R
#
# Installs what is missing, installs the package, and runs the example, saving its plots.
source("tools/dependencies.R")
install_missing(package_needs(c("Imports", "LinkingTo", "Config/Needs/features")))
use_all_cores()
status <- run_r(c("CMD", "INSTALL", "--preclean", "--clean", "-l", shQuote(target_library()), "."))
if (status == 0) status <- run_rscript(c("tools/example.R", "example-output"))
quit(status = status)
