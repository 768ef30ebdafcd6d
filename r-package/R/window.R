# A region is a list: `entries` (its place in a request), and perhaps `owin` and `crs`.
as_region <- function(window) {
  if (is.null(window) || inherits(window, "spcrossfit_region")) {
    unclass(window)
  } else if (inherits(window, "owin")) {
    list(entries = owin_entries(window), owin = window)
  } else if (inherits(window, c("im", "SpatRaster", "stars"))) {
    layer <- raster_layer(window)
    inside <- !is.na(layer$values) & !(is.logical(layer$values) & layer$values %in% FALSE)
    list(entries = c(layer$support, list(inside = inside)), crs = layer$crs)
  } else if (is.numeric(window) && length(window) == 4L) {
    box_region(window)
  } else if (is_string(window)) {
    as_region(read_window(window))
  } else if (is_table(window) && !inherits(window, "sf")) {
    list(entries = ring_entries(list(table_events(window)), FALSE))
  } else if (inherits(window, c("sf", "sfc", "sfg", "SpatVector"))) {
    polygon_region(as_sf(window))
  } else {
    fail(
      "`window` must be an owin, sf polygons, a file of polygons, a raster that is NA outside, ",
      "or c(xmin, ymin, xmax, ymax)."
    )
  }
}

read_window <- function(path) {
  if (is_table_file(path)) {
    read_table(path, character())
  } else if (file_kind(path) == "raster") {
    read_raster(path)
  } else {
    as_sf(path)
  }
}

box_region <- function(box) {
  corners <- c("xmin", "ymin", "xmax", "ymax")
  crs <- if (inherits(box, "bbox")) sf_crs(box)
  if (setequal(names(box), corners)) {
    box <- unclass(box)[corners]
  }
  list(entries = list(box = as.double(box)), crs = crs)
}

owin_entries <- function(window) {
  switch(window$type,
    rectangle = list(box = as.double(rbind(window$xrange, window$yrange))),
    mask = c(spatstat_support(window), list(inside = window$m)),
    # spatstat marks a hole by running clockwise.
    polygonal = ring_entries(window$bdry, vapply(window$bdry, is_clockwise, NA))
  )
}

is_clockwise <- function(ring) {
  x <- ring$x - ring$x[1L]
  y <- ring$y - ring$y[1L]
  following <- c(seq_along(x)[-1L], 1L)
  sum(x * y[following] - x[following] * y) < 0
}

ring_entries <- function(rings, hole) {
  x <- lapply(rings, `[[`, "x")
  y <- lapply(rings, `[[`, "y")
  list(x = as.double(unlist(x)), y = as.double(unlist(y)), ring_size = lengths(x), hole = hole)
}

as_sf <- function(source) {
  need_package("sf", "use vector data")
  if (is_string(source)) {
    tryCatch(sf::st_read(source, quiet = TRUE, optional = TRUE), error = function(e) {
      fail("Cannot read ", quoted(source), " as vector data: ", conditionMessage(e))
    })
  } else if (inherits(source, "sfg")) {
    sf::st_sfc(source)
  } else if (inherits(source, "SpatVector")) {
    sf::st_as_sf(source)
  } else {
    source
  }
}

polygon_region <- function(shapes) {
  geometry <- sf::st_geometry(shapes)
  crs <- common_crs(list(`the window` = sf_crs(geometry)))
  geometry <- sf::st_set_crs(geometry, NA)
  types <- sf::st_geometry_type(geometry)
  if (length(types) == 0L || !all(types %in% c("POLYGON", "MULTIPOLYGON"))) {
    fail("The window must consist of polygons.")
  }
  if (!isTRUE(all(sf::st_is_valid(geometry)))) {
    fail("The window's polygons are not valid. Repair them with sf::st_make_valid().")
  }
  polygons <- sf::st_cast(sf::st_union(geometry), "POLYGON")
  rings <- lapply(unlist(lapply(polygons, unclass), recursive = FALSE), function(closed) {
    list(x = closed[-1L, 1L], y = closed[-1L, 2L])
  })
  list(entries = ring_entries(rings, sequence(lengths(polygons)) > 1L), crs = crs)
}

region_owin <- function(region) {
  entries <- region$entries
  if (!is.null(region$owin)) {
    region$owin
  } else if (!is.null(entries$box)) {
    spatstat.geom::owin(entries$box[c(1L, 3L)], entries$box[c(2L, 4L)])
  } else if (!is.null(entries$inside)) {
    mask_owin(entries)
  } else {
    ring <- rep(seq_along(entries$hole), entries$ring_size)
    orient <- function(x, y, hole) {
      if (is_clockwise(list(x = x, y = y)) == hole) list(x = x, y = y) else
        list(x = rev(x), y = rev(y))
    }
    rings <- Map(orient, split(entries$x, ring), split(entries$y, ring), entries$hole)
    spatstat.geom::owin(poly = unname(rings), check = FALSE)
  }
}

mask_owin <- function(entries) {
  size <- entries$dim
  grid <- entries$grid
  inside <- matrix(entries$inside, size[2L], size[1L], byrow = !entries$y_fastest)
  inside <- inside[order(grid[4L] * seq_len(size[2L])), , drop = FALSE]
  spatstat.geom::owin(
    sort(grid[1L] + c(0, size[1L] * grid[3L])), sort(grid[2L] + c(0, size[2L] * grid[4L])),
    mask = inside
  )
}
