#' Draw an answer
#'
#' @param x A result of [dose_response()], [what_if()], [confounding()] or [placebo()].
#' @param ... For a scenario, passed to [spatstat.geom::plot.im()]. Otherwise passed to [plot()],
#'   such as `xlab` or `ylim`.
#' @return `x`, invisibly.
#' @name plot-answers
#' @export
plot.spcrossfit_dose_response <- function(x, ...) {
  keys <- as.data.frame(x)[seq_len(match("value", names(x)) - 1L)]
  shown <- Map(function(v, name) paste(name, "=", format(v, trim = TRUE)), keys, names(keys))
  titles <- if (length(keys) > 0L) do.call(paste, c(unname(shown), sep = ", ")) else "Dose response"
  curves <- split(as.data.frame(x), factor(titles, unique(titles)))
  limits <- range(x$band_lower, x$band_upper, 1, finite = TRUE)
  with_panels(length(curves), for (title in names(curves)) {
    draw_dose(curves[[title]], attr(x, "about"), title, limits, ...)
  })
  invisible(x)
}

# A new panel with no data yet. The user's settings replace the defaults.
empty_panel <- function(defaults, ...) {
  settings <- utils::modifyList(c(defaults, list(type = "n", las = 1L)), list(...))
  do.call(graphics::plot, c(list(settings$xlim, settings$ylim), settings))
}

draw_dose <- function(curve, about, title, limits, ...) {
  curve <- curve[is.finite(log(curve$ratio)), ]
  is_level <- is.character(curve$value)
  at <- if (is_level) seq_along(curve$value) else curve$value
  floor <- limits[1L] / (limits[2L] / limits[1L])^0.2
  empty_panel(list(
    xlim = range(at) + c(-0.5, 0.5) * is_level, ylim = c(floor, limits[2L]), log = "y",
    main = title, xlab = if (is_level) "" else about$target,
    ylab = paste("Rate ratio, against", format(about$reference)),
    xaxt = if (is_level) "n" else "s", yaxt = "n"
  ), ...)
  ticks <- graphics::axTicks(2L)
  labels <- formatC(ticks, format = "g")
  graphics::axis(2L, ticks, labels, las = 1L, cex.axis = 0.8, mgp = c(3, 0.7, 0))
  graphics::abline(h = 1, col = "grey60")
  bottom <- 10^graphics::par("usr")[3L]
  bars <- bottom * (limits[1L] / floor)^(curve$events / max(1, curve$events))
  graphics::segments(at, bottom, at, bars, col = "grey55", lwd = 2 + 8 * is_level, lend = 1L)
  if (is_level || nrow(curve) < 6L) {
    graphics::segments(at, curve$band_lower, at, curve$band_upper, col = band_fill, lwd = 8)
    graphics::segments(at, curve$lower, at, curve$upper, col = ink, lwd = 2)
    graphics::points(at, curve$ratio, pch = 16L, col = ink)
    if (is_level) level_axis(curve$value)
  } else {
    fill <- function(low, high, col) {
      graphics::polygon(c(at, rev(at)), c(low, rev(high)), NULL, 0, NA, col)
    }
    fill(curve$band_lower, curve$band_upper, "#1f4e7922")
    fill(curve$lower, curve$upper, "#1f4e7933")
    graphics::lines(at, curve$ratio, col = ink, lwd = 2)
  }
  graphics::mtext("Dark: each value. Light: all at once. Bars: events.", line = 0.1, cex = 0.7)
}

# Estimates with their intervals, one above another.
draw_intervals <- function(labels, estimate, lower, upper, defaults, ...) {
  at <- rev(seq_along(labels))
  old <- graphics::par(mai = replace(graphics::par("mai"), 2L, 0.3 + max(strwidth_inches(labels))))
  on.exit(graphics::par(old))
  limits <- list(xlim = range(0, lower, upper, finite = TRUE), ylim = range(at) + c(-0.6, 0.6))
  empty_panel(c(limits, defaults, list(ylab = "", yaxt = "n")), ...)
  graphics::axis(2L, at, labels, las = 1L, tick = FALSE, gap.axis = 0.1)
  graphics::abline(v = 0, col = "grey60")
  graphics::segments(lower, at, upper, at, col = ink, lwd = 2)
  graphics::points(estimate, at, pch = 16L, col = ink)
}

