# After a late entry, the divisor in f / (1 - F) has few digits left, or none. Between its steps the
# hazard is smooth, and where it reaches zero the hazard is Inf, so no table shows the fault.

# The error in the survival function, from how far the hazard moves with its divisors' last digits.
divisor_error <- function(caller, course) {
  is_wall <- course$fate == "wall"
  if (length(course$stages) == 0 && !is_wall) {
    return(0)
  }
  # Early, where most are left, but away from any pole at the time of entry.
  time <- if (course$total > 0) table_quantile(course$stages[[1]]$plan, 0.1, TRUE, FALSE)
  time <- time %||% course$end
  # A difference from 1 is a whole number of steps. A wall may be a divisor that has underflowed.
  step <- 2^-53
  least <- if (is_wall) .Machine$double.xmin else 0
  rate <- function(shift) {
    divide <- function(e1, e2) {
      if (is.double(e2) && !is.object(e2)) {
        e2 <- e2 + shift * ifelse(e2 / step == round(e2 / step), step, least)
      }
      e1 / e2
    }
    f <- bound_function(freeze(caller$user[c("f", "args")], overlay = list(`/` = divide)))
    attempt(suppressWarnings(as.double(f(time))[1]), function(error) NA)
  }
  change <- min(abs(rate(1) / rate(0) - 1), 1)
  if (is.na(change)) 0 else change * if (is_wall) 1 else min(course$total, 1)
}
