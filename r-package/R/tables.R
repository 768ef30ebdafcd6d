# Tables. The core reads the files, and says which column is which.

# Java cannot open a path outside ASCII in every locale, so such a file gets a plain second name.
call_on_file <- function(operation, path, request = list()) {
  reachable <- normalizePath(path, mustWork = FALSE)
  if (.Platform$OS.type == "unix" && any(charToRaw(reachable) > 127L) && file.exists(path)) {
    link <- tempfile()
    file.symlink(reachable, link)
    on.exit(file.remove(link))
    reachable <- link
  }
  call_core(operation, c(list(path = reachable, name = path), request))
}

# One of "text", "workbook", "parquet", "vector", "raster" and "other".
file_kind <- function(path) {
  call_on_file("file_kind", path)$kind
}

is_table_file <- function(source) {
  is_string(source) && file_kind(source) %in% c("text", "workbook", "parquet")
}

is_table <- function(source) {
  inherits(source, c("data.frame", "spcrossfit_table"))
}

# A named list of columns. With `wanted`, the others but the coordinates are NULL.
read_table <- function(path, wanted = NULL, as_text = NULL) {
  if (file_kind(path) == "parquet") {
    return(read_parquet(path))
  }
  request <- list(all = is.null(wanted), wanted = wanted, as_text = as_text)
  reply <- call_on_file("read_table", path, request)
  columns <- lapply(seq_along(reply$names) - 1L, function(j) {
    column <- under(paste0("columns/", j), reply)
    if (!is.null(column$problem)) {
      structure(column, class = "spcrossfit_problem")
    } else if (!is.null(column$codes)) {
      structure(replace(column$codes + 1L, column$codes < 0L, NA),
        levels = column$levels, class = "factor"
      )
    } else {
      column$numbers
    }
  })
  structure(columns, names = reply$names, warnings = reply$warnings, class = "spcrossfit_table")
}

read_parquet <- function(path) {
  reader <- Find(\(name) requireNamespace(name, quietly = TRUE), c("nanoparquet", "arrow")) %||%
    fail("Install the package nanoparquet to read ", quoted(path), ", or save the table as CSV.")
  tryCatch(as.data.frame(getExportedValue(reader, "read_parquet")(path)), error = function(e) {
    fail("Cannot read ", quoted(path), " as Parquet: ", conditionMessage(e))
  })
}

# A fault in a column of a file matters only if the column is used.
usable <- function(column) {
  if (inherits(column, "spcrossfit_problem")) fail(column$problem) else column
}

# The positions of the columns `x`, `y`, `time` and `longitude`, or NULL for each that is absent.
# `needs` is "places", "covariates" or "nothing".
column_roles <- function(names, what, needs) {
  roles <- call_core("roles", list(names = as.character(names), what = what, needs = needs))
  lapply(Filter(function(position) position >= 0L, roles), `+`, 1L)
}

# The position of each wanted name, or NA. With `argument`, whose value the name is, it must exist.
find_columns <- function(names, wanted, ...) {
  request <- list(names = as.character(names), wanted = as.character(wanted), ...)
  position <- call_core("column", request)$position + 1L
  replace(position, position == 0L, NA)
}

# Every other column of a table with coordinates, or with times, as a layer.
table_layers <- function(table, what = "covariates") {
  if (has_polygons(table)) {
    return(polygon_layers(table))
  }
  if (inherits(table, "sf")) {
    points <- sf_events(table)
    return(located_layers(points, what))
  }
  roles <- column_roles(names(table), what, "covariates")
  columns <- as.list(unclass(table))
  layers <- if (is.null(roles$x)) {
    times <- usable(columns[[roles$time]])
    each_column(columns[-roles$time], function(values) time_table(times, values))
  } else {
    located_layers(table_events(table), what)
  }
  lapply(layers, `attr<-`, "warnings", attr(table, "warnings"))
}

each_column <- function(columns, convert) {
  is_problem <- vapply(columns, inherits, NA, "spcrossfit_problem")
  is_plain <- vapply(columns, function(column) is.atomic(column) && !is.null(column), NA)
  columns[is_plain] <- lapply(columns[is_plain], convert)
  columns[(is_plain | is_problem) & nzchar(names(columns))]
}

# Places on a lattice are pixel centres. Any others are sample points.
located_layers <- function(points, what) {
  timed <- !is.null(column_roles(names(points$marks), what, "nothing")$time)
  pixels <- call_core("lattice", list(x = points$x, y = points$y, what = what, timed = timed))
  each_column(points$marks, function(values) {
    if (length(pixels) == 0L) {
      return(new_layer(values, list(sample_x = points$x, sample_y = points$y), points$crs))
    }
    rows <- replace(pixels$row + 1L, pixels$row < 0L, NA)
    new_layer(values[rows], c(pixels[c("grid", "dim")], y_fastest = FALSE), points$crs)
  })
}

# The layer of a table that was given as one covariate.
table_layer <- function(table, name) {
  layers <- table_layers(table, paste("the covariate", name))
  if (length(layers) > 1L && !name %in% names(layers)) {
    layers[column_roles(names(layers), name, "nothing")$time] <- NULL
  }
  usable(layers[[find_columns(names(layers), name, values = TRUE)]])
}
