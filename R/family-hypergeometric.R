#' @rdname families
#' @export
sampler_hypergeometric <- function(m, n, k) {
  .Call(`_variate_cpp_hypergeometric_sampler`, hypergeometric_form, list(
    if (missing(m)) left_out else m, if (missing(n)) left_out else n, if (missing(k)) left_out else k
  ))
}

# C++ calls this for the first urn that has too few balls.
refuse_urn <- function(balls, k) {
  abort_argument("k", paste0("at most `m + n` (", show_number(balls, 16), ")"), show_number(k, 16))
}

hypergeometric_form <- family_form("hypergeometric", m = rule_count, n = rule_count, k = rule_count)

hypergeometric_moments <- function(m, n, k) {
  total <- m + n
  white <- m / pmax(total, 1)
  colours <- white * (n / pmax(total, 1))
  sides <- k * (total - k)
  variance <- colours * sides / pmax(total - 1, 1)
  excess <- total * (total + 1) - 6 * (m * n + sides) +
    6 * colours * sides * (5 * total - 6) / (total - 1)
  found <- settled_moments(
    k * white, variance, (n - m) / total * (total - 2 * k) / (total - 2) / sqrt(variance),
    excess / (variance * (total - 2) * (total - 3))
  )
  # Those divide by zero for two or three balls, which leave two possible counts.
  replace_moments(found, total %in% 2:3 & variance > 0, function(i) {
    coin <- binomial_moments(1, found$mean[i] %% 1)
    settled_moments(found$mean[i], coin[[2]], coin[[3]], coin[[4]])
  })
}

hypergeometric_ends <- function(m, n, k) list(pmax(k - n, 0), pmin(k, m))

hypergeometric_law <- family_law(
  "hypergeometric", from_stats("dhyper"), from_stats("phyper"),
  quantile_by_bisection(from_stats("phyper"), hypergeometric_ends), hypergeometric_moments,
  is_point = function(m, n, k) pmax(k - n, 0) == pmin(k, m), counts = TRUE
)
