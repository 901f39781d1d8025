#' Sample from a quantile function
#'
#' Inversion: each draw is `quantile(u)` for a uniform `u` that has 52 random bits and is never 0 or
#' 1. The function is called in batches for every draw, so if it is slow, [sampler_cdf()] or
#' [sampler_density()] will be faster.
#'
#' @param quantile A function of `p` that never decreases and is finite inside (0, 1). Code written
#'   for one value at a time works, more slowly.
#' @param ... Further arguments for `quantile`.
#' @return A [sampler][variate_sampler]. It knows its quantiles, but not its density or CDF.
#' @examples
#' s <- sampler_quantile(function(p, rate) -log(1 - p) / rate, rate = 4)
#' mean(s(1e4))
#' @export
sampler_quantile <- function(quantile, ...) {
  caller <- batch_caller(user_function(quantile, "quantile", list(...)))
  p <- c(10^(-6:-4), 1:1023 / 1024, 1 - 10^(-4:-6))
  x <- finite_quantiles(caller, p)
  falls <- which(diff(x) < -1e-9 * pmax(abs(x[-1]), x[926] - x[105]))
  if (length(falls) > 0) {
    abort_variate(
      "decreasing", "`quantile` decreases near p = ", show_number(p[falls[1]]), ". If it is ",
      "written for the upper tail, as -log(p) is, put 1 - p for p."
    )
  }
  new_sampler(new_plan("quantile", user = settled(caller)))
}

finite_quantiles <- function(caller, p) {
  x <- caller$call(p)
  invalid <- cpp_first_invalid(x, rule_finite)
  if (invalid > 0) {
    abort_variate(
      "not_finite", "`quantile` is ", x[invalid], " at p = ", show_number(p[invalid], 17),
      ". It must be finite for every p between 0 and 1."
    )
  }
  x
}

# Each batch has its own seed, so this size is part of the seeded stream.
quantile_batch <- 32768

unit_uniform <- list(format = 1L, kind = "uniform", parameters = list(min = 0, max = 1))

quantile_law <- list(
  describe = list(method = "inversion by a quantile function"),
  support = function(plan) {
    ends <- tryCatch(batch_caller(plan$user)$call(c(0, 1)), variate_error = function(e) c(NA, NA))
    ifelse(is.na(ends), c(-Inf, Inf), ends)
  },
  draw = function(plan, n, seed) {
    caller <- batch_caller(plan$user)
    force(seed)
    produce <- function(batch, missing) {
      size <- min(missing, quantile_batch)
      finite_quantiles(caller, cpp_draw(unit_uniform, size, cpp_child_seed(seed, batch)))
    }
    reliably(list(caller), function() cpp_collect(produce, n))
  },
  quantile = in_batches(function(plan, p, lower_tail, log_p) {
    user <- plan$user
    if (!lower_tail && has_upper_tail(user)) user <- upper_tail_of(user)
    p <- from_log(p, !log_p)
    if (!lower_tail && !has_upper_tail(plan$user)) p <- 1 - p
    p[!is.na(p)] <- batch_caller(user)$call(p[!is.na(p)])
    p
  })
)
