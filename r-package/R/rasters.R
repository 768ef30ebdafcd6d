# Rasters of spatstat, terra and stars, and tables, as layers; and maps back out again.

raster_support <- function(x0, y0, dx, dy, nx, ny, y_fastest) {
  list(grid = as.double(c(x0, y0, dx, dy)), dim = as.integer(c(nx, ny)), y_fastest = y_fastest)
}

# The geometry of an im or of a mask.
spatstat_support <- function(image) {
  raster_support(
    image$xcol[1L] - image$xstep / 2, image$yrow[1L] - image$ystep / 2,
    image$xstep, image$ystep, image$dim[2L], image$dim[1L], TRUE
  )
}

raster_layer <- function(source) {
  if (is_layer(source)) {
    source
  } else if (inherits(source, "im")) {
    new_layer(source$v, spatstat_support(source), attr(source, "crs"))
  } else if (is_string(source)) {
    raster <- read_raster(source) # Outside S4 dispatch, which would rewrite an error.
    terra_layer(raster)
  } else if (inherits(source, "SpatRaster")) {
    terra_layer(source)
  } else if (inherits(source, "stars")) {
    stars_layer(source)
  } else {
    fail(
      "Cannot use an object of class ", quoted(class(source)[1L]), ". Give an im, a terra or ",
      "stars raster, a file, a table of polygons, a data frame, distance_to() or a function."
    )
  }
}

read_raster <- function(path) {
  if (!file.exists(path)) {
    file_kind(path) # For the core's message. Otherwise time_stack() need not start Java.
  }
  need_package("terra", "read raster files")
  open <- function(...) {
    tryCatch(suppressWarnings(terra::rast(path, ...)), error = function(e) {
      fail("Cannot read ", quoted(path), " as a raster: ", conditionMessage(e))
    })
  }
  raster <- open()
  if (any(startsWith(file_info(raster), "Driver: AAIGrid"))) {
    raster <- open(opts = "DATATYPE=Float64") # GDAL would round it to single precision.
  }
  with_categories(raster, path)
}

# GDAL's description of the file that a raster is still in, if any.
file_info <- function(raster) {
  path <- terra::sources(raster)[1L]
  if (nzchar(path)) suppressWarnings(terra::describe(path)) else character()
}

# The core's reading of a file's attribute table replaces terra's, which depends on its version.
with_categories <- function(raster, path) {
  coded <- terra::is.factor(raster) | startsWith(terra::datatype(raster), "INT")
  for (band in which(coded | any(file.exists(paste0(path, ".vat.dbf"))))) {
    table <- call_on_file("categories", path, list(band = band))
    if (length(table) > 0L) {
      names <- names(raster)
      raster <- terra::categories(raster, band, if (length(table$codes) > 0L) list2DF(table))
      names(raster) <- names
    }
  }
  raster
}

# The values, less those that a mask in the file hides.
terra_values <- function(raster, info) {
  what <- if (length(info) > 0L) basename(terra::sources(raster)) else "the raster"
  check_limit(values = terra::ncell(raster), what = what)
  require_upright(info, what)
  values <- withCallingHandlers(terra::values(raster, mat = FALSE), error = function(e) {
    if (grepl("alloc", conditionMessage(e))) fail(explain("raster_too_large", what))
  })
  if (has_mask(info)) {
    values[terra::values(terra::crop(mask_raster(raster), raster), mat = FALSE) == 0] <- NA
  }
  values
}

require_upright <- function(info, what) {
  if (any(startsWith(info, "GeoTransform ="))) {
    fail(explain("rotated", what))
  }
}

has_mask <- function(info) {
  any(grepl("Mask Flags: PER_DATASET", info, fixed = TRUE))
}

mask_raster <- function(raster) {
  terra::rast(paste0("vrt://", terra::sources(raster), "?bands=mask"))
}

# The layers of a terra or stars object as separate rasters, by name.
split_raster <- function(raster) {
  names <- names(raster)
  pick <- if (inherits(raster, "stars")) `[` else `[[`
  stats::setNames(lapply(seq_along(names), function(i) pick(raster, i)), names)
}

