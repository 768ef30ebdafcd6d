#' Plot a fit
#'
#' Draws the fitted intensity with the events, and each nuisance function: a curve with its band, a
#' factor's levels with their intervals, or a surface. A smooth of three or more covariates is cut
#' at the middle of the others.
#'
#' @param x A fit from [spcrossfit()].
#' @param which What to draw. When this makes one panel, it goes into the current layout.
#' @param time Times at which to map a space-time fit, each with the events within 1% of the period
#'   from it. By default the map is the total over the period.
#' @param points Whether to draw the events.
#' @param level The confidence level of the bands.
#' @param main A title for each panel.
#' @param image,type Which images and types to map. By default all types, in the first six images.
#' @param ... Passed to [spatstat.geom::plot.im()] for the maps, such as `col` or `zlim`.
#' @return `x`, invisibly.
#' @examplesIf requireNamespace("spatstat.data", quietly = TRUE)
#' data(bei, package = "spatstat.data")
#' fit <- spcrossfit(bei ~ elev + s(grad), data = bei.extra, seed = 1)
#' plot(fit)
#' plot(fit, "nuisance", level = 0.9)
#' @export
plot.spcrossfit <- function(x, which = c("intensity", "nuisance"), time = NULL, points = TRUE,
                            level = 0.95, main = NULL, image = NULL, type = NULL, ...) {
  x <- opened(x)
  which <- match.arg(which, several.ok = TRUE)
  chosen <- views(x, image %||% utils::head(x$job$study$names, 6L), type)
  maps <- if ("intensity" %in% which) maps_of(chosen, time)
  what <- if (is.null(x$model[["model/types"]])) "Fitted intensity" else "Relative risk"
  curves <- if ("nuisance" %in% which && length(x$job$spec$smooths) > 0L) read_curves(x, level)
  panels <- length(maps) + length(curves)
  if (panels == 0L) {
    fail("This fit has no s() term, so there is no nuisance function to draw.")
  }
  titles <- c(
    if (is.null(time %||% names(chosen))) rep(what, length(maps)) else names(maps),
    vapply(curves, `[[`, "", "label")
  )
  titles <- rep_len(main %||% titles, panels)
  with_panels(panels, {
    # A single panel keeps the user's margins, so that they can draw on it afterwards.
    with_map_margins(panels > 1L, {
      draw_intensities(chosen, maps, prediction_times(x, time), points, titles, ...)
    })
    for (i in seq_along(curves)) {
      draw_curve(calendar_axis(curves[[i]], x), titles[length(maps) + i])
    }
  })
  invisible(x)
}

ink <- "#1f4e79"
band_fill <- "#c6d9ec"

with_panels <- function(count, code) {
  if (count > 1L) {
    size <- grDevices::dev.size()
    columns <- min(count, max(1L, round(sqrt(count * size[1L] / size[2L]))))
    rows <- ceiling(count / columns)
    old <- graphics::par(mfrow = c(rows, ceiling(count / rows)), mar = c(4.5, 4.6, 3, 1.1))
    on.exit(graphics::par(old))
  }
  code
}

# A map has no axes, but its colour bar needs room on the right.
with_map_margins <- function(wanted, code) {
  if (wanted) {
    old <- graphics::par(mar = c(1, 0.5, 3, 4))
    on.exit(graphics::par(old))
  }
  code
}

draw_image <- function(image, main, defaults, ...) {
  defaults <- c(defaults, list(box = FALSE, ribargs = list(las = 1, cex.axis = 0.85)))
  settings <- utils::modifyList(defaults, list(...))
  do.call(spatstat.geom::plot.im, c(list(quote(image), main = ""), settings))
  graphics::title(main)
}

