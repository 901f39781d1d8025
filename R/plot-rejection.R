#' Accept-reject, drawn
#'
#' `plot_rejection()` shows the target \eqn{f}, the envelope \eqn{Mg}, and proposals at heights
#' \eqn{uMg(x)}. Those under the target are kept. `plot_trials()` compares the number of trials for
#' each draw with the geometric law.
#'
#' @param sampler A sampler from [sampler_reject()]; univariate for `plot_rejection()`.
#'   `plot_trials()` also takes one from [sampler_restricted()].
#' @param n The number of draws to run to. `plot_rejection()` shows at most the first 5,000
#'   proposals.
#' @param at Proposals to mark with their chance of acceptance.
#' @param title The title.
#' @return A ggplot.
#' @family plots
#' @examples
#' s <- sampler_reject(function(x) dbeta(x, 2, 5), sampler_uniform(), M = 2.4576)
#' plot_rejection(s, at = c(0.25, 0.5, 0.9))
#' plot_trials(s)
#' @export
plot_rejection <- function(sampler, n = 200, at = NULL, title = "Accept-reject") {
  plan <- rejection_plan_of(sampler, "reject")
  if (columns_of(plan) > 0 || !is.numeric(support_of(plan))) {
    abort_argument("sampler", "a univariate sampler of numbers", "another one")
  }
  if (!is.null(at)) at <- check_numbers(at, "at", rule_finite)
  trace <- utils::head(rejection_trace(sampler, check_plot_count(n, 0, 1e5)), 5000)
  # Heights are shown as given, unless they are beyond the range of doubles.
  shift <- if (abs(plan$log_M) > 600) plan$log_M else 0
  values <- target_in_box(plan, batch_caller(plan$user))
  target <- function(x) exp(convert_density(values(x), plan$user$is_log, TRUE) - shift)
  envelope <- function(x) exp(plan$log_M - shift + ask(plan$proposal, "density", x, TRUE))

  proposals <- trial_draws(plan$proposal, 4000)
  body <- if (knows(plan, "quantile")) ask(plan, "quantile", c(0.005, 0.995), TRUE, FALSE)
  ends <- range(stats::quantile(proposals, c(0.05, 0.95)), body, at)
  ends <- range(at, proposals[abs(proposals - mean(ends)) <= 0.6 * diff(ends)], body)
  discrete <- nature_of(plan) != "continuous"
  grid <- if (discrete) {
    sort(unique(proposals[proposals >= ends[1] & proposals <= ends[2]]))
  } else {
    ends[1] + stats::ppoints(1000) * diff(ends)
  }
  labels <- c("Target f", "Envelope M g")
  lines <- rbind(
    series_frame(grid, target(grid), labels[1]), series_frame(grid, envelope(grid), labels[2])
  )
  new_plot(title, "x", "Density") +
    proposal_points(trace[trace$x >= ends[1] & trace$x <= ends[2], ], envelope) +
    series_lines(lines) + line_scales(labels, c("solid", "dashed")) +
    if (!is.null(at)) marked_proposals(at, target(at), envelope(at))
}

proposal_points <- function(trace, envelope) {
  if (nrow(trace) == 0) {
    return(reach_height(0))
  }
  trace$y <- trace$u * envelope(trace$x)
  trace$outcome <- ifelse(trace$accepted, "Kept", "Rejected")
  colours <- c(Kept = colour_accent, Rejected = "grey55")
  # The colour scale belongs to the lines, so each outcome is a layer with a fixed colour.
  layers <- lapply(split(trace, trace$outcome), function(part) {
    ggplot2::geom_point(
      map_columns(x = "x", y = "y", shape = "outcome"), part, colour = colours[[part$outcome[1]]],
      size = 1.3
    )
  })
  list(
    unname(layers),
    ggplot2::scale_shape_manual(
      NULL,
      values = c(Kept = 16, Rejected = 4), limits = names(colours),
      guide = ggplot2::guide_legend(override.aes = list(colour = colours))
    )
  )
}

marked_proposals <- function(at, target, envelope) {
  marks <- data.frame(
    x = at, floor = 0, target = target, envelope = envelope, chance = target / envelope
  )
  marks$label <- formatC(marks$chance, digits = 4, format = "f")
  list(
    ggplot2::geom_segment(
      map_columns(x = "x", xend = "x", y = "floor", yend = "envelope"), marks, linewidth = 0.4
    ),
    ggplot2::geom_segment(
      map_columns(x = "x", xend = "x", y = "floor", yend = "target"), marks, linewidth = 2
    ),
    ggplot2::geom_label(
      map_columns(x = "x", y = "envelope", label = "label"), marks, vjust = -0.2, size = 3.2
    ),
    reach_height(1.12 * max(envelope))
  )
}

#' @rdname plot_rejection
#' @export
plot_trials <- function(sampler, n = 2000, title = "Trials for each draw") {
  trace <- rejection_trace(sampler, check_plot_count(n, 2, 1e6))
  acceptance <- summary(sampler)$acceptance
  plot_counts(
    diff(c(0, which(trace$accepted))), function(k) stats::dgeom(k - 1, acceptance), title,
    labels = c("Simulated", paste("Geometric with mean", signif(1 / acceptance, 4))),
    axis = "Trials"
  )
}
