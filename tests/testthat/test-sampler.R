zoo <- sampler_zoo()

test_that("n behaves as in base R", {
  for (draw in c(zoo, function(n) r.myexp(n, 1))) {
    expect_equal(
      c(NROW(draw(0)), NROW(draw(numeric())), NROW(draw(2.9)), NROW(draw(letters))), c(0, 0, 2, 26)
    )
    for (n in list(-1, -0.5, NA, NaN, Inf, 1e300, "3", TRUE, NULL, factor(3), list(3), sum)) {
      expect_error(draw(n), "`n`", class = "variate_error_argument")
    }
    expect_error(draw(), "`n`", class = "variate_error_argument")
    expect_error(draw(1e15), "`n`", class = "variate_error_memory")
  }
})

test_that("print() and summary() describe every kind", {
  for (s in zoo) expect_output(print(s), summary(s)$method, fixed = TRUE)
  expect_identical(summary(zoo$uniform)$support, c(-1, 3))
  expect_equal(
    summary(sampler_density(function(x) exp(-x^2 / 2)))$log_mass, log(2 * pi) / 2, tolerance = 1e-10
  )
})

for (file in dir(test_path("fixtures"), "^samplers-")) {
  test_that(paste("saved samplers still draw:", file), {
    saved <- readRDS(test_path("fixtures", file))
    expect_setequal(names(saved$samplers), names(zoo)[seq_along(saved$samplers)])
    for (name in names(saved$samplers)) {
      # The C library's log and exp may differ in the last digit from one platform to the next.
      expect_equal(
        seeded(saved$samplers[[name]](600), 1), saved$draws[[name]], tolerance = 1e-9, label = name
      )
      expect_output(print(saved$samplers[[name]]), "variate_sampler")
    }
    expect_equal(dsampler(31, saved$samplers$truncated_gamma), exp(-1), tolerance = 1e-9)
  })
}

test_that("a saved sampler draws in a new process that has not loaded the package", {
  file <- withr::local_tempfile()
  saveRDS(list(zoo, lapply(zoo, function(s) seeded(s(50), 1))), file)
  printed <- run_in_new_process(bquote({
    saved <- readRDS(.(file))
    again <- lapply(saved[[1]], function(s) {
      set.seed(1)
      s(50)
    })
    cat(identical(again, saved[[2]]), "\n")
  }))
  expect_identical(trimws(printed), "TRUE")
})

test_that("forks work after threads have run, and do not repeat each other", {
  skip_on_os("windows")
  withr::local_options(variate.threads = 2)
  zoo$normal(1e6)
  work <- function(i) c(zoo$normal(1e6)[1e6], lapply(zoo, function(s) s(200)))
  results <- withr::with_seed(
    1, parallel::mclapply(1:2, work, mc.cores = 2), .rng_kind = "L'Ecuyer-CMRG"
  )
  expect_identical(lengths(results), rep(length(zoo) + 1L, 2))
  expect_false(any(mapply(identical, results[[1]], results[[2]])))
})

test_that("cluster workers follow their own seeds", {
  cluster <- parallel::makePSOCKcluster(2)
  withr::defer(parallel::stopCluster(cluster))
  parallel::clusterCall(cluster, eval, call(".libPaths", .libPaths()))
  work <- rlang::new_function(alist(zoo = ), quote(lapply(zoo, function(s) s(200))), baseenv())
  run <- function() {
    parallel::clusterSetRNGStream(cluster, 1)
    parallel::clusterCall(cluster, work, zoo)
  }
  first <- run()
  expect_identical(run(), first)
  expect_false(any(mapply(identical, first[[1]], first[[2]])))
})

test_that("a sampler does not hold its caller's frame", {
  build <- function(ballast) {
    force(ballast)
    shape <- 2
    c(
      sampler_zoo(), sampler_density(stats::dgamma, shape = shape),
      sampler_custom(stats::rgamma, shape = shape)
    )
  }
  size <- function(ballast) length(serialize(build(ballast), NULL))
  expect_lt(size(numeric(1e6)) - size(0), 1e5)
})

test_that("a newer format is refused", {
  for (s in zoo) {
    expect_error(
      with_plan(s, function(plan) replace(plan, "format", 2L))(1), class = "variate_error_format"
    )
  }
})

test_that("a damaged plan gives an error or sound draws, never a crash", {
  damages <- list(
    function(x) NULL, function(x) "text", function(x) if (is.function(x)) 1 else x[-1],
    function(x) list(1),
    function(x) if (is.numeric(x)) x * NA else if (is.raw(x)) x | as.raw(255) else NA,
    function(x) {
      if (is.integer(x)) x + 1000000L else if (is.list(x)) lapply(x, function(y) NaN) else -1
    }
  )
  for (name in names(zoo)) {
    outcomes <- NULL
    for (field in names(environment(zoo[[name]])$plan)) {
      for (damage in damages) {
        broken <- with_plan(
          zoo[[name]], function(plan) replace(plan, field, list(damage(plan[[field]])))
        )
        outcome <- tryCatch(
          NROW(suppressWarnings(broken(600))) == 600, variate_error = function(e) TRUE,
          error = function(e) FALSE
        )
        outcomes[paste(field)] <- outcome && !isFALSE(outcomes[paste(field)][[1]])
      }
    }
    expect_identical(names(which(!outcomes)), character(), label = name)
  }
  for (field in c("rows", "alias")) {
    expect_refusal(
      with_plan(
        zoo$density, function(plan) replace(plan, field, list(damages[[5]](plan[[field]])))
      )(1e4),
      "plan"
    )
  }
})

test_that("a damaged parameter is refused, however far along it lies", {
  damaged <- function(mean) {
    with_plan(zoo$normal, function(plan) modifyList(plan, list(parameters = list(mean = mean))))
  }
  for (n in c(1, 1e5)) expect_refusal(damaged(NaN)(n), "plan")
  expect_refusal(damaged(replace(numeric(1e5), 30000, NaN))(1e5), "plan")
})
