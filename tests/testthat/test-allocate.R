test_that("an allocation that fails under a memory cap is a classed error", {
  printed <- run_in_new_process(quote({
    library(variate)
    invisible(mem.maxVSize(300))
    samplers <- list(
      sampler_normal(), sampler_quantile(qnorm), sampler_mvnormal(sigma = diag(2)),
      sampler_custom(rnorm),
      sampler_mixture(list(sampler_normal(), sampler_t(2))), function(n) r.myexp(n, 1)
    )
    for (s in samplers) cat(tryCatch(length(s(5e7)), variate_error = function(e) NROW(s(3))), "\n")
  }))
  expect_identical(trimws(printed), rep("3", 6))
})

test_that("a discarded result does not wait for a full garbage collection", {
  printed <- run_in_new_process(quote({
    s <- variate::sampler_uniform()
    for (i in 1:8) s(1e7)
    log <- capture.output(type = "message", {
      gcinfo(TRUE)
      for (i in 1:8) s(1e7)
      invisible(gcinfo(FALSE))
    })
    cat(sum(grepl("level 0", log)), sum(grepl("level 2", log)), "\n")
  }))
  collections <- scan(text = printed, quiet = TRUE)
  expect_gt(collections[1], collections[2])
})

test_that("a mixture of labels that runs out of memory as it is joined gives a classed error", {
  printed <- run_in_new_process(quote({
    library(variate)
    invisible(mem.maxVSize(300))
    s <- sampler_mixture(list(sampler_discrete("a"), sampler_discrete("b")))
    cat(tryCatch(length(s(1.5e7)), variate_error = function(e) class(e)[1]), "\n")
  }))
  expect_identical(trimws(printed), "variate_error_draw")
})
