# What to write in place of something that was given as a sampler, and is none.

# The constructors for the laws of stats, by the name that follows d, p, q or r.
family_constructors <- c(
  unif = "uniform", norm = "normal", exp = "exponential", gamma = "gamma", beta = "beta", t = "t",
  cauchy = "cauchy", weibull = "weibull", pois = "poisson", binom = "binomial"
)

abort_not_sampler <- function(x, name) {
  f <- find_function(x)
  advice <- if (is.numeric(x) && length(x) > 1) {
    paste0(" Give the sampler itself, not draws from it: `", name, " = sampler_uniform()`, say.")
  } else if (!is.null(f)) {
    paste0(" Write `", name, " = ", sampler_call_for(f), "`.")
  }
  abort_variate(
    "argument", "`", name, "` must be a sampler from a sampler_*() function, not ", show_value(x),
    ".", advice
  )
}

sampler_call_for <- function(f) {
  is_among <- function(names, package) {
    Find(function(name) identical(f, getExportedValue(package, name)), names)
  }
  constructors <- grep("^sampler_", getNamespaceExports("variate"), value = TRUE)
  constructor <- is_among(constructors, "variate")
  in_stats <- is_among(outer(c("d", "p", "q", "r"), distributions, paste0), "stats")
  law <- substring(in_stats, 2)
  if (isTRUE(law %in% names(family_constructors))) {
    constructor <- paste0("sampler_", family_constructors[[law]])
  }
  if (!is.null(constructor)) {
    needed <- Filter(rlang::is_missing, formals(getExportedValue("variate", constructor)))
    needed <- setdiff(names(needed), c("...", paste0("log_", names(needed))))
    paste0(constructor, "(", toString(sprintf("%s = <value>", needed)), ")")
  } else if (!is.null(in_stats)) {
    paste0("sampler_custom(r", law, ", d", law, ")")
  } else if (identical(names(formals(f))[1], "n")) {
    "sampler_custom(<your generator>, <its density>)"
  } else {
    "sampler_density(<your density>)"
  }
}
