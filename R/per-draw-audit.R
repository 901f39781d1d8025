# Looks for evidence that the quick search of `per_draw` has missed something.

# How many times finer the second search is. Point by point, that would take too long.
audit_fineness <- function(plan) if (plan$elementwise == "no") 16 else 64

# Gives the plan, with all its rows searched again if that proves to be needed.
audit_search <- function(plan, caller, keeper) {
  if (isTRUE(plan$user[["unimodal"]])) {
    return(plan)
  }
  count <- min(4 + length(plan$rows) %/% 500, 64)
  rows <- setdiff(telling_rows(plan, count, short_rows(plan, count %/% 2)), keeper$rows)
  if (length(rows) == 0) {
    return(plan)
  }
  finest <- audit_fineness(plan)
  fine <- integrate_rows(plan, caller$call, rows, finest)
  missed <- missed_shares(plan, caller$call, rows, fine)
  if (max(missed) == 0) {
    return(plan)
  }
  for (fineness in unique(c(16, finest))) {
    plan$fineness <- fineness
    plan$found <- settle_all_rows(plan, caller, keeper)
    if (max(missed_shares(plan, caller$call, rows, fine)) == 0) break
  }
  naming_row(plan, rows[which.max(missed)], warn_variate(
    "search", "The usual search missed a narrow feature of `", plan$user$name, "`, worth ",
    show_number(max(missed), 2), " of the mass. All rows were then searched ", plan$fineness,
    " times as finely, but narrower ones may still be left out. Make its place a column of ",
    "`per_draw`, or give ", if (plan$form == "hazard") "`cumulative`." else "a `hint`."
  ))
  plan
}

# Where many rows have the same mass, as those of a normalised density do, these fall short of it.
short_rows <- function(plan, count) {
  masses <- replace(plan$found$log_mass, plan$found$size == 0, NA)
  if (plan$form == "hazard") {
    return(utils::head(which(masses == -Inf), count))
  }
  usual <- stats::quantile(masses, 0.9, names = FALSE, na.rm = TRUE, type = 1)
  is_shared <- sum(abs(masses - usual) < 1e-6, na.rm = TRUE) > max(1, length(masses) / 20)
  short <- if (is_shared) which(masses < usual - 1e-6) else integer()
  utils::head(short[order(masses[short])], count)
}

# For each row, the share of its mass by which the finer search differs, or 0 if errors explain it.
missed_shares <- function(plan, call, rows, fine) {
  vapply(seq_along(rows), FUN.VALUE = 0, function(k) {
    row <- rows[k]
    if (fine$size[k] == 0 || plan$found$size[row] == 0) {
      return(0)
    }
    share <- if (plan$form == "hazard") {
      edges <- matrix(fine$edges[3 * fine$start[k] + seq_len(3 * fine$size[k])], 3)
      level <- look_up_rows(plan, call, edges[1, ], rep(row, ncol(edges)), FALSE)
      max(abs(exp(-level) - exp(-edges[2, ])))
    } else {
      -expm1(-abs(plan$found$log_mass[row] - fine$log_mass[k]))
    }
    if (share > 4 * (plan$tol + fine$error[k] + plan$found$error[row])) share else 0
  })
}

# A formula that overflows drops to zero just as one whose support ends. The table of a single law
# tells the two apart, so it is asked about the rows that drop furthest out.
check_abrupt_rows <- function(plan, keeper) {
  drops <- replace(plan$found$abrupt, keeper$rows, NA)
  if (plan$user$is_log || is_from_stats(plan$user)) drops <- numeric()
  for (row in unique(c(which.max(drops), which.min(drops)))) {
    withCallingHandlers(
      tryCatch(suppressMessages(plan_of_row(plan, row)), variate_error = function(e) {
        if (inherits(e, "variate_error_overflow")) stop(e)
      }),
      variate_warning = function(w) {
        if (!inherits(w, "variate_warning_overflow")) invokeRestart("muffleWarning")
      }
    )
  }
}
