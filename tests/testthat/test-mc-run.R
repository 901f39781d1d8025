skip_if_not_installed("future.apply")
skip_if_not_installed("loo")

with_workers <- function(workers, code) {
  previous <- future::plan(future::multisession, workers = I(workers))
  on.exit(future::plan(previous))
  code
}

test_that("results are identical for any plan, with the caller's variables", {
  rlang::local_bindings(
    .env = globalenv(), workspace_power = 3,
    workspace_helper = evalq(function(x) abs(x)^workspace_power, globalenv())
  )
  h <- evalq(local({
    shift <- 2
    function(x) cbind(workspace_helper(x), x + shift)
  }), globalenv())
  random <- evalq(function(n) rnorm(n, workspace_power), globalenv())
  run <- function(parallel) {
    seeded(list(
      mc_integrate(h, sampler_normal(), 1e5, parallel),
      mc_integrate(h, sampler_custom(random), 1e4, parallel),
      mc_importance(h, dnorm, sampler_t(3), 1e4, parallel = parallel), runif(1)
    ))
  }
  reference <- run(FALSE)
  expect_identical(run(TRUE), reference)
  for (workers in 1:2) expect_identical(with_workers(workers, run(TRUE)), reference)
})

test_that("a worker that dies or fails gives an error", {
  parent <- Sys.getpid()
  away <- function(action) {
    rlang::new_function(
      alist(x = ), bquote(if (Sys.getpid() == .(parent)) x else .(action)), baseenv()
    )
  }
  run <- function(h) with_workers(2, mc_integrate(h, sampler_normal(), 1e5, parallel = TRUE))
  expect_refusal(run(away(quote(stop("no data here")))), "user_function", "no data here")
  expect_refusal(
    suppressWarnings(run(away(quote(tools::pskill(Sys.getpid(), tools::SIGKILL))))), "worker"
  )
})
