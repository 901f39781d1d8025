#' Simulated against actual density
#'
#' Draws a sample's kernel density estimate as a solid black line and the true density as a dotted
#' red one. Counts and labels get bars against points, and a two-column sample gets contours.
#'
#' The range leaves out far tails, and a caption says how much. Modes that lie far apart get a panel
#' each. The estimate is reflected where the true density ends. Beside a pole the default is a
#' histogram, with the height cut off.
#'
#' @param x A sample: a vector, a factor, or a matrix of which the first two columns are shown.
#' @param density The true, normalised density or mass function, or a [sampler][variate_sampler]
#'   that knows it. `NULL` shows the sample alone.
#' @param ... Further arguments for `density`.
#' @param type `"kernel"`, `"histogram"` or `"counts"`. The default chooses from the data.
#' @param title The title. By default it names the distribution, if that can be told from the call.
#' @return A ggplot.
#' @family plots
#' @examples
#' set.seed(2020)
#' plot_density(r.myexp(1000, 4), dexp, rate = 4)
#' plot_density(r.mypois(1000, 3), dpois, lambda = 3)
#' @export
plot_density <- function(x, density = NULL, ..., type = c("auto", "kernel", "histogram", "counts"),
                         title = NULL) {
  x <- check_sample(x)
  type <- check_choice(type, "type", c("auto", "kernel", "histogram", "counts"))
  actual <- reference_function(density, "density", list(...), normalised_density)
  title <- title %||% law_title(substitute(density), density, list(...))
  if (is.matrix(x)) {
    return(plot_contours(x, if (ncol(x) == 2) actual, title))
  }
  if (!is.numeric(x) || type == "counts" || type == "auto" && looks_discrete(x, density)) {
    return(plot_counts(x, actual, title))
  }
  plot_curves(as.double(x), actual, type, title)
}

normalised_density <- function(sampler) {
  constant <- exp(log_constant_of(plan_knowing(sampler, "density")))
  function(x) dsampler(x, sampler) / constant
}

base_law_names <- c(
  dbeta = "Beta", dbinom = "Binomial", dcauchy = "Cauchy", dchisq = "Chi-squared",
  dexp = "Exponential", df = "F", dgamma = "Gamma", dgeom = "Geometric", dlnorm = "Log-normal",
  dlogis = "Logistic", dnbinom = "Negative binomial", dnorm = "Normal", dpois = "Poisson",
  dt = "Student's t", dunif = "Uniform", dweibull = "Weibull"
)

law_title <- function(code, density, args) {
  if (inherits(density, "variate_sampler")) {
    return(sampler_title(plan_of(density)))
  }
  name <- base_law_names[sub("^stats::", "", deparse(code)[1])]
  if (is.na(name)) "Distribution of the draws" else named_title(name, args)
}

named_title <- function(name, parameters) {
  values <- vapply(parameters, show_value, "")
  labels <- ifelse(nzchar(rlang::names2(parameters)), paste(names(parameters), "= "), "")
  paste0(
    name, " distribution",
    if (length(values) > 0) paste0(" (", toString(paste0(labels, values)), ")")
  )
}

sampler_title <- function(plan) {
  capital <- function(text) sub("^(.)", "\\U\\1", text, perl = TRUE)
  method <- ask(plan, "describe")$method
  if (!endsWith(method, " family")) {
    return(capital(method))
  }
  parameters <- plan$parameters[names(plan$parameters) != "ncp" | !plan$parameters %in% 0]
  named_title(
    if (plan$kind == "t") "Student's t" else capital(sub(" family$", "", method)), parameters
  )
}

looks_discrete <- function(x, density) {
  nature <- if (inherits(density, "variate_sampler")) nature_of(plan_of(density)) else "unknown"
  some <- thinned(x)
  if (nature != "unknown") {
    return(nature %in% c("integer", "atoms"))
  }
  all(some == round(some) & abs(some) < 2^52) || length(unique(some)) <= min(30, length(some) / 10)
}
