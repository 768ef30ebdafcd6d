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
diagnose <- function(fit, sigma = NULL, ...) {
  is_ours <- !missing(fit) && inherits(fit, c("spcrossfit", "spcrossfit_groups"))
  if (!is_ours && spatstat_diagnoses()) {
    call <- sys.call()
    call[[1L]] <- getExportedValue("spatstat.model", "diagnose")
    return(eval(call, parent.frame()))
  }
  reject_dots(...)
  reply <- inspect(fit, "diagnose", list(sigma = sigma))
  k <- reply[c("r", "k_empirical", "k_fitted", "k_poisson")]
  split_sd <- if (nrow(fit$split_coef) > 1L) fit$split_sd else rep(NA_real_, length(coef(fit)))
  checks <- list(
    k = list2DF(stats::setNames(k, c("r", "empirical", "fitted", "poisson"))),
    family = fit$clusters$family,
    residuals = fit_image(fit, reply[["residual"]], reply),
    smoothed = fit_image(fit, reply[["smoothed"]], reply),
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
  cat("K function (", x$family, "):\n", sep = "")
  print(x$k[unique(ceiling(nrow(x$k) * (1:4) / 4)), ], digits = 4L, row.names = FALSE)
  limits <- format(range(x$smoothed$v, finite = TRUE), digits = 3L, trim = TRUE)
  cat("\nResiduals smoothed with sigma ", format(x$sigma, digits = 3L), ": from ", sep = "")
  cat(limits[1L], " to ", limits[2L], "\n\nSpread between splits:\n", sep = "")
  print(x$spread, digits = 4L, row.names = FALSE)
  invisible(x)
}

#' @rdname diagnose
#' @export
plot.spcrossfit_diagnostics <- function(x, ...) {
  warn_of_dots(...)
  unit <- if (nrow(x$splits) > 1L) "splits" else if (nrow(x$folds) > 1L) "folds"
  margins <- intersect(c("space", "time"), x$scales$margin)
  with_panels(2L + length(unit) + 2L * length(margins), {
    for (margin in margins) {
      rows <- x$scales$margin == margin
      draw_scales(x$scales[rows, ], x$shares[rows, , drop = FALSE], margin)
    }
    draw_k(x$k, x$family)
    limit <- max(abs(x$smoothed$v), .Machine$double.xmin, na.rm = TRUE)
    colours <- list(col = grDevices::hcl.colors(255L, "Blue-Red 3"), zlim = c(-limit, limit))
    with_map_margins(TRUE, draw_image(x$smoothed, "Smoothed residuals", colours))
    if (!is.null(unit)) draw_spread(x[[unit]], x$spread, unit)
  })
  invisible(x)
}

draw_scales <- function(scales, shares, margin) {
  size <- scales[[if (margin == "space") "distance" else "duration"]]
  label <- paste("Length of a wave in", margin)
  # A band that the fit has emptied has no place on a logarithmic axis.
  observed <- pmax(scales$observed, 0.01)
  graphics::plot(
    size, observed,
    log = "xy", ylim = range(1, observed, scales$fitted), pch = 19L, xlab = label,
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
    ylim = c(0, 1.2 * max(percent, 10)), xlab = label, ylab = "Share of the variance (%)",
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
