# Every kind of plan, with its law. A new kind is one file and one line here.
law_registry <- function() {
  list(
    beta = beta_law,
    binomial = binomial_law,
    cauchy = cauchy_law,
    custom = custom_law,
    discrete = discrete_law,
    exponential = exponential_law,
    gamma = gamma_law,
    hierarchy = hierarchy_law,
    laplace = laplace_law,
    mixture = mixture_law,
    mvnormal = mvnormal_law,
    normal = normal_law,
    poisson = poisson_law,
    quantile = quantile_law,
    rayleigh = rayleigh_law,
    reject = reject_law,
    restricted = restricted_law,
    t = t_law,
    table = table_law,
    triangular = triangular_law,
    truncated_normal = truncated_normal_law,
    uniform = uniform_law,
    weibull = weibull_law
  )
}

laws <- new.env(parent = emptyenv())

# An entry that new_law() does not name stops the package from loading.
.onLoad <- function(libname, pkgname) {
  list2env(lapply(law_registry(), function(entries) do.call(new_law, entries)), laws)
}

# The kinds whose plans hold nothing but vectors of parameters.
family_kinds <- function() {
  names(Filter(function(law) identical(law$period, family_period), as.list(laws)))
}
