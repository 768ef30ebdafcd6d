#' The fitted intensity
#'
#' `predict()` gives the expected number of events per unit of area, and per unit of time (a day,
#' for dates) when `time` is given. For replicated patterns it is that of one replicate. `fitted()`
#' gives it at the events. `residuals()` maps observed minus expected counts.
#'
#' @param object A fit from [spcrossfit()].
#' @param locations Places at which to predict, in any form that [spcrossfit()] takes for events.
#'   A column with a covariate's name gives that covariate's value there, as `newdata` does for
#'   [glm()]. By default the result is a map.
#' @param time For a map, one or more times; without it, a space-time fit gives the total over its
#'   period. For `locations`, one time, one for each place, or the name of their time column.
#' @param data Covariates that replace the fit's own, to predict under other conditions.
#' @param as The class of a map: spatstat's `"im"`, or terra's `"SpatRaster"`, which carries the
#'   coordinate reference system of the inputs.
#' @param file A new GeoTIFF file to which the map is also written.
#' @param type `"raw"` for the residual count in each pixel, or `"smoothed"`.
#' @param sigma The standard deviation of the smoothing kernel; automatic by default.
#' @param ... Unused.
#' @return For `locations`, a numeric vector, with `NA` where a covariate is undefined. Otherwise a
#'   map; several times give a list of images, or a raster with a layer for each.
#' @examplesIf requireNamespace("spatstat.data", quietly = TRUE)
#' data(bei, package = "spatstat.data")
#' fit <- spcrossfit(bei ~ elev + s(grad), data = bei.extra, seed = 1)
#' predict(fit)
#' predict(fit, data.frame(x = c(100, 800), y = c(250, 400)))
#' head(fitted(fit))
#' plot(residuals(fit, "smoothed"))
#' @importFrom stats predict
#' @export
predict.spcrossfit <- function(object, locations = NULL, time = NULL, data = NULL,
                               as = c("im", "SpatRaster"), file = NULL, ...) {
  object <- opened(object)
  reject_dots(...)
  as <- match.arg(as)
  object$job <- replace_covariates(object$job, data)
  if (!is.null(locations)) {
    if (!is.null(file)) {
      fail("Only a map can be written to `file`: leave out `locations`.")
    }
    if (as != "im") {
      warn("`as` has no effect: it applies only to a map, and `locations` give numbers.")
    }
    return(predict_locations(object, locations, time))
  }
  maps <- intensity_maps(object, time)
  raster <- if (as == "SpatRaster" || !is.null(file)) maps_raster(maps, file)
  if (as == "SpatRaster") {
    raster
  } else if (length(maps) == 1L) {
    maps[[1L]]
  } else {
    spatstat.geom::as.solist(maps)
  }
}

replace_covariates <- function(job, data) {
  sources <- covariate_sources(data)
  used <- intersect(names(sources), names(job$covariates))
  if (length(sources) > 0L && length(used) == 0L) {
    fail("`data` has none of the fit's covariates, which are ", quoted(names(job$covariates)), ".")
  }
  if (length(used) < length(sources)) {
    warn(explain("not_used", "data", setdiff(names(sources), used)))
  }
  job$covariates[used] <- Map(as_covariate, sources[used], used)
  replaced <- settle_covariates(job)
  warn(setdiff(replaced$warnings, job$warnings))
  replaced
}

prediction_times <- function(fit, time) {
  if (!is.null(time)) {
    times <- call_on_times("instants", time, fit$job$clock, "the prediction")
    warn(times$warnings)
    times$t
  }
}

