# A coordinate reference system is its WKT text, or NULL when unknown.

known_crs <- function(wkt) {
  if (is_string(wkt) && nzchar(wkt) && !grepl("^(ENGCRS|LOCAL_CS)|\"Undefined ", wkt)) wkt
}

sf_crs <- function(object) {
  known_crs(sf::st_crs(object)$wkt)
}

terra_crs <- function(raster) {
  crs <- known_crs(terra::crs(raster))
  path <- terra::sources(raster)[1L]
  # terra assumes longitude and latitude for a file with no system and small coordinates.
  assumed <- is_geographic(crs) && grepl("WGS 84", crs, fixed = TRUE) && file.exists(path) &&
    !any(startsWith(terra::describe(path), "Coordinate System is"))
  if (!assumed) crs
}

is_geographic <- function(crs) {
  !is.null(crs) && grepl("GEO[GD](CRS|CS)\\[", crs) && !grepl("PROJ(CRS|CS)\\[", crs)
}

same_crs <- function(a, b) {
  if (identical(a, b)) {
    TRUE
  } else if (requireNamespace("sf", quietly = TRUE)) {
    sf::st_crs(a) == sf::st_crs(b)
  } else {
    terra::crs(terra::rast(crs = a), proj = TRUE) == terra::crs(terra::rast(crs = b), proj = TRUE)
  }
}

crs_name <- function(crs) {
  sub("^[^\"]*\"([^\"]*)\".*$", "\\1", crs)
}

# The one system that all inputs share. `systems` is named by what each belongs to.
common_crs <- function(systems) {
  systems <- Filter(Negate(is.null), systems)
  for (i in seq_along(systems)) {
    if (is_geographic(systems[[i]])) {
      fail(explain("degrees", names(systems)[i]))
    }
    if (!same_crs(systems[[1L]], systems[[i]])) {
      facts <- rbind(names(systems), vapply(systems, crs_name, ""))[, c(1L, i)]
      fail(explain("systems_differ", facts))
    }
  }
  if (length(systems) > 0L) systems[[1L]]
}
