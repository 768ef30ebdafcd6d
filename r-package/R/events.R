# Events are a list: `x`, `y`, `marks` (a list of columns), and whichever apply of `window`, `crs`,
# `replicate`, `replicates`, `weight`, `nodes` and `warnings`.
as_events <- function(source) {
  if (is_string(source) && is_table_file(source)) {
    source <- read_table(source, "events")
  }
  if (inherits(source, "ppp")) {
    ppp_events(source)
  } else if (inherits(source, "quad")) {
    quad_events(source)
  } else if (is_string(source) || inherits(source, c("sf", "sfc", "SpatVector"))) {
    sf_events(as_sf(source))
  } else if (is.data.frame(source) || is.matrix(source)) {
    table_events(source)
  } else {
    list_events(source)
  }
}

ppp_events <- function(pattern) {
  marks <- pattern$marks
  list(
    x = as.double(pattern$x), y = as.double(pattern$y), window = pattern$window,
    marks = if (is.data.frame(marks)) as.list(marks) else if (!is.null(marks)) list(marks = marks),
    marked = !is.null(marks)
  )
}

quad_events <- function(quad) {
  if (inherits(quad, "logiquad") || !is.null(quad$dummy$marks)) {
    fail(
      "Only an unmarked Berman-Turner quadrature scheme can be used. For logistic regression, ",
      "give the pattern and approx = \"logistic\"."
    )
  }
  events <- ppp_events(quad$data)
  is_event <- seq_along(quad$w) <= length(events$x)
  events$weight <- quad$w[is_event]
  events$nodes <- list(x = quad$dummy$x, y = quad$dummy$y, weight = quad$w[!is_event])
  events
}

sf_events <- function(points) {
  need_package("sf", "use vector data")
  geometry <- sf::st_geometry(points)
  if (!all(sf::st_geometry_type(geometry) == "POINT")) {
    fail(
      "The sf object must hold single points. Split multipoints with sf::st_cast(), and turn ",
      "polygons into a covariate with terra::rasterize()."
    )
  }
  coordinates <- sf::st_coordinates(geometry)
  list(
    x = as.double(coordinates[, 1L]), y = as.double(coordinates[, 2L]), crs = sf_crs(geometry),
    marks = if (inherits(points, "sf")) as.list(sf::st_drop_geometry(points))
  )
}

# The positions of the x and y columns, or NULL.
coordinate_columns <- function(names, pairs = list(c("x", "y"), c("easting", "northing"))) {
  for (pair in pairs) {
    for (spelling in list(names, tolower(trimws(names)))) {
      if (all(pair %in% spelling)) {
        return(match(pair, spelling))
      }
    }
  }
  NULL
}

degree_columns <- list(
  c("lon", "lat"), c("long", "lat"), c("lng", "lat"), c("longitude", "latitude"),
  c("decimallongitude", "decimallatitude")
)

table_events <- function(table) {
  if (is.matrix(table) && is.null(colnames(table)) && ncol(table) == 2L) {
    colnames(table) <- c("x", "y")
  }
  warnings <- attr(table, "warnings")
  table <- as.list(as.data.frame(table))
  columns <- coordinate_columns(names(table)) %||% fail_without_coordinates(names(table))
  for (j in columns) {
    if (!is.numeric(table[[j]]) && !all(is.na(table[[j]]))) {
      fail("The column ", quoted(names(table)[j]), " must hold numbers.")
    }
  }
  list(
    x = as.double(table[[columns[1L]]]), y = as.double(table[[columns[2L]]]),
    marks = table[-columns], warnings = warnings
  )
}

fail_without_coordinates <- function(names) {
  if (!is.null(coordinate_columns(names, degree_columns))) {
    fail("The table's coordinates are longitude and latitude. ", how_to_project)
  }
  fail("The table needs columns named x and y, but has ", quoted(names), ".")
}

list_events <- function(source) {
  if (is.list(source) && is.numeric(source[["x"]]) && is.numeric(source[["y"]])) {
    return(table_events(as.data.frame(source)))
  }
  if (!is.list(source) || length(source) == 0L || inherits(source, c("im", "owin", "ppx"))) {
    fail(
      "Events must be a ppp, a quad, sf points, a data frame with x and y, a file or a list of ",
      "patterns, not an object of class ", quoted(class(source)[1L]), "."
    )
  }
  pool_replicates(lapply(unname(source), as_events))
}

pool_replicates <- function(patterns) {
  each <- function(name) lapply(patterns, `[[`, name)
  if (!is.null(unlist(c(each("nodes"), each("replicates"))))) {
    fail("Each element of a list of patterns must be a single pattern.")
  }
  if (length(unique(each("window"))) > 1L) {
    fail("Replicated patterns must all have the same window.")
  }
  sizes <- lengths(each("x"))
  marks <- each("marks")[sizes > 0L]
  shared <- Reduce(intersect, lapply(marks, names))
  systems <- stats::setNames(each("crs"), paste("pattern", seq_along(patterns)))
  list(
    x = unlist(each("x")), y = unlist(each("y")),
    marks = sapply(shared, function(name) do.call(c, lapply(marks, `[[`, name)), simplify = FALSE),
    marked = any(unlist(each("marked"))), window = patterns[[1L]]$window, crs = common_crs(systems),
    replicate = rep(seq_along(patterns) - 1L, sizes), replicates = length(patterns),
    warnings = unique(unlist(each("warnings")))
  )
}

# The value of `time` or `by`: the name of a column, or one value for each event.
event_column <- function(events, column, argument) {
  if (!is_string(column)) {
    if (length(column) != length(events$x)) {
      fail("`", argument, "` must name a column of the events, or give one value for each event.")
    }
    return(column)
  }
  names <- names(events$marks)
  # spatstat drops the name of a single column of marks.
  if (isTRUE(events$marked) && identical(names, "marks")) {
    return(events$marks[[1L]])
  }
  found <- c(which(names == column), which(tolower(names) == tolower(column)))
  if (length(found) == 0L) {
    fail(
      "`", argument, "` names the column ", quoted(column), ", but the events have ",
      if (length(names) > 0L) quoted(names) else "only coordinates", "."
    )
  }
  events$marks[[found[1L]]]
}