draw_intensities <- function(chosen, maps, t, points, titles, ...) {
  t <- rep(t, length(chosen))
  for (i in seq_along(maps)) {
    fit <- chosen[[ceiling(i * length(chosen) / length(maps))]]
    defaults <- list(
      col = grDevices::hcl.colors(256L, "YlGnBu", rev = TRUE)[1:216],
      zlim = range(0, unlist(lapply(maps, `[[`, "v"), use.names = FALSE), finite = TRUE)
    )
    draw_image(maps[[i]], titles[i], defaults, ...)
    if (points) {
      fit$job$events$x <- inspect(fit, "drawing")[["x"]] %||% fit$job$events$x
      events <- events_used(fit)
      near <- if (is.null(t)) TRUE else abs(events$t - t[i]) <= diff(fit$job$period) / 100
      if (!is.null(fit$job[["image"]])) near <- near & events$replicate == fit$job$image - 1L
      if (!is.null(fit$job[["type"]])) {
        near <- near & events$type == match(fit$job$type, fit$job$study$entries$types) - 1L
      }
      size <- min(0.4, 12 / sqrt(length(events$x[near])))
      graphics::points(
        events$x[near], events$y[near],
        pch = 19L, cex = size, lwd = 0.5, col = "#000000b0"
      )
    }
  }
}

# A smooth of dates gets a calendar's axis. A cyclic one covers the period's first cycle.
calendar_axis <- function(curve, fit) {
  is_time <- identical(names(curve$axes), "t") && is_time_coordinate("t", fit$job)
  if (is_time && fit$job$clock$kind != "number") {
    curve$axes[[1L]] <- structure(curve$axes[[1L]], class = "Date")
  }
  curve
}

# R leaves out labels that would overlap, so crowded ones stand upright.
level_axis <- function(labels) {
  is_crowded <- max(graphics::strwidth(labels, cex = 0.8)) > 0.9
  room <- 0.8 * graphics::par("mai")[1L] / max(strwidth_inches(labels))
  graphics::axis(
    1L, seq_along(labels), labels,
    las = if (is_crowded) 2L else 1L, cex.axis = if (is_crowded) min(0.8, max(0.5, room)) else 0.8,
    gap.axis = 0, mgp = c(3, 0.7, 0)
  )
}

draw_curve <- function(curve, main) {
  if (length(curve$axes) > 1L) {
    return(draw_surface(curve, main))
  }
  axis <- curve$axes[[1L]]
  at <- if (is.factor(axis)) seq_along(axis) else axis
  graphics::plot(
    at, curve$estimate,
    type = "n", main = main, xlab = if (is.factor(axis)) "" else names(curve$axes),
    ylab = "Nuisance effect", las = 1L,
    xlim = range(at) + c(-0.5, 0.5) * is.factor(axis), xaxt = if (is.factor(axis)) "n" else "s",
    ylim = range(curve[c("estimate", "lower", "upper")], finite = TRUE)
  )
  if (is.factor(axis)) {
    level_axis(as.character(axis))
    graphics::segments(at, curve$lower, at, curve$upper, col = band_fill, lwd = 6)
    graphics::points(at, curve$estimate, pch = 16L, col = ink)
  } else {
    known <- is.finite(curve$lower + curve$upper)
    outline <- c(curve$lower[known], rev(curve$upper[known]))
    graphics::polygon(c(at[known], rev(at[known])), outline, col = band_fill, border = NA)
    graphics::lines(at, curve$estimate, col = ink, lwd = 2)
  }
}

draw_surface <- function(curve, main) {
  sizes <- lengths(curve$axes)
  middle <- as.list(ceiling(sizes[-(1:2)] / 2))
  surface <- do.call(`[`, c(list(array(curve$estimate, sizes), TRUE, TRUE), unname(middle)))
  axes <- curve$axes[1:2]
  at <- lapply(axes, as.double)
  graphics::image(
    at[[1L]], at[[2L]], surface,
    col = grDevices::hcl.colors(64L, "YlGnBu", rev = TRUE)[1:54], main = main, axes = FALSE,
    xlab = names(axes)[1L], ylab = names(axes)[2L], asp = if (identical(names(axes), c("x", "y"))) 1
  )
  for (side in 1:2) {
    labels <- levels(axes[[side]])
    graphics::axis(side, if (!is.null(labels)) seq_along(labels), labels %||% TRUE)
  }
  if (diff(range(surface, finite = TRUE)) > 0) {
    graphics::contour(at[[1L]], at[[2L]], surface, add = TRUE, col = "grey20")
  }
}
