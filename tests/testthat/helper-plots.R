caption_of <- function(plot) gsub("\n", " ", plot$labels$caption %||% "")

points_of <- function(plot) {
  do.call(rbind, lapply(layers_of(plot, "GeomPoint"), `[`, c("x", "y", "shape")))
}

# Exponential times to an event that never comes for 30%.
r_cured <- function(n) ifelse(runif(n) < 0.3, Inf, rexp(n))
p_cured <- function(x) 0.7 * pexp(x)
q_cured <- function(p) qexp(pmin(p / 0.7, 1))

# An atom of 0.3 at zero, and an exponential beyond.
q_waiting <- function(p) qexp(pmax(p - 0.3, 0) / 0.7)
p_waiting <- function(x) (x >= 0) * (0.3 + 0.7 * pexp(x))

# For a chance that may be smaller than `p`, but no larger.
expect_rate_at_most <- function(hits, p) {
  spend_verdict()
  testthat::expect_gt(pbinom(sum(hits) - 1, length(hits), p, lower.tail = FALSE), verdict_alpha)
}

# The error shows this call on a line of its own, and the call runs.
expect_corrected <- function(code, corrected, frame = parent.frame()) {
  error <- testthat::expect_error(code, class = "variate_error")
  shown <- trimws(strsplit(conditionMessage(error), "\n")[[1]])
  testthat::expect_true(corrected %in% shown, label = conditionMessage(error))
  if (!grepl("<value>", corrected, fixed = TRUE)) {
    testthat::expect_no_error(seeded(eval(str2lang(corrected), frame)))
  }
}
