# Further arguments to try on each help page's loops, chosen to reach every branch.
loop_cases <- list(
  my_exp = list(0.3), my_weibull = list(c(0.5, 3)), my_rayleigh = list(NULL),
  my_cauchy = list(NULL), my_laplace = list(NULL, 0.7),
  my_triangular = list(c(-1, 5, 2), c(0, 1, 0), c(0, 1, 1)),
  my_discrete = list(list(c("a", "b", "c"), c(2, 0, 5))), my_beta = list(c(1, 2.7)),
  my_normal = list(0.7), my_gamma = list(c(0.3, 2), c(1, 3), c(4, 0.7), c(7.2, 3)),
  my_binom = list(c(12, 0.6), c(0, 0.5)), my_pois = list(0.2, 11.5),
  my_pois_binomial = list(list(2.5, size = 30)), my_order = list(c(1, 1), c(7, 7)),
  my_boxmuller = list(NULL, c(-2, 0.3))
)
loop_options <- list(
  my_beta = list(count = TRUE), my_normal = list(count = TRUE),
  my_pois_binomial = list(method = "binomial")
)

# pkgload::load_all() installs no help, and leaves the package's own man/ in view instead.
help_pages <- function() {
  folder <- find.package("variate")
  if (dir.exists(file.path(folder, "man"))) tools::Rd_db(dir = folder) else tools::Rd_db("variate")
}

test_that("each textbook sampler's help has a loop that gives identical draws", {
  pages <- help_pages()
  tried <- character()
  for (name in grep("^r[.]my", getNamespaceExports("variate"), value = TRUE)) {
    script <- withr::local_tempfile()
    tools::Rd2ex(pages[[paste0(name, ".Rd")]], script)
    code <- parse(script)
    page <- new.env()
    results <- withr::with_preserve_seed(lapply(code, eval, page))
    claims <- results[vapply(code, rlang::is_call, NA, "identical")]
    loops <- ls(page, pattern = "^my_")
    expect_identical(claims, rep(list(TRUE), max(1, length(loops))), label = name)
    for (loop in loops) {
      expect_false(name %in% all.names(body(page[[loop]])))
      for (case in loop_cases[[loop]]) {
        run <- function(f, ...) seeded(list(do.call(f, c(list(200), case, ...)), runif(1)))
        expect_identical(run(page[[loop]]), run(name, loop_options[[loop]]), label = loop)
      }
    }
    tried <- c(tried, loops)
  }
  expect_setequal(tried, names(loop_cases))
})

test_that("the grouped index and the package's page list every help page", {
  pages <- help_pages()
  tagged <- function(page, tag) unlist(page[vapply(page, attr, "", "Rd_tag") == tag])
  index <- sub(" .*", "", readLines(system.file("INDEX", package = "variate")))
  overview <- unlist(pages[["variate-package.Rd"]])
  for (page in pages[names(pages) != "variate-package.Rd"]) {
    aliases <- tagged(page, "\\alias")
    expect_true(any(aliases %in% index), label = aliases[1])
    shown <- c(aliases, paste0(sub("[.]variate_sampler", "", aliases), "()"))
    expect_true(any(shown %in% overview), label = aliases[1])
  }
})
