#' Simulate from a fit
#'
#' Draws patterns with the fitted intensity and the fitted clustering. spatstat's `envelope()`
#' takes the result as its `simulate` argument.
#'
#' @param object A fit from [spcrossfit()].
#' @param nsim The number of patterns.
#' @param seed A whole number; drawn from R's generator by default.
#' @param ... Unused.
#' @return A list of `ppp` objects. In space and time, their marks are the events' times.
#' @examplesIf requireNamespace("spatstat.data", quietly = TRUE)
#' data(bei, package = "spatstat.data")
#' fit <- spcrossfit(bei ~ elev + s(grad), data = bei.extra, clusters = "Thomas", seed = 1)
#' plot(simulate(fit, nsim = 2, seed = 1), pch = ".")
#' @importFrom stats simulate
#' @export
simulate.spcrossfit <- function(object, nsim = 1, seed = NULL, ...) {
  object <- opened(object)
  reject_dots(...)
  settings <- plain_options(list(nsim = nsim, seed = draw_seed(seed)))
  points <- inspect(object, "simulate_fit", settings, progress = interactive())
  job <- object$job
  warn(setdiff(points[["warnings"]], object$warnings))
  drawing <- inspect(object, "drawing")
  if (length(drawing) > 0L) {
    outline <- under("window", drawing)
    job$region <- if (length(outline) > 0L) list(entries = outline)
  }
  window <- if (is.null(job$region)) {
    spatstat.geom::as.owin(intensity_maps(object, NULL)[[1L]])
  } else {
    region_owin(job$region)
  }
  as_patterns(points, nsim, window, if (!is.null(job$clock)) restore_times(points$t, job$clock))
}

as_patterns <- function(points, nsim, window, marks = NULL) {
  members <- split(seq_along(points[["x"]]), factor(points[["pattern"]], seq_len(nsim) - 1L))
  patterns <- lapply(members, function(i) {
    spatstat.geom::ppp(
      points[["x"]][i], points[["y"]][i],
      window = window, marks = marks[i], check = FALSE
    )
  })
  spatstat.geom::as.solist(stats::setNames(patterns, paste("Simulation", seq_len(nsim))))
}

#' Simulate point patterns and random fields
#'
#' `simulate_pattern()` draws an inhomogeneous Poisson, cluster or log-Gaussian Cox process, with
#' the parameters of spatstat's `kppm()`. `simulate_field()` draws a stationary Gaussian random
#' field with mean zero.
#'
#' @param intensity The expected number of events per unit of area: one number, or a raster.
#' @param window The region, in any form that [spcrossfit()] takes. By default, where the raster
#'   `intensity` is defined.
#' @param clusters `"Poisson"`, `"Thomas"`, `"MatClust"`, `"Cauchy"`, `"VarGamma"` or `"LGCP"`.
#' @param kappa The intensity of a cluster process's parents.
#' @param scale The size of the clusters, or the field's correlation distance.
#' @param var The variance of the Gaussian field.
#' @param nu The shape of VarGamma clusters, or of a Matern field.
#' @param covariance The field's correlation: `"exponential"`, `"gaussian"` or `"matern"`.
#' @param nsim The number of patterns.
#' @param resolution The number of pixels along the longer side.
#' @param seed A whole number; drawn from R's generator by default.
#' @return `simulate_pattern()` gives a `ppp`, or a list of them when `nsim` is above 1.
#'   `simulate_field()` gives an `im` that covers the window's bounding box.
#' @examples
#' field <- simulate_field(c(0, 0, 1, 1), scale = 0.1, seed = 1)
#' pattern <- simulate_pattern(
#'   400 * exp(0.5 * field),
#'   clusters = "Thomas", kappa = 50, scale = 0.02, seed = 2
#' )
#' plot(field)
#' points(pattern, pch = 20)
#' @export
simulate_pattern <- function(intensity, window = NULL, clusters = "Poisson", kappa = NULL,
                             scale = NULL, var = NULL, nu = NULL, covariance = NULL, nsim = 1,
                             seed = NULL) {
  region <- as_region(window %||% if (!is.numeric(intensity)) defined_region(intensity))
  if (is.null(region) || (is.numeric(intensity) && length(intensity) != 1L)) {
    fail("`intensity` must be a raster, or one number together with a `window`.")
  }
  layer <- if (is.numeric(intensity)) list(values = intensity) else raster_layer(intensity)
  values <- numeric_column(c(layer$values), "`intensity`")
  parameters <- plain_options(list(kappa = kappa, scale = scale, var = var, nu = nu))
  if (!all(vapply(parameters, is_number, NA))) {
    fail("kappa, scale, var and nu must each be one number.")
  }
  points <- call_core("simulate", progress = interactive(), c(
    region_entries(region),
    prefixed("intensity", c(list(values = values, crs = layer$crs), layer$support)),
    list(
      `parameters/names` = as.character(names(parameters)),
      `parameters/values` = as.double(parameters)
    ),
    plain_options(list(
      clusters = clusters, covariance = covariance, nsim = nsim, seed = draw_seed(seed)
    ))
  ))
  warn(points[["warnings"]])
  patterns <- as_patterns(points, nsim, region_owin(region))
  if (nsim == 1) patterns[[1L]] else patterns
}

# A whole image is a rectangle, which spatstat handles faster and more exactly than a mask.
defined_region <- function(raster) {
  if (inherits(raster, "im") && !anyNA(raster$v)) spatstat.geom::Frame(raster) else raster
}

#' @rdname simulate_pattern
#' @export
simulate_field <- function(window, scale, var = 1, covariance = "exponential", nu = NULL,
                           resolution = 128, seed = NULL) {
  region <- as_region(window)
  frame <- spatstat.geom::Frame(region_owin(region))
  settings <- list(
    box = rbind(frame$xrange, frame$yrange), resolution = resolution, covariance = covariance,
    var = var, scale = scale, nu = nu, seed = draw_seed(seed), `window/crs` = region$crs
  )
  field <- call_core("field", plain_options(settings))
  warn(field[["warnings"]])
  map_image(field[["values"]], field, frame$units)
}
