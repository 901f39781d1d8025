#' Restrict a law to a set
#'
#' Draws from `sampler` and keeps the draws that satisfy `keep`. The time for a draw is inversely
#' proportional to the mass of the set, so for an interval prefer [sampler_truncated()].
#'
#' @param sampler Any [sampler][variate_sampler] whose draws share one law.
#' @param keep A function that gives `TRUE` or `FALSE` for each draw. In several dimensions it takes
#'   a matrix with one row for each point, or else a single point.
#' @inheritParams sampler_reject
#' @return A [sampler][variate_sampler]. Its [summary()][variate_sampler] estimates `acceptance`
#'   from a million trial draws, or 50,000 if `keep` takes one point at a time.
#' @examples
#' disk <- sampler_restricted(sampler_mvnormal(c(0, 0), diag(2)), function(x) rowSums(x^2) <= 1)
#' disk(3)
#' summary(disk)$acceptance
#' @export
sampler_restricted <- function(sampler, keep, max_proposals = NULL) {
  proposal <- plain_plan_of(sampler)
  caller <- batch_caller(user_function(keep, "keep"))
  is_kept(caller, trial_draws(proposal, 256))
  new_sampler(new_plan(
    "restricted",
    user = settled(caller), proposal = proposal, max_proposals = check_max_proposals(max_proposals)
  ))
}

rule_logical <- number_rule("TRUE or FALSE", 0, 1, whole = TRUE)

is_kept <- function(caller, x) {
  kept <- caller$call(x)
  invalid <- cpp_first_invalid(kept, rule_logical)
  if (invalid > 0) {
    abort_variate(
      "bad_return", "`keep` must give TRUE or FALSE, but at x = ",
      show_number(one_point(x, invalid)), " it gave ", show_number(kept[invalid]), "."
    )
  }
  kept
}

run_restricted <- function(plan, n, seed, observer = function() NULL) {
  caller <- batch_caller(plan$user)
  rule <- list(
    propose = proposer(plan), weigh = function(x) list(target = is_kept(caller, x)), slack = 0,
    max_proposals = proposal_limit(plan)
  )
  reliably(list(caller), function() cpp_reject(c(rule, observe = observer()), n, seed))$draws
}

restricted_law <- list(
  describe = function(plan) {
    caller <- batch_caller(plan$user)
    batch_rate <- function(batch) mean(is_kept(caller, draw_plan(plan$proposal, 1e4)))
    rates <- with_private_seed(vapply(seq_len(if (plan$user$vectorised) 100 else 5), batch_rate, 0))
    list(method = "restriction to a set", M = 1 / mean(rates), acceptance = mean(rates))
  },
  support = function(plan) support_of(plan$proposal),
  nature = function(plan) nature_of(plan$proposal),
  columns = function(plan) columns_of(plan$proposal),
  draw = run_restricted
)
