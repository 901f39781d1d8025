# Points on a curve, and hazards.

bench_tabulated <- function() {
  table <- sampler_density(power_exp)
  kde <- density(faithful$eruptions)
  smooth <- as_sampler(kde)
  cdf <- cumsum(kde$y) / sum(kde$y)
  spiked <- function(t) 0.05 + dnorm(t, 2, 0.1)
  hazard <- sampler_hazard(spiked)
  cured <- sampler_hazard(function(t) exp(-t))
  bins <- hist(faithful$eruptions, plot = FALSE)
  bars <- as_sampler(bins)
  runuran <- Runuran::pinv.new(
    pdf = approxfun(kde), lb = min(kde$x), ub = max(kde$x), center = 4, uresolution = 1e-8
  )
  from_bins <- function(n) {
    bins$breaks[sample.int(length(bins$mids), n, TRUE, bins$counts)] + runif(n, 0, 0.5)
  }
  print_table(
    "A million draws from objects",
    race("density()", smooth(1e6), alist(
      Runuran = Runuran::ur(runuran, 1e6), `approx()` = approx(cdf, kde$x, runif(1e6), rule = 2),
      `sample() and rnorm()` = rnorm(1e6, sample(faithful$eruptions, 1e6, TRUE), kde$bw)
    ), rounds = 9),
    race("hist()", bars(1e6), alist(`sample() and runif()` = from_bins(1e6)), rounds = 9)
  )
  # Most calls also pay for fresh pages, in amounts that vary, so the best time is given too.
  calls <- alist(table(1e6), smooth(1e6), bars(1e6), hazard(1e6), cured(1e6))
  to_table <- function(pick) {
    times <- time_in_turn(calls, 61, pick = pick)
    figure(times[-1] / times[1])
  }
  print_table("Time for draws, over that of sampler_density()", data.frame(
    Work = c("density()", "hist()", "hazard", "hazard with a cure"), Mean = to_table(mean),
    Best = to_table(min)
  ))

  setup <- function(rows) {
    x <- cumsum(runif(rows))
    y <- runif(rows)
    time_in_turn(alist(sampler_tabulated(x, y)), if (rows > 1e6) 1 else 5)[[1]]
  }
  print_table("Set-up", data.frame(
    Work = c("1e5 rows", "1e6 rows", "1e7 rows", "a hazard with a spike"),
    `variate, ms` = figure(c(
      vapply(10^(5:7), setup, 0), time_in_turn(alist(sampler_hazard(spiked)), 5)
    )),
    check.names = FALSE
  ))
}
