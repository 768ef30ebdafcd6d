#' Check a fit
#'
#' Four checks. The residuals' power shows how much the events cluster at each scale, and the
#' shares show which of those scales each interval rests on; both need `clusters = "auto"`. If you
#' named a family instead, the fitted K function should follow the empirical one. The smoothed
#' residuals should show no trend much wider than the clusters. The estimate should vary less
#' between splits than its standard error: fit with `repeats` above 1 to see that, and otherwise
#' the plot shows the folds.
#'
#' @param fit A fit from [spcrossfit()].
#' @param image One of a fit's images. Without it, a fit to many gives `images`, a table of their
#'   observed and expected events, and `shifts`: about how far each estimate would fall without an
#'   image's unit. A fit with `controls` has no `k`.
#' @param sigma The standard deviation of the kernel that smooths the residuals; automatic by
#'   default.
#' @param x The result of `diagnose()`.
#' @param ... Unused. Given one of spatstat's models, `diagnose()` passes everything on to
#'   spatstat's function of the same name.
#' @return A list: `k`, a data frame of `r` and the `empirical`, `fitted` and `poisson` K functions;
#'   the images `residuals` and `smoothed`, with `sigma`; `splits` and `folds`, matrices with a row
#'   of estimates for each; and `spread`, a data frame of each term's `estimate`, `se` and
#'   `split_sd`. With `clusters = "auto"` it also has `scales` and `shares`, each with a row for
#'   every band of scales. `scales` is a data frame of the band's `margin` (`"space"`, `"time"` or
#'   `"both"`), the `distance` and `duration` of one of its waves, the `observed` and `fitted`
#'   power, where independent events would give 1, and its `df`. `shares` is a matrix of the share
#'   of each coefficient's variance that clustering in the band causes.
#' @examplesIf requireNamespace("spatstat.data", quietly = TRUE)
#' data(bei, package = "spatstat.data")
#' fit <- spcrossfit(bei ~ elev + s(grad), data = bei.extra, repeats = 5, seed = 1)
#' checks <- diagnose(fit)
#' checks
#' plot(checks)
#' @export
diagnose <- function(fit, sigma = NULL, ..., image = NULL) {
  is_ours <- !missing(fit) && inherits(fit, c("spcrossfit", "spcrossfit_groups"))
  if (!is_ours && spatstat_diagnoses()) {
    call <- sys.call()
    call[[1L]] <- getExportedValue("spatstat.model", "diagnose")
    return(eval(call, parent.frame()))
  }
  reject_dots(...)
  if (!is.null(image)) {
    fit <- views(opened(fit), image)[[1L]]
    fit$job$type <- NULL
  }
  reply <- inspect(fit, "diagnose", list(sigma = sigma))
  map <- function(name) if (!is.null(reply[[name]])) fit_image(fit, reply[[name]], reply)
  k <- reply[c("r", "k_empirical", "k_fitted", "k_poisson")]
  split_sd <- if (nrow(fit$split_coef) > 1L) fit$split_sd else rep(NA_real_, length(coef(fit)))
  checks <- list(
    k = if (!is.null(k[["r"]])) list2DF(stats::setNames(k, sub("k_", "", names(k)))),
    family = fit$clusters$family,
    residuals = map("residual"), smoothed = map("smoothed"),
    sigma = reply[["sigma"]], splits = fit$split_coef, folds = fit$fold_coef,
    spread = data.frame(
      term = names(coef(fit)), estimate = coef(fit), se = as.double(fit$se),
      split_sd = as.double(split_sd), row.names = NULL
    )
  )
  scales <- under("scales", reply)
  if (length(scales) > 0L) {
    checks$scales <- list2DF(scales[names(scales) != "share"])
    checks$shares <- matrix(scales$share, nrow(checks$scales))
    colnames(checks$shares) <- names(coef(fit))
  }
  images <- under("images", reply)
  if (length(images) > 0L) {
    checks$images <- list2DF(images[names(images) != "shift"])
    checks$shifts <- matrix(images$shift, nrow(checks$images))
    dimnames(checks$shifts) <- list(images$image, names(coef(fit)))
  }
  structure(checks, class = "spcrossfit_diagnostics")
}

# Newer versions of spatstat.model have a generic of this name, so either may mask the other.
spatstat_diagnoses <- function() {
  isNamespaceLoaded("spatstat.model") && "diagnose" %in% getNamespaceExports("spatstat.model")
}

