# Samplers paired with their laws as base R gives them, for the composition test.

# `cdf` and `before` are P(V <= v) and P(V < v) for the number V = view(draws). `density` takes
# whole draws, and for a mixed law is that of its continuous part.
# `knows` is what the sampler is expected to answer, and so where it must be accepted.
reference <- function(sampler, cdf, density = NULL, nature = "continuous", before = cdf,
                      knows = c("density", "cdf"), shape = "number") {
  view <- switch(shape,
    number = as.double, label = function(x) match(as.character(x), letters),
    row = function(x) x[, 1]
  )
  c(mget(names(formals())), view = view)
}

# For the d and p functions of stats that end in `name`.
base_reference <- function(sampler, name, args = list(), nature = "continuous", ...) {
  with_args <- function(prefix) function(x) do.call(paste0(prefix, name), c(list(x), args))
  cdf <- with_args("p")
  if (nature == "continuous") {
    return(reference(sampler, cdf, with_args("d"), ...))
  }
  density <- function(x) ifelse(x == round(x), with_args("d")(round(x)), 0)
  reference(sampler, cdf, density, nature, function(x) cdf(ceiling(x) - 1), ...)
}

atoms_reference <- function(sampler, values, prob, ...) {
  cdf <- stats::stepfun(values, c(0, cumsum(prob)))
  before <- stats::stepfun(values, c(0, cumsum(prob)), right = TRUE)
  ref <- reference(sampler, cdf, nature = "atoms", before = before, ...)
  view <- ref$view
  replace(ref, "density", list(function(x) cdf(view(x)) - before(view(x))))
}

labels_reference <- function(prob) {
  labels <- factor(letters[seq_along(prob)])
  sampler <- sampler_discrete(labels, prob)
  atoms_reference(sampler, seq_along(prob), prob, knows = "density", shape = "label")
}

normal_rows_reference <- function(mean, sd, sampler = sampler_mvnormal(mean, diag(sd^2))) {
  reference(
    sampler, function(x) pnorm(x, mean[1], sd[1]),
    function(x) dnorm(x[, 1], mean[1], sd[1]) * dnorm(x[, 2], mean[2], sd[2]),
    knows = "density", shape = "row"
  )
}

family_references <- function() {
  alist(
    uniform = base_reference(sampler_uniform(-1, 3), "unif", c(-1, 3)),
    normal = base_reference(sampler_normal(1, 2), "norm", c(1, 2)),
    exponential = base_reference(sampler_exponential(3), "exp", 3),
    gamma = base_reference(sampler_gamma(0.7), "gamma", 0.7),
    beta = base_reference(sampler_beta(2, 3), "beta", c(2, 3)),
    t = base_reference(sampler_t(4), "t", 4),
    cauchy = base_reference(sampler_cauchy(), "cauchy"),
    weibull = base_reference(sampler_weibull(1.5), "weibull", 1.5),
    rayleigh = base_reference(sampler_rayleigh(), "weibull", c(2, sqrt(2))),
    triangular = base_reference(sampler_triangular(0, 1, 1), "beta", c(2, 1)),
    laplace = reference(
      sampler_laplace(), function(x) (pexp(x) + 1 - pexp(-x)) / 2, function(x) dexp(abs(x)) / 2
    ),
    poisson = base_reference(sampler_poisson(4), "pois", 4, "integer"),
    binomial = base_reference(sampler_binomial(20, 0.3), "binom", c(20, 0.3), "integer")
  )
}

other_references <- function() {
  alist(
    discrete = atoms_reference(
      sampler_discrete(c(-1.5, 0, 2.5, 7), 1:4), c(-1.5, 0, 2.5, 7), 1:4 / 10
    ),
    labels = labels_reference(1:4 / 10),
    density = base_reference(sampler_density(function(x) 7 * dlogis(x)), "logis"),
    pmf = base_reference(sampler_pmf(function(k) 0.8^k), "geom", 0.2, "integer"),
    cdf = base_reference(sampler_cdf(plogis), "logis", knows = "cdf"),
    cdf_with_atom = reference(
      sampler_cdf(function(x) 0.4 * (x >= 0) + 0.6 * pexp(x)),
      function(x) 0.4 * (x >= 0) + 0.6 * pexp(x), function(x) 0.6 * dexp(x), "mixed",
      function(x) 0.4 * (x > 0) + 0.6 * pexp(x), "cdf"
    ),
    quantile = base_reference(sampler_quantile(qlogis), "logis", knows = NULL),
    custom = base_reference(
      sampler_custom(rlogis, function(x) 3 * dlogis(x)), "logis", knows = "density"
    ),
    custom_counts = base_reference(
      sampler_custom(rpois, dpois, lambda = 5), "pois", 5, "integer", knows = "density"
    ),
    bare_custom = base_reference(sampler_custom(rlogis), "logis", knows = NULL),
    mvnormal = normal_rows_reference(c(1, -1), c(1, 2))
  )
}

# The least v with cdf(v) >= p, rounded so that an atom is hit exactly.
reference_quantile <- function(ref, p) {
  ends <- c(-1e4, 1e4)
  while (diff(ends) > 1e-7) ends[1 + (ref$cdf(mean(ends)) >= p)] <- mean(ends)
  round(ends[2], 5)
}
