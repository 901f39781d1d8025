# A picture also depends on the packages that draw it, so it is compared only under the versions
# that made it. To move on, put yours here, run this file, and look at testthat::snapshot_review().
pinned_with <- c(
  grid = "4.2.2", ggplot2 = "4.0.3", gtable = "0.3.6", scales = "1.4.0", vdiffr = "1.0.9"
)

test_that("the plots look as they did", {
  beta <- sampler_reject(function(x) dbeta(x, 2, 5), sampler_uniform(), M = 2.4576)
  disk <- function(x) (rowSums(x^2) <= 1) / pi
  plots <- alist(
    lecture = plot_density(r.myexp(1000, 4), dexp, rate = 4),
    pole = plot_density(rgamma(1000, 0.3), dgamma, shape = 0.3),
    modes = plot_density(rnorm(500), sampler_mixture(lapply(c(0, 10), sampler_normal), c(4, 1))),
    counts = plot_density(rpois(500, 3), dpois, lambda = 3),
    disk = plot_density(sqrt(runif(99)) * cbind(cos(1:99), sin(1:99)), disk),
    ecdf = plot_ecdf(r_cured(50), p_cured),
    qq = plot_qq(rt(100, 2), qnorm),
    inversion = plot_inversion(sampler_poisson(3), u = c(0.1, 0.5, 0.9)),
    rejection = plot_rejection(beta, 30, at = c(0.25, 0.5, 0.9)),
    trials = plot_trials(beta, 200),
    convergence = ggplot2::autoplot(mc_integrate(function(x) x > 3.1, sampler_normal(), 1e5))
  )
  # Otherwise a run that skips would delete them as unused.
  for (name in names(plots)) announce_snapshot_file(name = paste0(name, ".svg"))
  skip_if_not_installed("vdiffr")
  found <- vapply(names(pinned_with), function(name) format(utils::packageVersion(name)), "")
  skip_if_not(identical(found, pinned_with), "the pictures were made by other versions")
  skip_if_not(R.version$arch == "x86_64" && R.version$os == "linux-gnu", "another platform")
  for (name in names(plots)) vdiffr::expect_doppelganger(name, seeded(eval(plots[[name]])))
})
