skip_if_not(Sys.info()[["sysname"]] == "Linux")

test_that("a job runs in a fork until it has proved quick, and leaves the generator alone", {
  run <- function() variate:::interruptibly(Sys.getpid, job = "test of a quick job", TRUE)
  withr::defer(rm("test of a quick job", envir = variate:::quick_jobs))
  expect_identical(seeded(c(run() == Sys.getpid(), runif(1))), c(0, seeded(runif(1))))
  expect_identical(run(), Sys.getpid())
})

test_that("a fork that dies, fails or hangs gives way to this process", {
  here <- Sys.getpid()
  dies <- function() if (Sys.getpid() == here) "here" else tools::pskill(Sys.getpid(), 9)
  expect_identical(variate:::interruptibly(dies, job = "test of a death"), "here")
  fails <- function() variate:::abort_variate("argument", "No.")
  expect_refusal(variate:::interruptibly(fails, job = "test of a failure"), "argument")
  expect_null(variate:::in_fork(function() Sys.sleep(600), seconds = 0.2))
})

test_that("an interrupt kills the fork", {
  printed <- run_in_new_process(quote({
    note <- tempfile()
    parent <- Sys.getpid()
    work <- function() {
      writeLines(format(Sys.getpid()), note)
      Sys.sleep(0.5)
      tools::pskill(parent, tools::SIGINT)
      Sys.sleep(600)
    }
    stopped <- tryCatch(variate:::interruptibly(work, "long"), interrupt = function(e) TRUE)
    folder <- file.path("/proc", readLines(note))
    for (wait in 1:100) if (dir.exists(folder)) Sys.sleep(0.1)
    cat(stopped, dir.exists(folder), "\n")
  }))
  expect_identical(trimws(printed), "TRUE FALSE")
})
