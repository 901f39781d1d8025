#' Families of distributions
#'
#' Exact samplers for the named families, with base R's arguments and defaults. Each also serves
#' [dsampler()], [psampler()] and [qsampler()].
#'
#' Parameters may be vectors, recycled over the draws as in [rnorm()]. Degenerate values, such as
#' `sd = 0`, `prob = 1` or `lambda = 0`, give a constant as they do in base R. A value for which
#' base R would give `NaN`, and an infinite location, scale or shape, is an error.
#'
#' | Family | Support | Density or mass, up to a constant | Method |
#' |---|---|---|---|
#' | uniform | (min, max) | 1 | 52 random bits |
#' | exponential | x > 0 | exp(-rate x) | ziggurat |
#' | normal | all x | exp(-((x - mean) / sd)^2 / 2) | ziggurat |
#' | gamma | x > 0 | x^(shape - 1) exp(-rate x) | Marsaglia and Tsang |
#' | beta | (0, 1) | x^(shape1 - 1) (1 - x)^(shape2 - 1) | two gammas |
#' | t | all x | (1 + x^2 / df)^(-(df + 1) / 2) | a normal and a gamma |
#' | Cauchy | all x | 1 / (1 + ((x - location) / scale)^2) | two normals |
#' | Weibull | x > 0 | x^(shape - 1) exp(-(x / scale)^shape) | an exponential |
#' | Laplace | all x | exp(-rate abs(x - location)) | an exponential |
#' | Rayleigh | x > 0 | x exp(-(x / scale)^2 / 2) | an exponential |
#' | triangular | (min, max) | linear up to `mode`, and down again | inversion |
#' | binomial | 0 to size | choose(size, x) (prob / (1 - prob))^x | table, search or rejection |
#' | Poisson | 0, 1, ... | lambda^x / x! | table, search or rejection |
#'
#' @section Limits:
#' Counts are integers if they all fit, and otherwise doubles. `lambda` and `size` may be at most
#' 4e15, since doubles skip whole numbers not far above that.
#'
#' Base R's non-central t density is unreliable in the tails, so that law can be truncated only
#' within its 1e-4 quantiles.
#'
#' A draw too small for a double becomes 0 and is not redrawn, because redrawing would change the
#' law: about 47% of draws from `sampler_gamma(0.001, 0.001)` are 0. In the same way, beta draws
#' with tiny shapes round to 0 or 1, and a draw beyond the largest double is infinite.
#'
#' @param min,max The ends of the range.
#' @param mode The peak, from `min` to `max`.
#' @param mean,sd The mean and the standard deviation.
#' @param location,scale,rate The place, and the scale or its inverse.
#' @param shape,shape1,shape2 Shapes.
#' @param df Degrees of freedom, which may be `Inf`.
#' @param ncp Non-centrality.
#' @param size,prob The number of trials, and the chance of success in each.
#' @param lambda The mean count.
#' @return A [sampler][variate_sampler].
#' @references Marsaglia and Tsang (2000). The ziggurat method for generating random variables.
#'   *Journal of Statistical Software* 5(8).
#'
#'   Marsaglia and Tsang (2000). A simple method for generating gamma variables. *ACM TOMS* 26(3).
#'
#'   Hörmann (1993). The transformed rejection method for generating Poisson random variables.
#'   *Insurance: Mathematics and Economics* 12(1).
#' @examples
#' sampler_gamma(2.5, rate = 3)(5)
#' sampler_normal(mean = c(0, 100))(4)
#' psampler(2, sampler_poisson(3))
#' @name families
NULL

rule_count_mean <- number_rule("between 0 and 4e15", 0, 4e15)
rule_count <- number_rule("a whole number from 0 to 4e15", 0, 4e15, whole = TRUE)

# Vector parameters meet in every pairing only over their least common period, which must be
# checked in full. Gives them all recycled to it.
recycle_together <- function(parameters) {
  sizes <- lengths(parameters)
  period <- max(sizes)
  if (all(sizes == 1 | sizes == period)) {
    return(parameters)
  }
  divisor <- function(a, b) if (b == 0) a else divisor(b, a %% b)
  period <- Reduce(function(a, b) a / divisor(a, b) * b, sizes)
  if (period > max(sizes, 1e7)) {
    abort_variate(
      "argument", "The lengths of ", toString(paste0("`", names(sizes), "`")), " are ",
      toString(sizes), ". Recycle them to one length."
    )
  }
  lapply(parameters, rep_len, period)
}

# One pass over the values settles the usual case. The other checks say what is wrong.
check_range <- function(min, max) {
  if (.Call(`_variate_cpp_is_plain_range`, min, max)) {
    return(list(min = as.double(min), max = as.double(max)))
  }
  ends <- recycle_together(list(
    min = check_numbers(min, "min", rule_finite), max = check_numbers(max, "max", rule_finite)
  ))
  if (!cpp_is_plain_range(ends$min, ends$max)) {
    check_order(ends$min, ends$max, c("min", "max"))
    abort_argument("max - min", "finite", "Inf")
  }
  ends
}

