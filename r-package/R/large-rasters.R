# A raster file with more pixels than the exact scheme could take stays in its file. Its layer has
# no values, but `unread`: the file's `path`, `band` and `size`, and any `categories`.

most_pixels_held <- 1e8

# NULL unless the raster is large, and is just one band of a file.
unread_layer <- function(raster) {
  if (!inherits(raster, "SpatRaster") || terra::ncell(raster) <= most_pixels_held) {
    return(NULL)
  }
  source <- terra::sources(raster, bands = TRUE)
  if (nrow(source) != 1L || !file.exists(source$source) || terra::window(raster)) {
    return(NULL)
  }
  info <- file_info(raster)
  require_upright(info, basename(source$source))
  # The user may have set these on the object, so they are put back whenever the file is opened.
  unread <- list(
    path = normalizePath(source$source), band = source$bands, size = dim(raster)[2:1],
    masked = has_mask(info), no_data = terra::NAflag(raster), packing = terra::scoff(raster),
    categories = if (terra::is.factor(raster)) terra::levels(raster)[[1L]]
  )
  layer <- new_layer(double(), c(terra_support(raster), unread = TRUE), terra_crs(raster, info))
  replace(layer, "unread", list(unread))
}

is_unread <- function(covariate) {
  is_layer(covariate) && !is.null(covariate[["unread"]])
}

# Answers the core's `pixels` question.
pixels_answer <- function(question, job) {
  unread <- in_image(job$covariates, question$number + 1L)[[question$name]]$unread
  raster <- if (file.exists(unread$path)) suppressWarnings(terra::rast(unread$path))
  if (is.null(raster) || !identical(dim(raster)[2:1], unread$size)) {
    fail(explain("raster_moved", unread$path))
  }
  raster <- terra::categories(raster[[unread$band]], 1L, NULL)
  terra::scoff(raster) <- unread$packing
  if (!is.na(unread$no_data)) terra::NAflag(raster) <- unread$no_data
  with_small_cache({
    values <- read_pixels(raster, question$column, question$row)
    if (unread$masked) {
      values[read_pixels(mask_raster(raster), question$column, question$row) == 0] <- NA
    }
  })
  list(values = as.double(values))
}

# GDAL would keep a twentieth of the machine's memory in blocks that are never read again.
with_small_cache <- function(code) {
  size <- terra::gdalCache()
  on.exit(terra::gdalCache(size))
  terra::gdalCache(64)
  code
}

# Pixels that fill their box are read as one window, and scattered ones one by one.
read_pixels <- function(raster, column, row) {
  corner <- c(min(column), min(row))
  size <- c(max(column), max(row)) - corner + 1
  if (prod(size) > 16 * length(row)) {
    return(terra::extract(raster, row * as.double(ncol(raster)) + column + 1)[[1L]])
  }
  window <- terra::values(
    raster,
    mat = FALSE, row = corner[2L] + 1, nrows = size[2L], col = corner[1L] + 1, ncols = size[1L]
  )
  window[(row - corner[2L]) * size[1L] + column - corner[1L] + 1]
}

needs_bands <- function(job, file) {
  !is.null(file) && any(vapply(in_image(job$covariates, job[["image"]] %||% 1L), is_unread, NA))
}

# Predicts into a GeoTIFF by the core's `write` questions, and gives the coarse map.
write_by_bands <- function(chosen, time, file) {
  if (length(time) > 1L || length(chosen) > 1L) {
    fail("A map that is written by blocks is for one time, image and type. Choose one.")
  }
  fit <- chosen[[1L]]
  raster <- NULL
  finished <- FALSE
  on.exit(if (!finished) unlink(file))
  on.exit(if (!is.null(raster)) terra::writeStop(raster), add = TRUE, after = FALSE)
  fit$job$write <- function(band) {
    if (is.null(raster)) {
      edges <- band$grid[c(1L, 1L, 2L, 2L)] + rbind(0, band$dim * band$grid[3:4])
      raster <<- terra::rast(
        terra::ext(c(edges)),
        nrows = band$dim[2L], ncols = band$dim[1L], crs = band[["crs"]] %||% ""
      )
      settings <- c("COMPRESS=DEFLATE", "BIGTIFF=YES")
      terra::writeStart(
        raster, file,
        filetype = "GTiff", datatype = "FLT4S", gdal = settings, progress = 0L
      )
    }
    rows <- length(band$values) / band$dim[1L]
    with_small_cache(terra::writeValues(raster, band$values, band$first_row + 1L, rows))
    list()
  }
  request <- list(write = TRUE, `at/t` = prediction_times(fit, time))
  map <- inspect(fit, "predict", request, interactive())
  finished <- TRUE
  fit_image(fit, map[["intensity"]], map)
}
