# Vector data, which the core takes as WKB or as plain vertices.

is_vector_file <- function(source) {
  is_string(source) && (file_kind(source) == "vector" || grepl("\\.(zip|kmz)$", tolower(source)))
}

# Anything else is returned as it is.
as_sf <- function(source) {
  if (!is_string(source) && !inherits(source, c("sf", "sfc", "sfg", "SpatVector"))) {
    return(source)
  }
  need_package("sf", "use vector data")
  if (is_string(source)) {
    read_vector(source)
  } else if (inherits(source, "sfg")) {
    sf::st_sfc(source)
  } else if (inherits(source, "SpatVector")) {
    sf::st_as_sf(source)
  } else {
    source
  }
}

read_vector <- function(path) {
  source <- paste0(if (grepl("\\.zip$", tolower(path))) "/vsizip/", normalizePath(path))
  attempt <- function(code) {
    tryCatch(code, error = function(e) {
      fail("Cannot read ", quoted(path), " as vector data: ", conditionMessage(e))
    })
  }
  utils::capture.output(layers <- attempt(sf::st_layers(source)))
  names <- layers$name[!vapply(layers$geomtype, function(type) is.na(type[1L]), NA)]
  if (length(names) != 1L) {
    fail(explain("several_layers", path, names))
  }
  attempt(sf::st_read(source, names, quiet = TRUE, optional = TRUE))
}

# The bytes travel four to an integer.
wkb_entries <- function(shapes) {
  geometry <- sf::st_geometry(shapes)
  bytes <- c(unlist(sf::st_as_binary(geometry), use.names = FALSE), raw(3L))
  wkb <- readBin(bytes, "integer", length(bytes) %/% 4L, endian = "little")
  list(wkb = wkb, count = length(geometry))
}

has_polygons <- function(shapes) {
  inherits(shapes, "sf") && !all(geometry_types(shapes) %in% c("POINT", "MULTIPOINT"))
}

geometry_types <- function(shapes) {
  type <- sub("sfc_", "", class(sf::st_geometry(shapes))[1L], fixed = TRUE)
  if (type == "GEOMETRY") unique(as.character(sf::st_geometry_type(shapes))) else type
}

# Each column as a layer. They share the polygons by reference, so that a saved fit has one copy.
polygon_layers <- function(shapes) {
  support <- list(shapes = list2env(wkb_entries(shapes), parent = emptyenv()))
  crs <- sf_crs(shapes)
  each_column(as.list(sf::st_drop_geometry(shapes)), function(values) {
    new_layer(if (inherits(values, "units")) as.double(values) else values, support, crs)
  })
}

# One table of polygons may be listed under the names of several of its columns. It is read once.
share_polygons <- function(sources) {
  for (name in names(Filter(has_polygons, sources))) {
    table <- sources[[name]]
    same <- intersect(names(Filter(\(other) identical(other, table), sources)), names(table))
    if (inherits(table, "sf") && length(same) > 1L) {
      layers <- polygon_layers(table[same])
      sources[names(layers)] <- layers
    }
  }
  sources
}

#' The distance to points, lines or polygons
#'
#' Makes a covariate: at each place, the distance to the nearest of some features. It is 0 inside a
#' polygon. Its unit is that of the events' coordinates, or metres if those are in degrees.
#'
#' @param features sf or terra geometries, a file of them, a spatstat `ppp`, `psp`, `linnet` or
#'   `owin`, or a table of points.
#' @return A covariate for the `data` of [spcrossfit()].
#' @examplesIf requireNamespace("spatstat.data", quietly = TRUE)
#' copper <- spatstat.data::copper
#' spcrossfit(copper$SouthPoints ~ fault, list(fault = distance_to(copper$SouthLines)))
#' @export
distance_to <- function(features) {
  if (!is_table_file(features)) {
    features <- as_sf(features)
  }
  if (inherits(features, "linnet")) {
    features <- features$lines
  }
  entries <- if (inherits(features, c("sf", "sfc"))) {
    c(wkb_entries(features), crs = sf_crs(features))
  } else if (inherits(features, "owin")) {
    rings <- spatstat.geom::as.polygonal(features)$bdry
    ring_entries(rings, vapply(rings, is_clockwise, NA))
  } else if (inherits(features, "psp")) {
    ends <- features$ends
    sizes <- rep(2L, features$n)
    list(x = c(rbind(ends$x0, ends$x1)), y = c(rbind(ends$y0, ends$y1)), path_size = sizes)
  } else {
    points <- as_events(features)
    list(x = points$x, y = points$y, path_size = rep(1L, length(points$x)), crs = points$crs)
  }
  structure(list(entries = entries, space = TRUE, time = FALSE), class = "spcrossfit_distance")
}

is_distance <- function(covariate) {
  inherits(covariate, "spcrossfit_distance")
}

#' @export
print.spcrossfit_distance <- function(x, ...) {
  cat("A covariate: the distance to the nearest feature\n")
  invisible(x)
}
