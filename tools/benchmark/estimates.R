# Designs against spacefillr, and error against time beside cubature on Genz's test functions.

# A garbage collection takes longer than our points do, so the median needs many rounds.
sobol_rows <- function() {
  unit <- sampler_uniform()
  seed <- variate:::cpp_child_seed(NULL, 0)
  # The uniform points that an estimate over a box starts from.
  in_cube <- function(n, d) {
    race(
      paste(n, "points in", d, "dimensions"), variate:::cpp_design("sobol", seed, 0, n, n, 1, d),
      alist(spacefillr = spacefillr::generate_sobol_owen_set(n, d)), 10, rounds = 21,
      floor = quote(numeric(n * d))
    )
  }
  rbind(
    race(
      "`simulate()`, 1048576 uniforms", simulate(unit, 2^20, method = "sobol"),
      alist(spacefillr = spacefillr::generate_sobol_owen_set(2^20, 1)), 10, rounds = 21,
      floor = quote(numeric(2^20))
    ),
    in_cube(2^16, 8), in_cube(2^10, 1000)
  )
}

root_mean_square <- function(x) sqrt(mean(x^2))

error_rows <- function(runs = 20) {
  product <- function(x) Reduce(`*`, lapply(1:8, function(j) 1 + (x[, j] - 0.5) / j))
  errors <- vapply(c("random", "antithetic", "lhs", "sobol"), FUN.VALUE = 0, function(method) {
    root_mean_square(replicate(runs, {
      mc_integrate(product, n = 2^16, lower = rep(0, 8), upper = 1, method = method)$estimate - 1
    }))
  })
  gains <- errors[["random"]] / errors
  data.frame(
    Method = names(errors), `RMS error` = sprintf("%.1e", errors), `Times less` = figure(gains),
    Target = c("", "", "", paste(100, verdict(gains[["sobol"]] >= 100))), check.names = FALSE
  )
}

# Genz's six families on the unit cube, each with its integral. Their difficulty is sum(a).
genz_functions <- function(d) {
  u <- 0.2 + 0.6 * (seq_len(d) * 0.618034) %% 1
  weights <- function(difficulty) difficulty * prop.table(0.5 + (seq_len(d) * 0.414214) %% 1)
  offsets <- function(x) x - rep(u, each = nrow(x))
  family <- function(difficulty, f, integral) {
    a <- weights(difficulty)
    list(f = as_vectorised(function(x) c(f(x, a))), integral = integral(a))
  }
  # (1 + s)^-(d + 1) is the mean of exp(-t s) for a gamma t, and that factorises.
  corner_integral <- function(a) {
    factors <- function(t) vapply(t, function(t) prod(-expm1(-a * t) / (a * t)), 0)
    integrate(function(t) dgamma(t, d + 1) * factors(t), 0, Inf, rel.tol = 1e-13)$value
  }
  list(
    oscillatory = family(
      9, function(x, a) cos(2 * pi * u[1] + x %*% a),
      function(a) cos(2 * pi * u[1] + sum(a) / 2) * prod(2 * sin(a / 2) / a)
    ),
    `product peak` = family(
      7.25, function(x, a) exp(-rowSums(log(rep(a^-2, each = nrow(x)) + offsets(x)^2))),
      function(a) prod(a * (atan(a * (1 - u)) + atan(a * u)))
    ),
    `corner peak` = family(1.85, function(x, a) (1 + x %*% a)^-(d + 1), corner_integral),
    Gaussian = family(
      7.03, function(x, a) exp(-offsets(x)^2 %*% a^2),
      function(a) prod(sqrt(pi) / a * (pnorm(sqrt(2) * a * (1 - u)) - pnorm(-sqrt(2) * a * u)))
    ),
    continuous = family(
      20.4, function(x, a) exp(-abs(offsets(x)) %*% a),
      function(a) prod((2 - exp(-a * u) - exp(-a * (1 - u))) / a)
    ),
    discontinuous = family(
      4.3, function(x, a) exp(x %*% a) * (x[, 1] < u[1] & x[, 2] < u[2]),
      function(a) prod(expm1(a * c(u[1:2], rep(1, d - 2))) / a)
    )
  )
}

# Each takes f, the dimension and a budget of evaluations. The cubature rules of hcubature() and
# Cuhre need over 2^d points at once, so at 20 dimensions Vegas is the only peer within the budget.
genz_contenders <- function(d) {
  ours <- function(method) {
    function(f, n) {
      coef(suppressWarnings(mc_integrate(f, n = n, lower = rep(0, d), upper = 1, method = method)))
    }
  }
  by_columns <- function(f) function(x) matrix(f(t(x)), 1)
  contenders <- list(
    `variate, random` = ours("random"), `variate, Sobol` = ours("sobol"),
    `cubature, Vegas` = function(f, n) {
      cubature::vegas(
        by_columns(f), lowerLimit = rep(0, d), upperLimit = rep(1, d), relTol = 1e-15, absTol = 0,
        maxEval = n, nVec = 1024L
      )$integral
    },
    `cubature, hcubature` = function(f, n) {
      cubature::hcubature(
        by_columns(f), rep(0, d), rep(1, d), tol = 1e-15, absError = 0, maxEval = n,
        vectorInterface = TRUE
      )$integral
    }
  )
  if (d > 10) contenders[-4] else contenders
}

genz_results <- function(d, budgets = 4^(6:9)) {
  functions <- genz_functions(d)
  contenders <- genz_contenders(d)
  runs <- expand.grid(
    n = budgets, by = names(contenders), family = names(functions), stringsAsFactors = FALSE
  )
  measured <- mapply(runs$n, runs$by, runs$family, FUN = function(n, by, family) {
    repeats <- if (startsWith(by, "variate")) 3 else 1 # The peers are not random.
    gc(full = FALSE)
    start <- Sys.time()
    estimates <- replicate(repeats, contenders[[by]](functions[[family]]$f, n))
    c(
      ms = 1000 * as.numeric(Sys.time() - start, units = "secs") / repeats,
      error = root_mean_square(estimates / functions[[family]]$integral - 1)
    )
  })
  cbind(runs, d = d, t(measured))
}

plot_genz <- function(results, file) {
  results$d <- factor(results$d, labels = paste(sort(unique(results$d)), "dimensions"))
  plot <- ggplot2::ggplot(results, ggplot2::aes(ms, error, colour = by, shape = by)) +
    ggplot2::geom_path() +
    ggplot2::geom_point() +
    ggplot2::scale_x_log10("Milliseconds") +
    ggplot2::scale_y_log10("Relative error") +
    ggplot2::facet_grid(d ~ family, scales = "free_y") +
    ggplot2::labs(colour = NULL, shape = NULL) +
    ggplot2::theme_bw() +
    ggplot2::theme(legend.position = "bottom")
  ggplot2::ggsave(file, plot, width = 12, height = 6, dpi = 90)
}

bench_estimates <- function(file = "genz.png") {
  set.seed(1)
  print_table("Scrambled Sobol points", sobol_rows())
  print_table("A smooth product in 8 dimensions, 65,536 points", error_rows())
  results <- rbind(genz_results(5), genz_results(20))
  most <- results[results$n == max(results$n), ]
  cells <- tapply(
    sprintf("%.0e in %.0f ms", most$error, most$ms),
    list(paste0(most$family, ", d = ", most$d), most$by), identity
  )
  print_table(
    "Relative error on Genz's functions, 262,144 evaluations",
    data.frame(Function = rownames(cells), replace(cells, is.na(cells), ""), check.names = FALSE)
  )
  plot_genz(results, file)
  cat("\nError against time is plotted in ", file, ".\n", sep = "")
}
