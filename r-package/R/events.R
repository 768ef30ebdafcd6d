# Events are a list: `x`, `y`, `marks` (a list of columns), and whichever apply of `window`, `crs`,
# `replicate`, `replicates`, `weight`, `nodes` and `warnings`. From a file, only the marks that are
# `wanted` or read `as_text` have values.
as_events <- function(source, wanted = character(), as_text = NULL, needs = "places") {
  if (is_table_file(source)) {
    source <- read_table(source, wanted, as_text)
  }
  if (is.data.frame(source) || is.matrix(source)) {
    check_limit(events = nrow(source))
  }
  if (inherits(source, "ppp")) {
    ppp_events(source)
  } else if (inherits(source, "quad")) {
    quad_events(source)
  } else if (is_string(source) || inherits(source, c("sf", "sfc", "SpatVector"))) {
    sf_events(as_sf(source))
  } else if (is_table(source) || is.matrix(source)) {
    table_events(source, needs)
  } else {
    list_events(source, wanted, as_text)
  }
}

ppp_events <- function(pattern) {
  check_limit(events = pattern$n)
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
  others <- setdiff(geometry_types(points), c("POINT", "MULTIPOINT"))
  if (length(others) > 0L) {
    fail(explain("not_points", "the points", others))
  }
  if ("MULTIPOINT" %in% geometry_types(points)) {
    points <- suppressWarnings(sf::st_cast(sf::st_cast(points, "MULTIPOINT"), "POINT"))
  }
  geometry <- sf::st_geometry(points)
  coordinates <- sf::st_coordinates(geometry)
  list(
    x = as.double(coordinates[, 1L]), y = as.double(coordinates[, 2L]), crs = sf_crs(geometry),
    marks = if (inherits(points, "sf")) as.list(sf::st_drop_geometry(points))
  )
}

table_events <- function(table, needs = "places") {
  if (is.matrix(table) && is.null(colnames(table)) && ncol(table) == 2L) {
    colnames(table) <- c("x", "y")
  }
  columns <- as.list(unclass(if (is.matrix(table)) as.data.frame(table) else table))
  roles <- column_roles(names(columns), "the points", needs)
  places <- unlist(roles[c("x", "y")])
  coordinates <- lapply(places, function(j) {
    if (!is.numeric(columns[[j]]) && !all(is.na(columns[[j]]))) {
      fail("The column ", quoted(names(columns)[j]), " must hold numbers.")
    }
    as.double(columns[[j]])
  })
  marks <- columns[!seq_along(columns) %in% places & nzchar(names(columns))]
  crs <- if (!is.null(roles$longitude)) some_degrees
  c(coordinates, list(marks = marks, crs = crs, warnings = attr(table, "warnings")))
}

list_events <- function(source, wanted, as_text) {
  if (is.list(source) && is.numeric(source[["x"]]) && is.numeric(source[["y"]])) {
    return(table_events(as.data.frame(source)))
  }
  if (!is.list(source) || length(source) == 0L || inherits(source, c("im", "owin", "ppx"))) {
    fail(
      "Events must be a ppp, a quad, sf points, a data frame with x and y, a file or a list of ",
      "patterns, not an object of class ", quoted(class(source)[1L]), "."
    )
  }
  c(pool_patterns(lapply(unname(source), as_events, wanted, as_text)), list(names = names(source)))
}

each_of <- function(lists, name) {
  unname(lapply(lists, `[[`, name))
}

# Patterns in one window, with one intensity.
as_replicates <- function(pattern) {
  if (!is.null(unlist(each_of(pattern$each, "nodes")))) {
    fail("A list of quadrature schemes needs `unit`, or a hyperframe.")
  }
  pattern[!names(pattern) %in% c("each", "names")]
}

# One list of all the events. `each` keeps what belongs to the single patterns.
pool_patterns <- function(patterns) {
  each <- function(name) each_of(patterns, name)
  if (!is.null(unlist(each("replicates")))) {
    fail("Each element of a list of patterns must be a single pattern.")
  }
  own <- function(one) one[names(one) %in% c("window", "crs", "nodes", "weight")]
  sizes <- lengths(each("x"))
  marks <- each("marks")[sizes > 0L]
  pooled <- function(name) do.call(c, lapply(marks, function(one) usable(one[[name]])))
  shared <- Reduce(intersect, lapply(marks, names))
  list(
    x = unlist(each("x")), y = unlist(each("y")),
    marks = sapply(shared, pooled, simplify = FALSE),
    marked = any(unlist(each("marked"))), window = patterns[[1L]]$window,
    crs = unique(unlist(each("crs"))), each = lapply(patterns, own),
    replicate = rep(seq_along(patterns) - 1L, sizes), replicates = length(patterns),
    warnings = unique(unlist(each("warnings")))
  )
}

# The value of `time`, `by`, `count` or `folds`: the name of a column, or one value for each event.
event_column <- function(events, column, argument) {
  if (is_string(column)) {
    return(usable(events$marks[[mark_position(events, column, argument = argument)]]))
  }
  if (length(column) != length(events$x)) {
    fail("`", argument, "` must name a column of the events, or give one value for each event.")
  }
  column
}

# spatstat drops the name of a single column of marks, so any name finds it.
mark_position <- function(events, names, ...) {
  if (length(names) == 0L) {
    integer()
  } else if (isTRUE(events$marked) && identical(names(events$marks), "marks")) {
    rep(1L, length(names))
  } else {
    find_columns(names(events$marks), names, ...)
  }
}
