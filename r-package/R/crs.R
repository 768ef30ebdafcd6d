# Coordinate systems. The core decides what to do with them, and asks R only to project points.
# A system is its WKT text, or one of these two, or NULL when it is not stated.
wgs84 <- "EPSG:4326"
some_degrees <- "degrees"

stated <- function(wkt) {
  if (is_string(wkt) && nzchar(wkt)) wkt
}

# The argument `crs`.
as_crs <- function(crs) {
  if (is.null(crs) || (is.atomic(crs) && toupper(crs[1L]) %in% c("4326", wgs84))) {
    return(if (!is.null(crs)) wgs84)
  }
  use_sf <- has_sf()
  read <- function() {
    if (use_sf) sf_crs(crs) else terra::crs(terra::rast(crs = sub("^(\\d+)$", "EPSG:\\1", crs)))
  }
  stated(tryCatch(suppressWarnings(read()), error = function(e) NULL)) %||%
    fail("`crs` is not a coordinate reference system. Give an EPSG code, such as 4326, or WKT.")
}

sf_crs <- function(object) {
  stated(sf::st_crs(object)$wkt)
}

# `info` is GDAL's description of the raster's file.
terra_crs <- function(raster, info) {
  if (any(grepl("#units=degrees?_?(east|E)$", info)) && !nzchar(terra::crs(raster))) {
    return(some_degrees)
  }
  # terra assumes longitude and latitude for a file with no system and small coordinates.
  assumed <- length(info) > 0L && grepl("^GEOGCRS\\[\"WGS 84", terra::crs(raster)) &&
    !any(grepl("^Coordinate System is|#units=degree", info))
  if (!assumed) stated(terra::crs(raster))
}

has_sf <- function() {
  found <- requireNamespace("sf", quietly = TRUE)
  if (!found) {
    need_package("terra", "work with coordinate systems, or install sf")
  }
  found
}

# Answers the core's `project` question. A place with no image gets NaN.
project_answer <- function(question) {
  known <- is.finite(question$x + question$y)
  places <- cbind(question$x, question$y)[known, , drop = FALSE]
  project <- if (has_sf()) {
    function() sf::sf_project(question$from, question$to, places, TRUE, FALSE, FALSE)
  } else {
    function() terra::project(places, question$from, question$to)
  }
  images <- matrix(NaN, length(known), 2L)
  tryCatch(images[known, ] <- suppressWarnings(project()), error = function(e) NULL)
  list(x = images[, 1L], y = images[, 2L])
}
