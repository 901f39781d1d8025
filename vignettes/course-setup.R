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

# Browsers show a PDF only if it is embedded as an object, and litedown would make it an image.
embed_pdfs <- function(files) {
  tags <- sprintf('<embed src="%s" width="700" height="420">', vapply(files, xfun::base64_uri, ""))
  xfun::new_record(xfun::fenced_block(tags, "=html"), "asis")
}

math_script <- function() {
  script <- c("<script>", xfun::read_utf8("course-math.js"), "</script>")
  xfun::new_record(xfun::fenced_block(script, "=html"), "asis")
}

# Otherwise litedown asks the web for the version of a script that the template leaves out.
options(litedown.jsd_resolve = FALSE)
# Each chunk opens a device, and an R with neither cairo nor a display has no png(). So the chunk
# that sources this file has `fig.path = NA`, which opens none.
litedown::reactor(
  dev = if (capabilities("png")) "png" else "pdf",
  fig.width = 7, fig.height = 3.6, print = NA,
  filter = function(record) {
    for (i in which(vapply(record, inherits, NA, "record_plot"))) {
      files <- record[[i]]
      if (capabilities("png")) lapply(files, shrink_png) else record[[i]] <- embed_pdfs(files)
    }
    check_claims(record)
  }
)
