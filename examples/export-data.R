# Writes spatstat's data sets as ordinary files, for use from Python or Java.
# They are under the GPL, so the repository holds no copy.
#
#   Rscript examples/export-data.R DIRECTORY [bei] [gorillas] [clmfires] [chorley] [flu] [pyramidal]

write_covariate <- function(image, path) {
  north_first <- image$v[rev(seq_len(nrow(image$v))), ]
  raster <- terra::rast(
    matrix(as.double(north_first), nrow(image$v)),
    extent = terra::ext(c(image$xrange, image$yrange))
  )
  is_factor <- is.factor(image$v)
  if (is_factor) {
    categories <- data.frame(value = seq_len(nlevels(image$v)), level = levels(image$v))
    levels(raster) <- categories
    utils::write.csv(categories, paste0(path, "-levels.csv"), row.names = FALSE)
  }
  type <- if (is_factor) "INT1U" else "FLT8S"
  terra::writeRaster(raster, paste0(path, ".tif"), datatype = type, overwrite = TRUE)
}

point_table <- function(pattern) {
  # 17 digits, so that a point on a pixel's edge stays there.
  points <- data.frame(x = sprintf("%.17g", pattern$x), y = sprintf("%.17g", pattern$y))
  marks <- if (is.factor(pattern$marks)) list(type = pattern$marks) else pattern$marks
  do.call(cbind, c(list(points), marks))
}

write_points <- function(points, path) {
  utils::write.csv(points, path, row.names = FALSE, quote = FALSE)
}

# A hyperframe's patterns are in its first column. Each event gets the other columns of its row.
long_table <- function(images) {
  rows <- lapply(seq_len(nrow(images)), function(k) {
    about <- as.data.frame(images[k, -1, drop = FALSE])
    cbind(point_table(images[k, 1, drop = TRUE]), image = k, about, row.names = NULL)
  })
  do.call(rbind, rows)
}

# Each of these windows is a rectangle or a single polygon.
write_window <- function(window, path) {
  ring <- if (window$type == "rectangle") {
    cbind(window$xrange[c(1, 2, 2, 1)], window$yrange[c(1, 1, 2, 2)])
  } else {
    cbind(window$bdry[[1]]$x, window$bdry[[1]]$y)
  }
  polygon <- sf::st_sfc(sf::st_polygon(list(rbind(ring, ring[1, ]))))
  unlink(path)
  suppressMessages(sf::st_write(polygon, path, quiet = TRUE))
}

export_data <- function(name, directory) {
  sets <- new.env()
  utils::data(list = name, package = "spatstat.data", envir = sets)
  dir.create(directory, recursive = TRUE, showWarnings = FALSE)
  if (spatstat.geom::is.hyperframe(sets[[name]])) {
    return(write_points(long_table(sets[[name]]), file.path(directory, "points.csv")))
  }
  write_points(point_table(sets[[name]]), file.path(directory, "points.csv"))
  write_window(sets[[name]]$window, file.path(directory, "window.gpkg"))
  extra <- sets[[paste0(name, ".extra")]]
  covariates <- Filter(spatstat.geom::is.im, if (name == "clmfires") extra$clmcov200 else extra)
  for (covariate in names(covariates)) {
    write_covariate(covariates[[covariate]], file.path(directory, covariate))
  }
}

if (sys.nframe() == 0) {
  arguments <- commandArgs(trailingOnly = TRUE)
  stopifnot("Give the directory to write to" = length(arguments) > 0)
  every <- c("bei", "gorillas", "clmfires", "chorley", "flu", "pyramidal")
  for (name in if (length(arguments) > 1) arguments[-1] else every) {
    export_data(name, file.path(arguments[1], name))
  }
}