.onLoad <- function(libname, pkgname) {
  register <- function(...) {
    if (spatstat_diagnoses()) {
      method <- function(object, ...) {
        if (missing(object)) diagnose(...) else diagnose(object, ...)
      }
      registerS3method("diagnose", "spcrossfit", method, asNamespace("spatstat.model"))
    }
  }
  register()
  setHook(packageEvent("spatstat.model", "onLoad"), register)
}

#' @export
print.spcrossfit_diagnostics <- function(x, ...) {
  if (!is.null(x$scales)) {
    cat("Power of the residuals by scale, and the share of each variance:\n")
    used <- Filter(function(column) !all(is.na(column)), x$scales)
    print(cbind(used, round(x$shares, 2L)), digits = 3L, row.names = FALSE)
    cat("\n")
  }
  if (!is.null(x$images)) {
    cat("Events by image, and the standard errors by which its unit raises each estimate:\n")
    print(cbind(x$images, round(t(t(x$shifts) / x$spread$se), 2L)), digits = 4L, row.names = FALSE)
    cat("\n")
  }
  if (!is.null(x$k)) {
    cat("K function (", x$family, "):\n", sep = "")
    print(x$k[unique(ceiling(nrow(x$k) * (1:4) / 4)), ], digits = 4L, row.names = FALSE)
    cat("\n")
  }
  if (!is.null(x$smoothed)) {
    limits <- format(range(x$smoothed$v, finite = TRUE), digits = 3L, trim = TRUE)
    cat("Residuals smoothed with sigma ", format(x$sigma, digits = 3L), ": from ", sep = "")
    cat(limits[1L], " to ", limits[2L], "\n\n", sep = "")
  }
  cat("Spread between splits:\n")
  print(x$spread, digits = 4L, row.names = FALSE)
  invisible(x)
}

#' @rdname diagnose
#' @export
plot.spcrossfit_diagnostics <- function(x, ...) {
  warn_of_dots(...)
  unit <- if (nrow(x$splits) > 1L) "splits" else if (nrow(x$folds) > 1L) "folds"
  margins <- intersect(c("space", "time"), x$scales$margin)
  has_shifts <- any(is.finite(x$shifts))
  others <- sum(lengths(x[c("k", "smoothed", "images")]) > 0L, has_shifts)
  with_panels(others + length(unit) + 2L * length(margins), {
    for (margin in margins) {
      rows <- x$scales$margin == margin
      draw_scales(x$scales[rows, ], x$shares[rows, , drop = FALSE], margin)
    }
    if (!is.null(x$k)) draw_k(x$k, x$family)
    if (!is.null(x$smoothed)) with_map_margins(TRUE, draw_signed(x$smoothed, "Smoothed residuals"))
    if (!is.null(x$images)) draw_image_counts(x$images)
    if (has_shifts) {
      own <- x$shifts[!duplicated(x$images$unit), , drop = FALSE]
      draw_spread(t(x$spread$estimate - t(own)), x$spread, "fit without each unit")
    }
    if (!is.null(unit)) draw_spread(x[[unit]], x$spread, unit)
  })
  invisible(x)
}

draw_signed <- function(image, main) {
  limit <- max(abs(image$v), .Machine$double.xmin, na.rm = TRUE)
  colours <- list(col = grDevices::hcl.colors(255L, "Blue-Red 3"), zlim = c(-limit, limit))
  draw_image(image, main, colours)
}

draw_image_counts <- function(images) {
  limits <- range(0, images$expected, images$observed)
  graphics::plot(
    images$expected, images$observed,
    xlim = limits, ylim = limits, xlab = "Expected", ylab = "Observed", main = "Events by image",
    pch = 19L, col = ink
  )
  graphics::abline(0, 1, col = "grey50")
}

