# The package in client/, which uses <variate.h>. It is built once, when first needed.
client_name <- "variateclient"
client_build <- new.env()

client_library <- function() {
  testthat::skip_on_cran()
  if (is.null(client_build$library)) {
    folder <- tempfile()
    dir.create(folder)
    file.copy(testthat::test_path("client"), folder, recursive = TRUE)
    paths <- shQuote(c(folder, file.path(folder, "client")))
    log <- withr::with_envvar(
      c(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep), R_TESTS = ""),
      system2(
        file.path(R.home("bin"), "R"), c("CMD", "INSTALL", "--no-test-load", "-l", paths),
        stdout = TRUE, stderr = TRUE
      )
    )
    if (!is.null(attr(log, "status"))) stop(paste(log, collapse = "\n"))
    loadNamespace(client_name, lib.loc = folder)
    client_build$library <- folder
  }
  client_build$library
}

client <- function(routine, ...) {
  client_library()
  result <- .Call(routine, ..., PACKAGE = client_name)
  if (is.character(result)) stop(result, call. = FALSE)
  result
}

# Parameters are recycled over the draws.
client_family <- function(name, n, parameters = list()) {
  four <- c(parameters, 0, 0, 0, 0)[1:4]
  client("family", name, do.call(rbind, lapply(four, rep_len, prod(lengths(four)))), n)
}

client_draws <- function(sampler, n, method = "fill_rows", first = 0) {
  x <- client("from_sampler", sampler, method, n, first)
  if (length(x) > n) matrix(x, n) else x
}