predict_locations <- function(fit, locations, time) {
  # Text with a digit in it may be a date, and otherwise names a column.
  column <- if (is.null(time)) fit$job[["time_name"]] else if (is_string(time)) time
  covariates <- names(fit$job$covariates)
  places <- as_events(locations, c(column, covariates), needs = "nothing")
  required <- if (is_string(time) && !grepl("[0-9]", time)) "time"
  timed <- mark_position(places, column, argument = required)
  if (isTRUE(timed > 0L) && (is.null(time) || !is.null(required) || !isTRUE(places$marked))) {
    time <- usable(places$marks[[timed]])
    places$marks[timed] <- NULL
  }
  given <- lapply(places$marks[intersect(names(places$marks), covariates)], usable)
  warn(places$warnings)
  if (length(given) < length(places$marks)) {
    warn(explain("not_used", "the locations", setdiff(names(places$marks), covariates)))
  }
  fit$job$given <- given
  at <- list(x = places[["x"]], y = places[["y"]], t = prediction_times(fit, time))
  count <- max(lengths(c(at[1L], given)))
  intensity_at(fit, c(at, list(given = names(given), crs = places$crs)), count)
}

intensity_at <- function(fit, places, count = length(places$x)) {
  places <- places[names(places) %in% c("x", "y", "t", "given", "crs")]
  at <- prefixed("at", c(places, count = count))
  intensity <- inspect(fit, "predict", at)[["intensity"]]
  replace(intensity, is.nan(intensity), NA)
}

fit_image <- function(fit, values, map) {
  map_image(values, map, fit$job$region$owin$units, map[["crs"]])
}

intensity_maps <- function(fit, time) {
  map_at <- function(t) {
    map <- inspect(fit, "predict", list(`at/t` = t))
    fit_image(fit, map[["intensity"]], map)
  }
  t <- prediction_times(fit, time)
  if (is.null(t)) {
    return(list(intensity = map_at(NULL)))
  }
  if (length(t) == 0L || anyNA(t)) {
    fail("`time` must be one or more times, with none missing.")
  }
  stats::setNames(lapply(t, map_at), as.character(time))
}

maps_raster <- function(maps, file) {
  raster <- do.call(c, unname(lapply(maps, image_raster)))
  names(raster) <- names(maps)
  if (!is.null(file)) {
    if (file.exists(file)) {
      fail("The file ", quoted(file), " exists. Remove it, or choose another name.")
    }
    terra::writeRaster(raster, file, filetype = "GTiff", datatype = "FLT8S")
  }
  raster
}

#' @rdname predict.spcrossfit
#' @importFrom stats fitted
#' @export
fitted.spcrossfit <- function(object, ...) {
  check_format(object)
  warn_of_dots(...)
  intensity_at(object, events_used(object))
}

#' @rdname predict.spcrossfit
#' @importFrom stats residuals
#' @export
residuals.spcrossfit <- function(object, type = c("raw", "smoothed"), sigma = NULL, ...) {
  reject_dots(...)
  type <- match.arg(type)
  if (type == "raw" && !is.null(sigma)) {
    warn("`sigma` has no effect: it applies only with type = \"smoothed\".")
  }
  diagnose(object, sigma)[[c(raw = "residuals", smoothed = "smoothed")[[type]]]]
}

#' The rows of a fit's integral
#'
#' Gives the pixels, quadrature points or dummy points that stood for the integral of the intensity,
#' so that another program can be run on exactly the same ones.
#'
#' @param fit A fit from [spcrossfit()].
#' @return A data frame with the coordinates `x`, `y` and perhaps `t`, each row's `weight`, and its
#'   `count` of events. The logistic scheme adds `rho`, the intensity of the dummy points.
#' @examplesIf requireNamespace("spatstat.data", quietly = TRUE)
#' data(bei, package = "spatstat.data")
#' fit <- spcrossfit(bei ~ elev, data = bei.extra, approx = "logistic", seed = 1)
#' head(quadrature_points(fit))
#' @export
quadrature_points <- function(fit) {
  nodes <- inspect(fit, "nodes")
  columns <- c("x", "y", if (!is.null(fit$job$period)) "t", "weight", "count", "rho")
  list2DF(nodes[intersect(columns, names(nodes))])
}
