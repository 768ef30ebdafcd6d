new_groups <- function(reply, shared, models) {
  table <- list2DF(under("table", reply)[c(
    "group", "term", "events", "estimate", "se", "df", "lower", "upper", "p", "p_holm", "p_fdr",
    "clusters", "error"
  )])
  table[] <- lapply(table, function(column) replace(column, column %in% c("", NaN), NA))
  entries <- under("fits", reply)
  group <- as.integer(sub("/.*", "", names(entries)))
  names(entries) <- sub("^\\d+/", "", names(entries))
  fits <- lapply(split(entries, group), function(fit) {
    if (is.null(fit[["error"]])) read_results(fit, models) else fit["error"]
  })
  names(fits) <- shared$job$groups
  warn(setdiff(reply[["warnings"]], shared$job$warnings))
  # The groups share one copy of the data, also when saved.
  structure(table, fits = fits, shared = shared, class = c("spcrossfit_groups", "data.frame"))
}

#' Many patterns at once
#'
#' With `by`, [spcrossfit()] prepares the covariates once, fits the groups in parallel, and returns
#' a data frame with a row for each group and term. `group_fit()` takes out one group's whole fit,
#' and `plot()` draws a forest plot.
#'
#' The columns are `group`, `term`, `events`, `estimate`, `se`, `df`, the 95% interval `lower` and
#' `upper`, `p`, its adjustments `p_holm` and `p_fdr` (Benjamini and Hochberg), `clusters`, and
#' `error`, which gives the reason when a group could not be fitted.
#'
#' @param x The result of [spcrossfit()] with `by`.
#' @param group The name of a group.
#' @param terms The terms to draw, a panel for each; by default all but the intercept.
#' @param ... Unused.
#' @return `group_fit()` returns a fit like that of [spcrossfit()] on the group alone. `plot()`
#'   fills the points whose `p_fdr` is below 0.05, and returns `x` invisibly.
#' @examples
#' elev <- simulate_field(c(0, 0, 1, 1), scale = 0.1, resolution = 32, seed = 1)
#' trees <- do.call(rbind, lapply(1:4, function(i) {
#'   pattern <- simulate_pattern(300 * exp(0.2 * (i - 2) * elev), seed = i)
#'   data.frame(x = pattern$x, y = pattern$y, species = letters[i])
#' }))
#' fits <- spcrossfit(trees ~ elev + s(x), window = c(0, 0, 1, 1), by = "species", seed = 1)
#' fits
#' plot(fits)
#' summary(group_fit(fits, "d"))
#' @export
group_fit <- function(x, group) {
  fits <- attr(x, "fits")
  shared <- attr(x, "shared")
  if (is.null(fits)) {
    fail("`x` must be the result of spcrossfit() with `by`, with all its columns.")
  }
  check_version(shared$format)
  index <- match(as.character(group), names(fits))
  if (length(index) != 1L || is.na(index)) {
    fail("`group` must be one of ", quoted(names(fits)), ".")
  }
  if (!is.null(fits[[index]][["error"]])) {
    fail("The group ", quoted(group), " could not be fitted: ", fits[[index]][["error"]])
  }
  shared$job <- keep_events(shared$job, shared$job$events$group == index - 1L)
  shared$job$events$group <- NULL
  shared$job$groups <- NULL
  shared$group <- names(fits)[index]
  new_fit(fits[[index]], shared)
}

#' @rdname group_fit
#' @export
plot.spcrossfit_groups <- function(x, terms = NULL, ...) {
  warn_of_dots(...)
  fitted <- x[is.finite(x$estimate), ]
  if (nrow(fitted) == 0L) {
    fail("No group was fitted, so there is nothing to draw.")
  }
  known <- unique(fitted$term)
  terms <- terms %||% if (length(known) > 1L) setdiff(known, "(Intercept)") else known
  if (!all(terms %in% known)) {
    fail("`terms` must be among ", quoted(known), ".")
  }
  with_panels(length(terms), for (term in terms) draw_forest(fitted[fitted$term == term, ], term))
  invisible(x)
}

draw_forest <- function(rows, term) {
  rows <- rows[order(rows$estimate), ]
  at <- seq_len(nrow(rows))
  size <- min(0.9, 0.75 * graphics::par("fin")[2L] / graphics::par("csi") / nrow(rows))
  labels <- max(graphics::strwidth(rows$group, "inches", cex = size))
  margins <- replace(graphics::par("mai"), 2L, min(labels + 0.3, graphics::par("fin")[1L] / 2))
  old <- graphics::par(mai = margins)
  on.exit(graphics::par(old))
  graphics::plot(
    rows$estimate, at,
    type = "n", xlim = range(0, rows$lower, rows$upper, finite = TRUE), yaxt = "n", ylab = "",
    ylim = range(at) + c(-0.5, 0.5), xlab = "Estimate and 95% interval", main = term
  )
  graphics::axis(2L, at, rows$group, las = 1L, cex.axis = size, tick = FALSE, line = -0.5)
  graphics::abline(v = 0, col = "grey50", lty = 2L)
  graphics::segments(rows$lower, at, rows$upper, at, col = ink)
  fill <- ifelse(rows$p_fdr < 0.05, ink, "white")
  graphics::points(rows$estimate, at, pch = 21L, col = ink, bg = fill, cex = max(size, 0.4))
}
