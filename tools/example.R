# Usage: Rscript tools/example.R FOLDER
library(variate)
folder <- commandArgs(trailingOnly = TRUE)[1]
dir.create(folder, showWarnings = FALSE)

save_figure <- function(name, figure) {
  can_png <- isTRUE(capabilities("png"))
  file <- file.path(folder, paste0(name, if (can_png) ".png" else ".pdf"))
  if (can_png) png(file, 6, 3.6, units = "in", res = 120) else pdf(file, 6, 3.6)
  force(figure)
  dev.off()
  message("Saved ", file)
}

set.seed(2020)
x <- r.myexp(n = 1000, lambda = 4)
save_figure("exponential", print(plot_density(x, dexp, rate = 4)))
print(check_draws(x, pexp, rate = 4))

a <- sampler_reject(dnorm, sampler_cauchy())
save_figure("rejection", print(plot_rejection(a)))

s <- sampler_density(function(x) mean(dnorm(x, faithful$eruptions, 0.15)))
y <- s(1e7)
print(s)
message("Drawn with ", engine_info()$simd)
print(summary(y))
save_figure("faithful", plot(s))
