#' The engine behind samplers
#'
#' Reports how samplers will draw on this machine under the current options. Neither option can
#' change a draw.
#'
#' @section Options:
#' * `variate.threads`: the most threads that one call may use, from 1 to 256. The default is 2, or
#'   1 on a single core. A call starts one thread for each 131,072 draws, up to that number.
#' * `variate.simd`: `"auto"`, the default, takes the widest instruction set in `available`. Name
#'   `"scalar"`, `"avx2"` or `"avx512"` to force one. Windows and CPUs other than x86-64 have
#'   `"scalar"` only.
#'
#' @return A list: `simd`, the instruction set in use; `available`, those that this machine can run;
#'   `threads`; and the `generator`, its number of `lanes` and the draws in each separately keyed
#'   `block`.
#' @examples
#' engine_info()
#' @export
engine_info <- function() cpp_engine_info()