draw_scales <- function(scales, shares, margin) {
  if (!is.null(scales[["part"]])) {
    # A missing row lifts the pen between one image or pair of types and the next.
    rows <- unlist(lapply(split(seq_len(nrow(scales)), scales$part), c, NA))
    scales <- scales[rows, ]
    shares <- shares[rows, , drop = FALSE]
  }
  size <- scales[[if (margin == "space") "distance" else "duration"]]
  label <- paste("Length of a wave in", margin)
  # A band that the fit has emptied has no place on a logarithmic axis.
  observed <- pmax(scales$observed, 0.01)
  graphics::plot(
    size, observed,
    log = "xy", ylim = range(1, observed, scales$fitted, na.rm = TRUE), pch = 19L, xlab = label,
    ylab = "Power (independent events: 1)", main = "Clustering by scale"
  )
  graphics::lines(size, scales$fitted, col = ink, lwd = 2)
  graphics::abline(h = 1, lty = 3L, col = "grey50")
  graphics::legend(
    "topleft", c("Observed", "Fitted"),
    pch = c(19L, NA), lwd = c(NA, 2), col = c("black", ink), bty = "n"
  )

  targets <- setdiff(colnames(shares), "(Intercept)")
  shown <- utils::head(if (length(targets) > 0L) targets else colnames(shares), 6L)
  percent <- 100 * shares[, shown, drop = FALSE]
  style <- list(col = grDevices::palette.colors(7L)[-5L], pch = c(19L, 17L, 15L, 1L, 2L, 0L))
  graphics::matplot(
    size, percent,
    type = "b", log = "x", lty = 1L, col = style$col, pch = style$pch, las = 1L,
    ylim = c(0, 1.2 * max(percent, 10, na.rm = TRUE)), xlab = label,
    ylab = "Share of the variance (%)",
    main = "What the intervals rest on"
  )
  do.call(graphics::legend, c(list("topleft", legend = shown, bty = "n"), style))
}

draw_k <- function(k, family) {
  style <- list(col = c("black", ink, "grey50"), lty = 1:3, lwd = c(1.5, 2, 1.5))
  graphics::matplot(
    k$r, k[-1L],
    type = "l", col = style$col, lty = style$lty, lwd = style$lwd, xlab = "r", ylab = "K(r)",
    main = "K function"
  )
  labels <- c("Empirical", paste0("Fitted (", family, ")"), "Poisson")
  do.call(graphics::legend, c(list("topleft", legend = labels, bty = "n"), style))
}

draw_spread <- function(estimates, spread, unit) {
  z <- scale(estimates, spread$estimate, spread$se)
  graphics::plot(
    col(z), z,
    xlim = c(0.5, ncol(z) + 0.5), ylim = range(-1.1, 1.1, z, finite = TRUE), xaxt = "n", las = 1L,
    xlab = "", ylab = "Standard errors from the estimate", main = paste("Estimates of the", unit),
    col = ink
  )
  graphics::axis(1L, seq_len(ncol(z)), spread$term)
  graphics::abline(h = -1:1, lty = c(3L, 1L, 3L), col = "grey50")
}

#' The fitted pair correlation and K functions
#'
#' Methods for the generics of spatstat.model. With `clusters = "auto"` these describe the
#' clusters, while the intervals rest on the scales that [diagnose()] shows.
#'
#' @param model A fit from [spcrossfit()].
#' @param ... Unused.
#' @return A function of distance `r`, and for a space-time fit also of the time `lag`.
#' @examplesIf requireNamespace("spatstat.model", quietly = TRUE)
#' data(bei, package = "spatstat.data")
#' fit <- spcrossfit(bei ~ elev + s(grad), data = bei.extra, seed = 1)
#' spatstat.model::pcfmodel(fit)(c(10, 50))
#' spatstat.model::Kmodel(fit)(c(10, 50))
#' @exportS3Method spatstat.model::pcfmodel
pcfmodel.spcrossfit <- function(model, ...) { # nolint: object_name_linter.
  check_format(model)
  correlation_function(under("model/clusters", model$model), "g")
}

#' @rdname pcfmodel.spcrossfit
#' @exportS3Method spatstat.model::Kmodel
Kmodel.spcrossfit <- function(model, ...) { # nolint: object_name_linter.
  check_format(model)
  correlation_function(under("model/clusters", model$model), "K")
}

correlation_function <- function(clusters, which) {
  clusters <- prefixed("clusters", clusters)
  force(which)
  function(r, lag = NULL) {
    size <- if (length(r) == 0L) 0L else max(length(r), length(lag))
    at <- lapply(Filter(Negate(is.null), list(r = r, lag = lag)), function(v) {
      rep_len(as.double(v), size)
    })
    call_core("pair_correlation", c(clusters, at))[[which]]
  }
}
