# Atoms that come of arithmetic, where 0.1 + 0.2 is meant for 0.3. A list of masses keeps the very
# values that are drawn, each with the `slack` that rounding may have moved it by. Its plan merges
# those that differ by no more.

rounding_of <- function(x) ifelse(is.finite(x), 2 * .Machine$double.eps * abs(x), 0)

slack_of <- function(listed) listed$slack %||% rounding_of(listed$values)

# The slack of a result, of which only the relative error is known, from that of an operand.
relative_slack <- function(values, operand, slack) {
  rounding_of(values) * (1 + pmin(slack / pmax(rounding_of(operand), least_positive), 256))
}

# The view of a list of masses, whose values may repeat.
listed_view <- function(values, masses, slack, partial) {
  first <- which(!duplicated(values))
  masses <- c(rowsum(masses, match(values, values[first])))
  values <- values[first]
  sorted <- order(values)
  sorted <- sorted[masses[sorted] > 0]
  listed <- list(values = values[sorted], masses = masses[sorted], partial = partial)
  if (all(is_whole(values))) {
    plan <- discrete_plan(listed$values, listed$masses)
    return(list(plan = plan, listed = listed, partial = partial))
  }
  slack <- listed$slack <- slack[first][sorted]
  starts <- c(TRUE, diff(listed$values) > slack[-1] + slack[-length(slack)])
  atom <- cumsum(starts)
  plan <- discrete_plan(listed$values[starts], c(rowsum(listed$masses, atom)))
  plan$slack <- 2 * c(rowsum(slack, atom))
  list(plan = plan, listed = listed, partial = partial)
}

# A point within this of an atom, relative to its size, is meant for it.
atom_tolerance <- 1e-12

# The `snap` of a table. One that has `slack` is sorted.
snap_to_atoms <- function(plan, x) {
  if (is.null(plan[["slack"]])) {
    return(snap_if_counts(plan, x))
  }
  atoms <- plan$values
  below <- pmax(steps_passed(x, atoms), 1)
  above <- pmin(below + 1, length(atoms))
  nearest <- ifelse((atoms[above] - x < x - atoms[below]) %in% TRUE, above, below)
  reach <- pmax(plan$slack[nearest], atom_tolerance * abs(x))
  near <- which(is.finite(x) & abs(atoms[nearest] - x) <= reach)
  replace(x, near, atoms[nearest[near]])
}