strwidth_inches <- function(text) {
  graphics::strwidth(text, "inches")
}

#' @rdname plot-answers
#' @export
plot.spcrossfit_what_if <- function(x, ...) {
  maps <- utils::head(attr(x, "maps"), 5L)
  keys <- as.data.frame(x)[seq_len(match("expected", names(x)) - 1L)]
  labels <- if (length(keys) > 0L) do.call(paste, c(unname(keys), sep = ": ")) else "All"
  with_panels(length(maps) + 1L, {
    with_map_margins(TRUE, for (title in names(maps)) {
      neutral <- attr(maps[[title]], "neutral")
      reach <- max(abs(maps[[title]]$v - neutral), 1e-12, na.rm = TRUE)
      colours <- grDevices::hcl.colors(255L, "Blue-Red 3")
      draw_image(maps[[title]], title, list(col = colours, zlim = neutral + c(-1, 1) * reach), ...)
    })
    draw_intervals(
      labels, x$difference, x$difference_lower, x$difference_upper,
      list(main = "The scenario's total", xlab = "Change in expected events")
    )
  })
  invisible(x)
}

#' @rdname plot-answers
#' @export
plot.spcrossfit_confounding <- function(x, ...) {
  terms <- utils::head(unique(x$robustness$term), 4L)
  with_panels(length(terms) + sum(terms %in% x$scales$term), for (term in terms) {
    own <- x$scales[x$scales$term == term, ]
    if (nrow(own) > 0L) {
      draw_intervals(
        own$scale, own$estimate, own$lower, own$upper,
        list(main = paste(term, "by scale"), xlab = "Estimate"), ...
      )
    }
    draw_robustness(x$robustness[x$robustness$term == term, ], ...)
  })
  invisible(x)
}

# The first two rows are the unmeasured factors. Along each one's curve the bias is the same.
draw_robustness <- function(rows, ...) {
  top <- max(rows$sigma, 0.1)
  empty_panel(list(
    xlim = c(0, 100), ylim = c(0, 1.6 * top), main = paste("To explain away", rows$term[1L]),
    xlab = "Share of the target that a factor explains (%)",
    ylab = "Its effect on the log rate (SD)"
  ), ...)
  r2 <- seq(0.02, 0.999, length.out = 200L)^2
  odds <- function(share) sqrt(share / (1 - share))
  for (k in which(rows$r2[1:2] > 0 & rows$r2[1:2] < 1)) {
    graphics::lines(
      100 * r2, rows$sigma[k] * odds(rows$r2[k]) / odds(r2), lty = k, col = ink, lwd = 2
    )
  }
  graphics::abline(h = rows$sigma[1L], col = "grey50", lty = 3L)
  measured <- rows[-(1:2), ]
  graphics::points(100 * measured$r2, measured$sigma, pch = 16L, col = "#d55e00")
  if (nrow(measured) > 0L) {
    graphics::text(100 * measured$r2, measured$sigma, measured$factor, pos = 4L, cex = 0.8)
  }
  graphics::legend(
    "topright", c("Estimate reaches 0", "Interval reaches 0", "Most that clustering allows"),
    lty = 1:3, col = c(ink, ink, "grey50"), bty = "n", cex = 0.8
  )
}

#' @rdname plot-answers
#' @export
plot.spcrossfit_placebo <- function(x, ...) {
  draws <- attr(x, "draws")
  shown <- utils::head(which(x$n > 0), 9L)
  with_panels(length(shown), for (k in shown) {
    edges <- 0:20 / 20
    counts <- graphics::hist(draws$p[draws$term == x$term[k]], edges, plot = FALSE)$counts
    empty_panel(list(
      xlim = c(0, 1), ylim = c(0, 1.25 * max(counts)), main = paste("Placebos like", x$term[k]),
      xlab = "p-value", ylab = "Placebos"
    ), ...)
    graphics::rect(edges[-21L], 0, edges[-1L], counts, col = band_fill, border = "white")
    graphics::abline(h = x$n[k] / 20, lty = 2L)
    graphics::abline(v = x$model_p[k], col = "#d55e00", lwd = 2)
    graphics::legend(
      "topright", c("If the tests hold", "The real map"),
      lty = 2:1, col = c("black", "#d55e00"), bty = "n", cex = 0.8
    )
  })
  invisible(x)
}
