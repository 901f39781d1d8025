#' Monte Carlo estimates
#'
#' The result of [mc_integrate()] or [mc_importance()] is a list with `estimate` and `se`, one of
#' each for every column of `h`, and `n`. Importance sampling adds `ess` and `pareto_k`. Intervals
#' use the normal approximation. [plot()][plot.variate_sampler] shows the convergence.
#'
#' @param x,object An estimate.
#' @param parm The names or numbers of the columns wanted; all by default.
#' @param level The confidence level.
#' @param row.names,optional,... Ignored.
#' @return `confint()` gives a matrix of lower and upper limits. `as.data.frame()` gives one row for
#'   each expectation.
#' @examples
#' fit <- mc_integrate(function(x) cbind(first = x, second = x^2), sampler_uniform(), 1e4)
#' confint(fit, level = 0.99)
#' as.data.frame(fit)
#' @name variate_estimate
NULL

# `stuck` marks the columns in which the draws showed no variation.
new_estimate <- function(method, estimator, run, stuck, extras = list()) {
  result <- run$path[[length(run$path)]]
  if (any(stuck)) {
    result$se[stuck] <- 3 / result$n / stats::qnorm(0.975) * pmax(abs(result$estimate[stuck]), 1)
    warn_variate(
      "no_variation", "All ", show_number(result$n), " draws gave the same value",
      if (length(stuck) > 1) paste(" in column", toString(which(stuck), width = 40)),
      ", so a rare event may have been missed; its probability could be up to ",
      show_number(min(3 / result$n, 1), 2),
      ". Raise `n`, or use mc_importance() with a proposal that reaches it."
    )
  }
  names(result$estimate) <- names(result$se) <- estimator$labels
  run$path[[length(run$path)]] <- result
  structure(c(result, extras, list(method = method, path = run$path)), class = "variate_estimate")
}

estimate_terms <- function(x) {
  size <- length(x$estimate)
  labels <- names(x$estimate) %||% character(size)
  make.unique(ifelse(nzchar(labels), labels, if (size == 1) "h" else paste0("h", seq_len(size))))
}

rule_level <- number_rule("between 0 and 1, exclusive", 1e-15, 1 - 1e-15)

#' @rdname variate_estimate
#' @importFrom stats confint
#' @export
confint.variate_estimate <- function(object, parm, level = 0.95, ...) {
  level <- check_number(level, "level", rule_level)
  tails <- (1 + c(-1, 1) * level) / 2
  limits <- object$estimate + outer(object$se, stats::qnorm(tails))
  dimnames(limits) <- list(estimate_terms(object), paste(signif(100 * tails, 6), "%"))
  if (missing(parm)) {
    return(limits)
  }
  if (!is.atomic(parm) || !all(parm %in% c(rownames(limits), seq_len(nrow(limits))))) {
    abort_argument("parm", "names or numbers of the estimates", show_value(parm))
  }
  limits[parm, , drop = FALSE]
}

#' @rdname variate_estimate
#' @export
as.data.frame.variate_estimate <- function(x, row.names = NULL, optional = FALSE, ...,
                                           level = 0.95) {
  limits <- unname(confint(x, level = level))
  columns <- list(
    term = estimate_terms(x), estimate = unname(x$estimate), se = unname(x$se),
    lower = limits[, 1], upper = limits[, 2]
  )
  data.frame(c(columns, x[intersect(c("n", "ess", "pareto_k"), names(x))]))
}

#' @rdname variate_estimate
#' @export
print.variate_estimate <- function(x, ...) {
  draws <- format(x$n, big.mark = ",", scientific = FALSE)
  cat("<variate_estimate> ", x$method, ", ", draws, " draws, with 95% intervals\n", sep = "")
  print(as.data.frame(x)[1:5], row.names = FALSE, digits = 5)
  if (!is.null(x$ess)) {
    cat(
      "Effective sample size ", show_number(x$ess, 4), ", Pareto k ", show_number(x$pareto_k, 2),
      "\n", sep = ""
    )
  }
  invisible(x)
}
