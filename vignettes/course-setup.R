# What the vignettes with plots share. Each sources this file; one with maths calls math_script().

source("shrink-png.R", local = TRUE)

# Stops the build unless every identical() that a reader sees is TRUE, and every chunk that is
# meant to end in an error does so.
check_claims <- function(record) {
  for (i in seq_along(record)) {
    claim <- inherits(record[[i]], "record_source") && any(startsWith(record[[i]], "identical("))
    if (claim && !(i < length(record) && identical(c(record[[i + 1]]), "[1] TRUE"))) {
      stop("This is not TRUE:\n", paste(record[[i]], collapse = "\n"), call. = FALSE)
    }
  }
  if (isTRUE(litedown::reactor("error")) && !inherits(record[[length(record)]], "record_error")) {
    stop("A chunk with `error = TRUE` did not end in an error.", call. = FALSE)
  }
  record
}

shrink_plots <- function(record) {
  for (part in record) {
    if (inherits(part, "record_plot")) lapply(part, shrink_png)
  }
  record
}

math_script <- function() {
  script <- c("<script>", xfun::read_utf8("course-math.js"), "</script>")
  xfun::new_record(xfun::fenced_block(script, "=html"), "asis")
}

# Otherwise litedown asks the web for the version of a script that the template leaves out.
options(litedown.jsd_resolve = FALSE)
litedown::reactor(
  fig.width = 7, fig.height = 3.6, print = NA,
  filter = function(record) shrink_plots(check_claims(record))
)
