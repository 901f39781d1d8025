#' Textbook samplers by accept-reject
#'
#' Each trial takes a proposal \eqn{x} and then a uniform \eqn{y} from R's generator, and keeps
#' \eqn{x} if \eqn{y \le f(x) / (M g(x))}{y <= f(x) / (M g(x))}. A draw takes \eqn{M} trials on
#' average, and so \eqn{2M} uniforms. These match the textbook's R loop draw for draw, under any
#' seed and [RNGkind()], and leave the generator in the same state.
#'
#' * `r.mybeta()` proposes a uniform, and keeps it if `y <= x^(a - 1) * (1 - x)^(b - 1)`. M is
#'   `1 / beta(a, b)`. For real work use [sampler_beta()].
#' * `r.mynormal()` proposes from [r.mylaplace()], and keeps if
#'   `y <= exp(-(abs(x) - lambda)^2 / 2)`. M is `sqrt(2 / pi) * exp(lambda^2 / 2) / lambda`. For
#'   real work use [sampler_normal()].
#' * `r.mygamma()` proposes from [r.myexp()] at the rate `rate / shape`, and keeps if
#'   `y <= (z * exp(1 - z))^(shape - 1)`, where `z = rate * x / shape`. M is
#'   `shape^shape * exp(1 - shape) / gamma(shape)`. For real work use [sampler_gamma()].
#'
#' For a whole `shape`, `r.mygamma()` instead adds up `shape` exponentials, one uniform each, and
#' counts that as one proposal. Below shape 1 no exponential bounds the density, so it draws at
#' `shape + 1` and multiplies by `u^(1 / shape)` for one more uniform.
#'
#' A call that would need more than 1e10 uniforms on average is refused at once.
#'
#' @inheritParams r.myexp
#' @param a,b The beta's shapes, both at least 1.
#' @param lambda The rate of the Laplace proposal. The draws are standard normal for any rate; 1 is
#'   best.
#' @param shape,rate The gamma's shape and rate.
#' @param count Whether to report the number of proposals.
#' @return A vector of `n` draws, or with `count = TRUE` the list `X`, the draws, and `count`.
#' @family textbook samplers
#' @examples
#' set.seed(2020)
#' r.mybeta(1000, 2, 3, count = TRUE)$count
#' r.mynormal(3, lambda = 1)
#' r.mygamma(3, shape = 2.5, rate = 1)
#' try(r.mybeta(10, 50, 50))
#' @export
r.mybeta <- function(n, a, b, count = FALSE) {
  a <- check_number(a, "a", rule_at_least_one)
  b <- check_number(b, "b", rule_at_least_one)
  lecture_draws("beta", n, c(a, b), "sampler_beta", 2 / exp(suppressWarnings(lbeta(a, b))), count)
}

#' @rdname r.mybeta
#' @export
r.mynormal <- function(n, lambda, count = FALSE) {
  lambda <- check_number(lambda, "lambda", rule_rate)
  lecture_draws(
    "normal", n, lambda, "sampler_normal", 2 * sqrt(2 / pi) * exp(lambda^2 / 2) / lambda, count
  )
}

#' @rdname r.mybeta
#' @export
r.mygamma <- function(n, shape, rate, count = FALSE) {
  shape <- check_number(shape, "shape", rule_positive)
  rate <- check_number(rate, "rate", number_rule("between 1e-290 and 1e290", 1e-290, 1e290))
  # By Stirling's formula, M is at most e sqrt(shape / (2 pi)).
  uniforms <- if (shape == round(shape)) shape else 2.2 * sqrt(shape + 1)
  lecture_draws("gamma", n, c(shape, rate), "sampler_gamma", uniforms, count)
}
