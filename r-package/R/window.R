# A region is a list: `entries` (its place in a request), and perhaps `owin` and `crs`.
as_region <- function(window) {
  if (is.null(window) || inherits(window, "spcrossfit_region")) {
    unclass(window)
  } else if (inherits(window, "owin")) {
    list(entries = owin_entries(window), owin = window)
  } else if (inherits(window, c("im", "SpatRaster", "stars"))) {
    layer <- raster_layer(window)
    list(entries = c(layer$support, list(inside = mask_of(layer$values))), crs = layer$crs)
  } else if (is.numeric(window) && length(window) == 4L) {
    box_region(window)
  } else if (is_string(window)) {
    as_region(read_window(window))
  } else if (is_table(window) && !inherits(window, "sf")) {
    vertices <- table_events(window)
    list(entries = ring_entries(list(vertices), FALSE), crs = vertices$crs)
  } else if (inherits(window, c("sf", "sfc", "sfg", "SpatVector"))) {
    polygon_region(as_sf(window))
  } else {
    fail(
      "`window` must be an owin, sf polygons, a file of polygons, a raster that is NA outside, ",
      "or c(xmin, ymin, xmax, ymax)."
    )
  }
}

# A raster of TRUE and FALSE, which a file holds as 1 and 0, is a mask. Any other is where it has
# values.
mask_of <- function(values) {
  known <- !is.na(values)
  is_mask <- is.logical(values) || (is.numeric(values) && all(values[known] %in% 0:1))
  if (is_mask && (is.logical(values) || 1 %in% values)) known & values == 1 else known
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

polygon_region <- function(shapes) {
  crs <- sf_crs(shapes)
  list(entries = call_core("outline", c(wkb_entries(shapes), crs = crs)), crs = crs)
}

region_entries <- function(region) {
  prefixed("window", c(as.list(region$entries), list(crs = region$crs)))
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
