#' Textbook samplers by inversion
#'
#' Each draw is \eqn{F^{-1}(u)} for one uniform \eqn{u} from R's generator. These match the
#' textbook's R loop draw for draw, under any seed and [RNGkind()], and leave the generator in the
#' same state.
#'
#' Each costs one uniform a draw; `r.mydiscrete()` adds a binary search. Here is the formula for
#' each, and then the sampler to use for real work.
#'
#' * `r.myexp()`: `-(log(1 - u) / lambda)`; [sampler_exponential()].
#' * `r.myweibull()`: `scale * (-log(1 - u))^(1 / shape)`; [sampler_weibull()].
#' * `r.myrayleigh()`: `sqrt(-2 * log(1 - u))`; [sampler_rayleigh()].
#' * `r.mycauchy()`: `tan(pi * (u - 1/2))`; [sampler_cauchy()].
#' * `r.mylaplace()`: `lambda^(-1) * log(2 * u)` if `u <= 1/2`, and otherwise
#'   `-lambda^(-1) * log(2 - 2 * u)`; [sampler_laplace()].
#' * `r.mytriangular()`: `a + sqrt(u * (b - a) * (c - a))` if `u < (c - a) / (b - a)`, and otherwise
#'   `b - sqrt((1 - u) * (b - a) * (b - c))`; [sampler_triangular()].
#' * `r.mydiscrete()`: the first value whose cumulative probability is at least `u`;
#'   [sampler_discrete()].
#'
#' @param n The number of draws. As in base R, a longer vector stands for its length.
#' @param lambda The rate.
#' @param shape,scale The Weibull's shape and scale.
#' @param a,b,c The ends of the range, and the peak, which may be at either end.
#' @param values,prob The values, and their weights in any scale.
#' @return A vector of `n` draws.
#' @family textbook samplers
#' @examples
#' set.seed(2020)
#' r.myexp(3, lambda = 4)
#' set.seed(2020)
#' -(log(1 - runif(3)) / 4)
#'
#' r.myweibull(3, shape = 2, scale = 1)
#' r.myrayleigh(3)
#' r.mycauchy(3)
#' r.mylaplace(3)
#' r.mytriangular(3, a = 0, b = 4, c = 1)
#' r.mydiscrete(10, 1:3, c(0.2, 0.3, 0.5))
#' @export
r.myexp <- function(n, lambda) {
  lecture_draws("exponential", n, check_number(lambda, "lambda", rule_rate))
}

#' @rdname r.myexp
#' @export
r.myweibull <- function(n, shape, scale) {
  lecture_draws(
    "weibull", n,
    c(check_number(shape, "shape", rule_positive), check_number(scale, "scale", rule_positive))
  )
}

#' @rdname r.myexp
#' @export
r.myrayleigh <- function(n) lecture_draws("rayleigh", n, NULL)

#' @rdname r.myexp
#' @export
r.mycauchy <- function(n) lecture_draws("cauchy", n, NULL)

#' @rdname r.myexp
#' @export
r.mylaplace <- function(n, lambda = 1) {
  lecture_draws("laplace", n, check_number(lambda, "lambda", rule_rate))
}

#' @rdname r.myexp
#' @export
r.mytriangular <- function(n, a, b, c) {
  # The formula multiplies two lengths together.
  rule <- number_rule("between -1e150 and 1e150", -1e150, 1e150)
  a <- check_number(a, "a", rule)
  b <- check_number(b, "b", rule)
  c <- check_number(c, "c", rule)
  check_order(a, b, c("a", "b"), equal_ok = FALSE)
  check_number(b - a, "b - a", number_rule("at least 1e-140", 1e-140))
  check_order(a, c, c("a", "c"))
  check_order(c, b, c("c", "b"))
  lecture_draws("triangular", n, c(a, b, c))
}

#' @rdname r.myexp
#' @export
r.mydiscrete <- function(n, values, prob) {
  values <- check_values(values)
  prob <- check_weights(prob, "prob", length(values), "values")
  cumulative <- cumsum(if (abs(sum(prob) - 1) < 1e-12) prob else normalise(prob))
  cumulative[max(which(prob > 0)):length(prob)] <- 1
  map_batches(lecture_draws("discrete", n, cumulative), function(positions) values[positions])
}
