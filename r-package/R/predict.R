#' The fitted intensity
#'
#' `predict()` gives the expected number of events per unit of area, and per unit of time (a day,
#' for dates) when `time` is given. For replicated patterns it is that of one replicate. `fitted()`
#' gives it at the events. `residuals()` maps observed minus expected counts.
#'
#' With `controls` it is the relative risk: a type's intensity over that of the controls, which is
#' also the odds that an event there is of that type.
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
#' @param file A new GeoTIFF file to which the map is also written. With a raster of over 100
#'   million pixels, the file has that raster's own pixels, and is written block by block.
#' @param image Some of a fit's images, by name or position; by default all. `locations` may have a
#'   column of them instead.
#' @param type For `predict()`, some of the types that are compared with the controls; by default
#'   all. For `residuals()`, `"raw"` for the residual count in each pixel, or `"smoothed"`.
#' @param sigma The standard deviation of the smoothing kernel; automatic by default.
#' @param ... Unused.
#' @return For `locations`, a numeric vector, with `NA` where a covariate is undefined. Otherwise a
#'   map; several times, images or types give a list of maps, or a raster with a layer for each.
#'   At `locations`, several types give a matrix.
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
                               as = c("im", "SpatRaster"), file = NULL, image = NULL, type = NULL,
                               ...) {
  object <- opened(object)
  reject_dots(...)
  as <- match.arg(as)
  object$job <- replace_covariates(object$job, data)
  check_file(file, locations)
  if (!is.null(locations)) {
    if (as != "im") {
      warn("`as` has no effect: it applies only to a map, and `locations` give numbers.")
    }
    return(predict_locations(object, locations, time, image, type))
  }
  chosen <- views(object, image, type)
  if (needs_bands(chosen[[1L]]$job, file)) {
    coarse <- write_by_bands(chosen, time, file)
    return(if (as == "SpatRaster") terra::rast(file) else coarse)
  }
  maps <- maps_of(chosen, time)
  wants_raster <- as == "SpatRaster" || !is.null(file)
  if (wants_raster && length(image %||% object$job$study$names) > 1L) {
    fail("A raster holds one image. Choose it with `image`.")
  }
  raster <- if (wants_raster) maps_raster(maps, file)
  if (as == "SpatRaster") {
    raster
  } else if (length(maps) == 1L) {
    maps[[1L]]
  } else {
    spatstat.geom::as.solist(maps)
  }
}

check_file <- function(file, locations) {
  if (!is.null(file) && !is.null(locations)) {
    fail("Only a map can be written to `file`: leave out `locations`.")
  }
  if (!is.null(file) && file.exists(file)) {
    fail("The file ", quoted(file), " exists. Remove it, or choose another name.")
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
  job$covariates[used] <- Map(function(source, name) {
    (if (is_study_covariate(job$covariates[[name]])) as_scenario else as_covariate)(source, name)
  }, sources[used], used)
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

# Text with a digit in it may be a date, and otherwise names a column.
names_column <- function(time) {
  is_string(time) && !grepl("[0-9]", time)
}

predict_locations <- function(fit, locations, time, image, type) {
  column <- if (is.null(time)) fit$job[["time_name"]] else if (is_string(time)) time
  covariates <- names(fit$job$covariates)
  key <- fit$job$study$column
  places <- as_events(locations, c(column, covariates), key, needs = "nothing")
  if (!is.null(key)) {
    image <- image %||% as.character(usable(places$marks[[key]]))
    places$marks[[key]] <- NULL
  }
  required <- if (names_column(time)) "time"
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
  at <- list(x = places[["x"]], y = places[["y"]], t = prediction_times(fit, time))
  count <- max(lengths(c(at[1L], given)))
  rates_at(fit, c(at, list(crs = places$crs)), given, count, image, type)
}

# A vector, or with several types a matrix. `image` is one for all the places, or one for each.
rates_at <- function(fit, places, given, count, image, type = NULL) {
  names <- fit$job$study$names
  if (!is.null(names) && !length(image) %in% c(1L, count)) {
    fail("Say which image each location is in: give `image`, or a column of that name.")
  }
  image <- rep_len(if (is.numeric(image)) names[image] else image %||% NA, count)
  types <- type %||% fit$model[["model/types"]][-1L]
  rates <- matrix(NA_real_, count, max(1L, length(types)), dimnames = list(NULL, types))
  for (one in unique(image)) {
    rows <- which(image %in% one)
    some <- function(values) if (length(values) == count) values[rows] else values
    at <- c(lapply(places[intersect(c("x", "y", "t"), names(places))], some), places["crs"])
    at <- prefixed("at", c(at[!is.na(names(at))], list(given = names(given), count = length(rows))))
    fit$job$given <- lapply(given, some)
    chosen <- views(fit, if (!is.na(one) || !is.null(names)) one, type)
    rates[rows, ] <- unlist(lapply(chosen, function(view) inspect(view, "predict", at)$intensity))
  }
  rates[is.nan(rates)] <- NA
  if (ncol(rates) > 1L) rates else as.vector(rates)
}

fit_image <- function(fit, values, map) {
  own <- if (!is.null(fit$job[["image"]])) fit$job$study$parts[[fit$job$image]]$region
  map_image(values, map, (own %||% fit$job$region)$owin$units, map[["crs"]])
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

# The maps of each view in turn.
maps_of <- function(chosen, time) {
  maps <- lapply(chosen, intensity_maps, time)
  if (is.null(time) && !is.null(names(chosen))) lapply(maps, `[[`, 1L) else do.call(c, maps)
}

maps_raster <- function(maps, file) {
  raster <- do.call(c, unname(lapply(maps, image_raster)))
  names(raster) <- names(maps)
  if (!is.null(file)) {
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
  events <- events_used(object)
  marks <- Filter(Negate(is.null), lapply(object$job$covariates, `[[`, "mark"))
  given <- lapply(marks, `[`, events$source + 1L)
  image <- object$job$study$names[events$replicate + 1L]
  rates_at(object, events, given, length(events$x), image)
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
  maps <- lapply(views(opened(object)), function(view) {
    reply <- inspect(view, "diagnose", list(sigma = sigma))
    fit_image(view, reply[[c(raw = "residual", smoothed = "smoothed")[[type]]]], reply)
  })
  if (length(maps) == 1L) maps[[1L]] else spatstat.geom::as.solist(maps)
}

#' The rows of a fit's integral
#'
#' Gives the pixels, quadrature points or dummy points that stood for the integral of the intensity,
#' so that another program can be run on exactly the same ones.
#'
#' @param fit A fit from [spcrossfit()].
#' @param image Which of a fit's images.
#' @return A data frame with the coordinates `x`, `y` and perhaps `t`, each row's `weight`, and its
#'   `count` of events. The logistic scheme adds `rho`, the intensity of the dummy points.
#' @examplesIf requireNamespace("spatstat.data", quietly = TRUE)
#' data(bei, package = "spatstat.data")
#' fit <- spcrossfit(bei ~ elev, data = bei.extra, approx = "logistic", seed = 1)
#' head(quadrature_points(fit))
#' @export
quadrature_points <- function(fit, image = NULL) {
  nodes <- inspect(if (is.null(image)) fit else views(opened(fit), image)[[1L]], "nodes")
  columns <- c("x", "y", if (!is.null(fit$job$period)) "t", "weight", "count", "rho")
  list2DF(nodes[intersect(columns, names(nodes))])
}
