# R's times, as the core takes them. It alone decides what they mean.
times_entries <- function(times) {
  if (is.character(times) || is.factor(times)) {
    levels <- if (is.factor(times)) levels(times) else unique(times)
    levels <- levels[!is.na(levels)]
    list(kind = "text", levels = levels, codes = match(times, levels, nomatch = 0L) - 1L)
  } else if (inherits(times, "POSIXt")) {
    zoned_entries(as.POSIXct(times))
  } else if (inherits(times, "Date")) {
    list(kind = "date", values = as.double(times))
  } else if (is.numeric(times) || all(is.na(times))) {
    list(kind = "number", values = as.double(times))
  } else {
    list(kind = class(times)[1L])
  }
}

# With no zone of its own, a POSIXct is in the session's.
zoned_entries <- function(times) {
  zones <- c(attr(times, "tzone")[1L], Sys.getenv("TZ"), Sys.readlink("/etc/localtime"))
  list(
    kind = "zoned", values = as.double(times),
    zone = c(zones[nzchar(zones, TRUE) %in% TRUE], "")[1L],
    offsets = as.double(as.POSIXlt(times)$gmtoff %||% numeric(length(times)))
  )
}

# Runs one of the core's operations on times. `what` says whose they are.
call_on_times <- function(operation, times, clock = NULL, what = NULL, more = list()) {
  parts <- if (is.list(times) && !inherits(times, "POSIXt")) times else list(times)
  call_core(operation, c(
    numbered("times", lapply(parts, times_entries)), prefixed("clock", as.list(clock)),
    list(what = what), more
  ))
}

# The core's t, in the form in which the events' times were given.
restore_times <- function(t, clock) {
  switch(clock$kind,
    number = t,
    date = structure(floor(t), class = "Date"),
    datetime = .POSIXct(86400 * t, posix_zone(clock$zone))
  )
}

# R writes a fixed offset the POSIX way, with the opposite sign.
posix_zone <- function(zone) {
  if (!nzchar(zone)) "UTC" else if (startsWith(zone, "UTC")) chartr("+-", "-+", zone) else zone
}

# A layer in time, with its steps in order and their breaks on the events' clock.
on_clock <- function(layer, clock, name) {
  if (is.null(layer[["starts"]])) {
    return(layer)
  }
  what <- paste("the covariate", name)
  steps <- call_on_times("steps", layer$starts, clock, what, list(count = layer$steps))
  if (is.unsorted(steps$order)) {
    layer$values <- slices_of(layer$values, steps$order + 1L, length(layer$values) / layer$steps)
  }
  layer$support$breaks <- steps$breaks
  layer$starts <- NULL
  structure(layer, warnings = c(attr(layer, "warnings"), steps$warnings), notes = steps$notes)
}

slices_of <- function(values, slices, size) {
  values[rep((slices - 1) * size, each = size) + seq_len(size)]
}

#' Covariates that change in time
#'
#' `time_table()` makes a covariate that is the same everywhere and changes in steps.
#' `time_stack()` makes one from a raster for each step. Put either in the `data` of
#' [spcrossfit()].
#'
#' A data frame with a column `t`, `time` or `date` is read as a table without this call, and a
#' terra or stars raster that has times is read as a stack.
#'
#' @param time When each step starts: numbers, dates or date-times. A step lasts until the next.
#'   The last is as long as the one before, counted in months if every step starts on the first of
#'   a month. To end it at another time, give that time as one more element. A date means that day
#'   where the events are, and dates that all end a month name the months up to them.
#' @param values One value for each step.
#' @param rasters One raster for each step, all on one grid: a list of `im` objects, rasters or
#'   file names, or a `SpatRaster` with several layers.
#' @return A covariate for [spcrossfit()].
#' @examples
#' months <- seq(as.Date("2020-01-01"), by = "month", length.out = 3)
#' time_table(months, c(4.1, 5.0, 8.3))
#'
#' maps <- lapply(1:3, function(i) spatstat.geom::as.im(i, spatstat.geom::square(1), dimyx = 8))
#' time_stack(months, maps)
#' @export
time_table <- function(time, values) {
  new_layer(values, list(), starts = time, steps = length(values))
}

#' @rdname time_table
#' @export
time_stack <- function(time, rasters) {
  if (inherits(rasters, "SpatRaster")) {
    check_limit(values = prod(dim(rasters)), what = "The stack")
    rasters <- split_raster(rasters)
  }
  layers <- lapply(unname(rasters), raster_layer)
  support <- if (length(layers) > 0L) layers[[1L]]$support
  on_grid <- function(layer) !layer$time && isTRUE(all.equal(layer$support, support, 1e-12))
  if (is.null(support) || !all(vapply(layers, on_grid, NA))) {
    fail("The rasters of a stack must be single layers of one kind, on one grid.")
  }
  values <- lapply(layers, `[[`, "values")
  if (length(unique(vapply(values, is.factor, NA))) > 1L) {
    fail("The rasters of a stack must be all factors or all numbers.")
  }
  systems <- unique(unlist(lapply(layers, `[[`, "crs")))
  new_layer(unlist(values), support, systems, time, length(layers))
}

#' @export
print.spcrossfit_covariate <- function(x, ...) {
  cat(
    "A covariate in ", x[["steps"]] %||% (length(x$support$breaks) - 1L), " steps",
    if (length(x[["starts"]]) > 0L) paste(", the first listed from", format(x$starts[1L])),
    if (x$space) paste0(", on ", paste(x$support$dim, collapse = " x "), " pixels"), "\n",
    sep = ""
  )
  invisible(x)
}
