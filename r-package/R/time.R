time_columns <- c("t", "time", "date")

# Times as numbers, dates, date-times or text. Returns `values` (days since 1970 if `dated`), and
# `day`, which is 1 where a value is the start of a whole day and 0 where it is an instant.
read_times <- function(times, what) {
  if (is.character(times) || is.factor(times)) {
    times <- parse_dates(as.character(times), what)
  }
  if (inherits(times, "Date")) {
    list(values = floor(as.double(times)), dated = TRUE, day = 1)
  } else if (inherits(times, "POSIXt")) {
    list(values = as.double(as.POSIXct(times)) / 86400, dated = TRUE, day = 0)
  } else if (is.numeric(times)) {
    list(values = as.double(times), dated = FALSE, day = 0)
  } else {
    fail("Give ", what, " as numbers, dates or date-times.")
  }
}

# A date stands for its noon.
instants <- function(times) {
  times$values + times$day / 2
}

as_dates <- function(days) {
  structure(floor(days), class = "Date")
}

parse_dates <- function(text, what) {
  text <- trimws(text)
  text[!nzchar(text)] <- NA
  pattern <- paste0(
    "^(\\d{1,4})[-/.](\\d{1,2})[-/.](\\d{1,4})",
    "(?:[T ](\\d{1,2}):(\\d\\d)(?::(\\d\\d(?:\\.\\d+)?))? ?(?:Z|UTC|([+-])(\\d\\d):?(\\d\\d)?)?)?$"
  )
  distinct <- unique(text[!is.na(text)])
  refuse <- function(bad) {
    if (any(bad)) {
      fail("Cannot read ", quoted(distinct[bad][1L]), " in ", what, ". Write dates as 2020-04-03.")
    }
  }
  refuse(!grepl(pattern, distinct, perl = TRUE))
  part <- function(i) sub(pattern, paste0("\\", i), distinct, perl = TRUE)
  number <- function(i) as.double(sub("^$", "0", part(i)))
  refuse(nchar(part(1L)) != 4L & nchar(part(3L)) != 4L)
  dates <- calendar_dates(number(1L), number(2L), number(3L), distinct, what)
  refuse(is.na(dates) | number(4L) > 24 | number(5L) > 59)
  if (any(nzchar(part(4L)))) {
    zone <- ifelse(part(7L) == "-", -1, 1) * (60 * number(8L) + number(9L))
    minutes <- 1440 * as.double(dates) + 60 * number(4L) + number(5L) - zone
    dates <- .POSIXct(60 * minutes + number(6L), tz = "UTC")
  }
  dates[match(text, distinct)]
}

# Where the year comes last, some date in the column must show whether the day or month is first.
calendar_dates <- function(first, second, third, text, what) {
  year_last <- first <= 31
  day_first <- any(first[year_last] > 12)
  month_first <- any(second[year_last] > 12)
  unclear <- year_last & first != second
  if (day_first == month_first && any(unclear)) {
    fail(
      "The date ", quoted(text[unclear][1L]), " in ", what, " is ambiguous: either the day or ",
      "the month may come first. Write dates as 2020-04-03, or convert them with as.Date()."
    )
  }
  year <- ifelse(year_last, third, first)
  month <- ifelse(year_last & month_first, first, second)
  day <- ifelse(year_last, if (month_first) second else first, third)
  as.Date(paste(year, month, day), format = "%Y %m %d")
}

check_same_clock <- function(dated, events_dated, what) {
  if (dated != events_dated) {
    kinds <- c("plain numbers", "dates")
    fail(
      "The events' times are ", kinds[events_dated + 1L], ", but ", what, " has ",
      kinds[dated + 1L], ". Use one kind for both."
    )
  }
}

# The interval's two ends. A period of dates includes its last day.
read_period <- function(period, times) {
  if (is.null(period)) {
    if (!any(is.finite(times$values))) {
      fail("None of the ", length(times$values), " events has a time.")
    }
    return(range(times$values, finite = TRUE) + c(0, times$day))
  }
  ends <- read_times(period, "`period`")
  if (length(ends$values) != 2L || anyNA(ends$values)) {
    fail("`period` must be two times: the start and the end of observation.")
  }
  check_same_clock(ends$dated, times$dated, "`period`")
  ends$values + c(0, ends$day)
}

format_times <- function(values, dated) {
  if (dated) format(as_dates(values)) else format(values, digits = 6L, trim = TRUE)
}

format_period <- function(period, dated) {
  paste(format_times(period - c(0, if (dated) 1e-6 else 0), dated), collapse = " to ")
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
#'   a month. To end it at another time, give that time as one more element.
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
  slices <- time_slices(time, length(values))
  new_layer(values[slices$order], list(breaks = slices$breaks), dated = slices$dated)
}

#' @rdname time_table
#' @export
time_stack <- function(time, rasters) {
  if (inherits(rasters, "SpatRaster")) {
    rasters <- split_raster(rasters)
  }
  slices <- time_slices(time, length(rasters))
  layers <- lapply(unname(rasters)[slices$order], raster_layer)
  support <- layers[[1L]]$support
  on_grid <- function(layer) !layer$time && isTRUE(all.equal(layer$support, support, 1e-12))
  if (!all(vapply(layers, on_grid, NA))) {
    fail("The rasters of a stack must be single layers of one kind, on one grid.")
  }
  values <- lapply(layers, `[[`, "values")
  if (length(unique(vapply(values, is.factor, NA))) > 1L) {
    fail("The rasters of a stack must be all factors or all numbers.")
  }
  systems <- stats::setNames(lapply(layers, `[[`, "crs"), paste("raster", slices$order))
  support$breaks <- slices$breaks
  new_layer(unlist(values), support, common_crs(systems), slices$dated)
}

time_slices <- function(time, count = length(time)) {
  times <- read_times(time, "a covariate's times")
  if (!(length(time) - count) %in% 0:1 || anyNA(times$values) || anyDuplicated(times$values)) {
    fail("A covariate needs one start time for each of its ", count, " steps, each different.")
  }
  starts <- times$values[seq_len(count)]
  end <- c(times$values, default_end(sort(starts), times$dated))[count + 1L]
  if (count == 0L || !is_number(end) || end <= max(starts)) {
    fail("Add the time at which the covariate's last step ends, after all the starts.")
  }
  list(breaks = c(sort(starts), end), order = order(starts), dated = times$dated)
}

default_end <- function(starts, dated) {
  last_two <- utils::tail(starts, 2L)
  calendar <- as.POSIXlt(as_dates(starts))
  if (length(starts) < 2L) {
    NA
  } else if (dated && all(calendar$mday == 1L & starts %% 1 == 0)) {
    months <- diff(utils::tail(12L * calendar$year + calendar$mon, 2L))
    as.double(seq(as_dates(last_two[2L]), by = paste(months, "months"), length.out = 2L)[2L])
  } else {
    last_two[2L] + diff(last_two)
  }
}

#' @export
print.spcrossfit_covariate <- function(x, ...) {
  breaks <- x$support$breaks
  cat(
    "A covariate in ", length(breaks) - 1L, " steps from ", format_period(range(breaks), x$dated),
    if (x$space) paste0(", on ", paste(x$support$dim, collapse = " x "), " pixels"), "\n",
    sep = ""
  )
  invisible(x)
}