# f(x, <the plan's parameters>, ...), with x and the parameters recycled as in base R.
apply_to <- function(f, plan, x, ..., batch = batch_points) {
  n <- max(length(x), lengths(plan$parameters))
  if (length(x) == 0) {
    return(numeric())
  }
  arguments <- c(list(x), plan$parameters)
  map_batches(seq_len(n), size = batch, function(rows) {
    part <- function(values) if (n <= batch || length(values) == 1) values else recycled(values, rows)
    do.call(f, c(lapply(arguments, part), list(...)))
  })
}

# `d`, `p` and `q` take the plan's parameters by name, as base R's functions do. `is_point` takes
# them too, and says where the law is a single point.
family_law <- function(name, d, p, q, is_point = function(...) FALSE, counts = FALSE) {
  degenerate <- function(plan) {
    all(do.call(is_point, lapply(plan$parameters, rep_len, max(lengths(plan$parameters)))))
  }
  list(
    describe = function(plan) c(list(method = paste(name, "family")), plan$parameters),
    support = function(plan) {
      ends <- if (degenerate(plan)) c(0.5, 0.5) else c(0, 1)
      c(min(apply_to(q, plan, ends[1])), max(apply_to(q, plan, ends[2])))
    },
    nature = function(plan) {
      if (counts) "integer" else if (degenerate(plan)) "atoms" else "continuous"
    },
    period = function(plan) max(lengths(plan$parameters)),
    gapless = TRUE,
    density = function(plan, x, log) {
      if (counts) x[which(x != floor(x))] <- -1
      density <- apply_to(d, plan, x, log = log)
      # Beside other atoms, a single point needs its mass rather than base R's infinite density.
      if (!counts && degenerate(plan)) {
        to_log(as.double(x == apply_to(q, plan, 0.5)), log)
      } else {
        density
      }
    },
    cdf = function(plan, x, lower_tail, log_p) {
      if (degenerate(plan)) {
        return(to_log(as.double((x >= apply_to(q, plan, 0.5)) == lower_tail), log_p))
      }
      apply_to(p, plan, if (counts) floor(x) else x, lower.tail = lower_tail, log.p = log_p)
    },
    quantile = function(plan, x, lower_tail, log_p) {
      # A non-central quantile is a search that can take a millisecond.
      batch <- if (any(plan$parameters$ncp != 0)) 256 else batch_points
      apply_to(q, plan, x, lower.tail = lower_tail, log.p = log_p, batch = batch)
    }
  )
}

# A family whose CDF and quantiles are written in terms of both tails' logs:
# log_p(x, lower_tail, ...) and q(tails, ...).
log_tail_law <- function(name, log_d, log_p, q, ...) {
  recycling <- function(f, x, parameters) {
    do.call(f, lapply(c(list(x), parameters), rep_len, max(length(x), lengths(parameters))))
  }
  family_law(
    name,
    d = function(x, ..., log) from_log(recycling(log_d, x, list(...)), log),
    p = function(x, ..., lower.tail, log.p) {
      from_log(recycling(function(x, ...) log_p(x, lower.tail, ...), x, list(...)), log.p)
    },
    q = function(x, ..., lower.tail = TRUE, log.p = FALSE) {
      recycling(function(x, ...) q(log_tails(x, lower.tail, log.p), ...), x, list(...))
    },
    ...
  )
}

# Base R gives NaN, with a warning, for a scale of zero in some families. These make it a point.
at_zero_scale <- function(f, kind) {
  function(x, ..., scale) {
    if (all(scale > 0)) {
      return(f(x, ..., scale = scale))
    }
    arguments <- list(...)
    point <- arguments$location %||% 0
    regular <- f(x, ..., scale = ifelse(scale == 0, 1, scale))
    limit <- switch(kind,
      d = stats::dnorm(x, point, 0, isTRUE(arguments$log)),
      p = stats::pnorm(x, point, 0, arguments$lower.tail, arguments$log.p),
      q = point + 0 * is.na(x)
    )
    ifelse(rep_len(scale == 0, length(regular)), limit, regular)
  }
}

# Looks the function up at each call, so that the package holds no copy of base R's code.
from_stats <- function(name) function(...) getExportedValue("stats", name)(...)

scale_family_law <- function(name, suffix, is_point = function(..., scale) scale == 0) {
  base <- function(kind) at_zero_scale(from_stats(paste0(kind, suffix)), kind)
  family_law(name, base("d"), base("p"), base("q"), is_point)
}

# Base R switches to slower and less exact code whenever `ncp` is given, even as zero.
non_central_law <- function(name, is_point) {
  base <- function(kind) {
    f <- from_stats(paste0(kind, name))
    function(x, ..., ncp) if (all(ncp == 0)) f(x, ...) else f(x, ..., ncp = ncp)
  }
  family_law(name, base("d"), base("p"), base("q"), is_point)
}