terra_layer <- function(raster) {
  if (terra::nlyr(raster) > 1L) {
    times <- terra::time(raster)
    if (anyNA(times)) {
      fail("It has several layers and no times. Choose one layer, or use time_stack().")
    }
    return(time_stack(times, raster))
  }
  info <- file_info(raster)
  categories <- if (terra::is.factor(raster)) terra::levels(raster)[[1L]]
  values <- as_categories(terra_values(raster, info), categories)
  new_layer(values, terra_support(raster), terra_crs(raster, info))
}

# `categories` has codes and labels, or is NULL for numbers.
as_categories <- function(values, categories) {
  labels <- as.character(categories[[2L]])
  if (is.null(categories)) values else factor(
    labels[match(values, categories[[1L]])], unique(labels)
  )
}

terra_support <- function(raster) {
  size <- terra::res(raster)
  raster_support(
    terra::xmin(raster), terra::ymax(raster), size[1L], -size[2L],
    terra::ncol(raster), terra::nrow(raster), FALSE
  )
}

stars_layer <- function(raster) {
  need_package("stars", "use stars rasters")
  check_limit(values = prod(dim(raster)), what = "The raster")
  raster <- stars::st_as_stars(raster) # Reads a proxy.
  dimensions <- stars::st_dimensions(raster)
  geometry <- attr(dimensions, "raster")
  x <- dimensions[[geometry$dimensions[1L]]]
  y <- dimensions[[geometry$dimensions[2L]]]
  if (length(raster) != 1L || !is_number(x$delta * y$delta) || any(geometry$affine != 0)) {
    fail("A stars object needs one attribute on a regular, unrotated grid: see st_warp().")
  }
  others <- setdiff(names(dimensions), geometry$dimensions)
  values <- aperm(raster, c(geometry$dimensions, others))[[1L]]
  support <- raster_support(
    x$offset + (x$from - 1) * x$delta, y$offset + (y$from - 1) * y$delta, x$delta, y$delta,
    x$to - x$from + 1, y$to - y$from + 1, FALSE
  )
  values <- if (is.factor(values)) values[seq_along(values)] else as.vector(unclass(values))
  steps <- stars_steps(raster, others[dim(raster)[others] > 1L])
  if (!is.null(steps$slices)) {
    values <- slices_of(values, steps$slices, prod(support$dim))
  }
  new_layer(values, support, sf_crs(raster), steps$starts, length(values) / prod(support$dim))
}

# The `starts` of the time steps. Intervals give their ends too, and a gap between two is a step
# with no slice.
stars_steps <- function(raster, others) {
  if (length(others) == 0L) {
    return(NULL)
  }
  starts <- stars::st_get_dimension_values(raster, others[1L], where = "start")
  is_time <- inherits(starts, c("Date", "POSIXt")) ||
    !is.null(column_roles(others[1L], "the raster", "nothing")$time)
  if (length(others) > 1L || !is_time) {
    fail("It has dimensions other than x, y and time. Choose one band.")
  }
  intervals <- stars::st_dimensions(raster)[[others]]$values
  if (!inherits(intervals, "intervals")) {
    return(list(starts = starts))
  }
  edges <- sort(unique(c(intervals$start, intervals$end)))
  list(starts = edges, slices = match(utils::head(edges, -1L), intervals$start))
}

# A map from the core runs along x first, from the south-west corner.
map_image <- function(values, map, units = NULL, crs = NULL) {
  grid <- map[["grid"]]
  size <- map[["dim"]]
  image <- spatstat.geom::im(
    matrix(replace(values, is.nan(values), NA), size[2L], size[1L], byrow = TRUE),
    xrange = grid[1L] + c(0, size[1L] * grid[3L]),
    yrange = grid[2L] + c(0, size[2L] * grid[4L]),
    unitname = units
  )
  structure(image, crs = crs)
}

image_raster <- function(image) {
  need_package("terra", "make a SpatRaster or a GeoTIFF")
  terra::rast(
    image$v[rev(seq_len(nrow(image$v))), , drop = FALSE],
    extent = terra::ext(c(image$xrange, image$yrange)), crs = attr(image, "crs") %||% ""
  )
}
