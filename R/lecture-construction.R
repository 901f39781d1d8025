#' Textbook samplers built from several uniforms
#'
#' Each draw follows the definition of its law. These match the textbook's R loop draw for draw,
#' under any seed and [RNGkind()], and leave the generator in the same state.
#'
#' * `r.mybinom()` counts how many of `size` uniforms are at most `prob`. For real work use
#'   [sampler_binomial()].
#' * `r.mypois()` by `"arrivals"` counts how many gaps from [r.myexp()] fit in the unit interval,
#'   which takes `lambda + 1` uniforms on average. By `"binomial"` it is
#'   `r.mybinom(n, size, lambda / size)`, at `size` uniforms. For real work use [sampler_poisson()].
#' * `r.myorder()` takes the `k`-th smallest of `size` uniforms, which is Beta(k, size - k + 1). For
#'   real work use [sampler_beta()].
#' * `r.myboxmuller()` gives `mean + sd * sqrt(-2 * log(u1)) * cos(2 * pi * u2)` from two uniforms,
#'   and drops the sine partner. For real work use [sampler_normal()].
#'
#' **The binomial method is approximate.** At `size = 10 * lambda` its total variation distance from
#' the Poisson law is about 0.026, and it falls in proportion to `lambda / size`.
#'
#' A call that would need more than 1e10 uniforms on average is refused at once.
#'
#' @inheritParams r.myexp
#' @param size The number of uniforms in a draw; for `r.myorder()`, at most 1e7. For `r.mypois()` it
#'   is at least `lambda`, and by default the first whole number above `10 * lambda`.
#' @param prob The chance of success.
#' @param lambda The mean count.
#' @param method `"arrivals"`, which is exact, or `"binomial"`.
#' @param k The rank, from 1 to `size`.
#' @param mean,sd The mean and the standard deviation.
#' @return A vector of `n` draws. Counts are integers.
#' @family textbook samplers
#' @examples
#' r.mybinom(5, size = 10, prob = 0.3)
#' r.mypois(5, lambda = 4)
#' r.mypois(5, lambda = 4, method = "binomial", size = 1000)
#' r.myorder(3, k = 2, size = 5)
#' r.myboxmuller(3)
#' @export
r.mybinom <- function(n, size, prob) {
  size <- check_number(size, "size", rule_count)
  prob <- check_number(prob, "prob", rule_probability)
  as_counts(lecture_draws("binomial", n, c(size, prob), "sampler_binomial", size))
}

#' @rdname r.mybinom
#' @export
r.mypois <- function(n, lambda, method = c("arrivals", "binomial"), size = NULL) {
  lambda <- abs(check_number(lambda, "lambda", rule_count_mean))
  if (check_choice(method, "method", c("arrivals", "binomial")) == "arrivals") {
    if (!is.null(size)) abort_variate("argument", "`size` goes with `method = \"binomial\"` only.")
    return(as_counts(lecture_draws("arrivals", n, lambda, "sampler_poisson", lambda + 1)))
  }
  rule <- number_rule(
    "a whole number, at least 1 and at least `lambda`", max(1, lambda), 1e17, whole = TRUE
  )
  size <- check_number(size %||% (floor(10 * lambda) + 1), "size", rule)
  as_counts(lecture_draws("binomial", n, c(size, lambda / size), "sampler_poisson", size))
}

#' @rdname r.mybinom
#' @export
r.myorder <- function(n, k, size) {
  rule <- number_rule(
    "a whole number from 1 to 1e7 (sampler_beta() takes any)", 1, 1e7, whole = TRUE
  )
  size <- check_number(size, "size", rule)
  k <- check_number(k, "k", number_rule("a whole number from 1 to `size`", 1, size, whole = TRUE))
  lecture_draws("order", n, c(k, size), "sampler_beta", size)
}

#' @rdname r.mybinom
#' @export
r.myboxmuller <- function(n, mean = 0, sd = 1) {
  parameters <- c(
    check_number(mean, "mean", rule_finite), check_number(sd, "sd", rule_non_negative)
  )
  lecture_draws("box_muller", n, parameters, "sampler_normal", 2)
}
