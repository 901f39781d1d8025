# The true law that a sample is compared with: a function and its arguments, a sampler, or nothing.

base_laws <- c(
  beta = "Beta", binom = "Binomial", cauchy = "Cauchy", chisq = "Chi-squared", exp = "Exponential",
  f = "F", gamma = "Gamma", geom = "Geometric", hyper = "Hypergeometric", lnorm = "Log-normal",
  logis = "Logistic", nbinom = "Negative binomial", norm = "Normal", pois = "Poisson",
  t = "Student's t", unif = "Uniform", weibull = "Weibull"
)
base_count_laws <- c("binom", "geom", "hyper", "nbinom", "pois")
role_prefixes <- c(density = "d", cdf = "p", quantile = "q")
prefix_nouns <- c(d = "density", p = "CDF", q = "quantile function", r = "random generator")

base_function <- function(prefix, stem) getExportedValue("stats", paste0(prefix, stem))

is_law_code <- function(code, prefix) {
  sub(paste0("^(stats::)?", prefix), "", deparse1(code)) %in% names(base_laws)
}

# The prefix and stem of one of R's own functions, such as "d" and "exp"; otherwise NULL.
base_law_of <- function(f) {
  for (stem in names(base_laws)) {
    for (prefix in names(prefix_nouns)) {
      if (identical(f, base_function(prefix, stem))) {
        return(list(prefix = prefix, stem = stem))
      }
    }
  }
}

# `role` names the argument: "density", "cdf" or "quantile". The arguments named in `reserved` go
# to the plot, as `style`, unless the function has a formal of that name.
true_law <- function(given, role, dots, call, required = FALSE, reserved = character()) {
  law <- list(role = role, call = call)
  if (missing(given) || is.null(given)) {
    if (required) abort_law_wanted(law, "missing")
  } else if (inherits(given, "variate_sampler")) {
    law$plan <- plain_plan_of(given, role)
    law$sampler <- given
    if (role == "density" && knows(law$plan, role)) law$log_constant <- log_constant_of(law$plan)
  } else {
    if (!is.function(given) && !rlang::is_string(given)) abort_law_wanted(law, show_value(given))
    law$f <- check_function(given, role)
    law$base <- base_law_of(law$f)
    check_law_role(law, required)
    reserved <- setdiff(reserved, names(formals(law$f)))
  }
  styling <- rlang::names2(dots) %in% reserved
  if (is.null(law$f)) warn_ignored(dots[!styling], reserved) else law$args <- dots[!styling]
  c(law, list(style = dots[styling]))
}

warn_ignored <- function(dots, understood) {
  if (length(dots) > 0) {
    names <- rlang::names2(dots)
    warn_variate(
      "ignored", "Ignored, since there is no function to pass it to: ",
      toString(ifelse(nzchar(names), paste0("`", names, "`"), "an unnamed argument")), ". ",
      "A sampler takes its parameters when it is built.",
      if (length(understood) > 0) {
        paste0(" The plot takes ", toString(understood), "; add to the ggplot for anything else.")
      }
    )
  }
}

# dexp(x, rate = 4) in place of the function becomes dexp, rate = 4.
abort_law_wanted <- function(law, found) {
  code <- law$call[[law$role]]
  call <- law$call
  if (is.call(code) && is_law_code(code[[1]], "[dpq]")) {
    call <- as.call(c(as.list(call), as.list(code)[-(1:2)]))
    code <- code[[1]]
  } else if (is.call(code) && "x" %in% all.vars(code)) {
    code <- call("function", as.pairlist(alist(x = )), code)
  } else {
    code <- as.name(paste0(role_prefixes[[law$role]], "norm"))
  }
  abort_with_call(
    call, stats::setNames(list(code), law$role), "`", law$role, "` must be a function or a ",
    "sampler, not ", found, ". Give the function itself, and then its parameters, as in:"
  )
}

check_law_role <- function(law, refuse) {
  wanted <- role_prefixes[[law$role]]
  if (!is.null(law$base) && law$base$prefix != wanted) {
    report <- if (refuse || law$base$prefix == "r") abort_variate else warn_variate
    right <- stats::setNames(list(as.name(paste0(wanted, law$base$stem))), law$role)
    report(
      "argument", law$base$prefix, law$base$stem, "() is the law's ",
      prefix_nouns[[law$base$prefix]], ", but its ", prefix_nouns[[wanted]], " is wanted:",
      corrected_call(law$call, right)
    )
  }
}

# The law's density, CDF or quantiles as a function of one vector, or NULL if there is no law.
law_values <- function(law) {
  if (!is.null(law$sampler)) {
    return(sampler_values(law))
  }
  if (!is.null(law$f)) {
    explained <- function(code) {
      withCallingHandlers(
        code,
        variate_error_user_function = function(e) explain_parameters(law, conditionMessage(e))
      )
    }
    caller <- explained(batch_caller(user_function(law$f, law$role, law$args)))
    function(x) explained(caller$call(x))
  }
}

sampler_values <- function(law) {
  sampler <- law$sampler
  if (law$role == "cdf" && !knows(law$plan, "cdf") && knows(law$plan, "quantile")) {
    abort_variate(
      "unknown", "This sampler knows its quantiles but not its CDF. Give the CDF as a function, ",
      "or compare quantiles:\n  plot_qq(", show_code(law$call$x, "x"), ", ",
      show_code(law$call$cdf, "sampler"), ")"
    )
  }
  plan_knowing(sampler, law$role)
  constant <- exp(law$log_constant %||% NA)
  switch(law$role,
    density = function(x) dsampler(x, sampler) / if (is.na(constant)) 1 else constant,
    cdf = function(x) psampler(x, sampler),
    quantile = function(p) qsampler(p, sampler)
  )
}
