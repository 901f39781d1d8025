#' @section Two layers:
#' The `r.my*()` functions, such as [r.myexp()], follow the lectures step for step on R's own
#' uniforms. The `sampler_*()` constructors, such as [sampler_density()], build fast
#' [samplers][variate_sampler] for real work. Both obey [set.seed()].
#'
#' @section Conditions:
#' Every error has class `variate_error` and every warning `variate_warning`. Each also has a
#' subclass for its cause, such as `variate_error_argument` or `variate_error_infinite_mass`.
#'
#' @seealso [engine_info()] for the options.
#' @keywords internal
#' @useDynLib variate, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom rlang %||%
"_PACKAGE"
