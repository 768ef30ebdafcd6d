# A covariate is a plain list of one of three kinds. Each has the flags `space` and `time`.
#   layer     `values` (a flat array) and `support` (its place in a request), perhaps `crs`. One
#             in time has the `starts` of its `steps` until the events' clock turns them into breaks
#   function  `arguments` (some of x, y, t, hour) and `fun`; without `fun` it is that coordinate
#   distance  `entries`, from distance_to()

new_layer <- function(values, support, crs = NULL, starts = NULL, steps = NULL) {
  if (!is.atomic(values) || is.complex(values)) {
    fail("A covariate's values must be numbers, logical values, text or a factor.")
  }
  layer <- list(
    values = values, support = support, crs = crs, starts = starts, steps = steps,
    space = any(c("grid", "sample_x", "shapes") %in% names(support)),
    time = !is.null(starts)
  )
  structure(layer, class = "spcrossfit_covariate")
}

new_function_covariate <- function(arguments, fun = NULL, by_name = FALSE) {
  list(
    fun = fun, arguments = arguments, by_name = by_name,
    space = any(c("x", "y") %in% arguments), time = any(c("t", "hour") %in% arguments)
  )
}

is_layer <- function(covariate) {
  inherits(covariate, "spcrossfit_covariate")
}

is_computed <- function(covariate) {
  !is_layer(covariate) && !is_distance(covariate) && !is_study_covariate(covariate)
}

# A file or an object of vector data as a table, and anything else as it is.
opened_table <- function(source) {
  if (is_table_file(source)) {
    read_table(source)
  } else if (is_vector_file(source) || inherits(source, "SpatVector")) {
    as_sf(source)
  } else {
    source
  }
}

# `data` as a named list of things that as_covariate() accepts.
covariate_sources <- function(data, events = NULL) {
  if (isTRUE(events$has_table)) {
    return(list())
  }
  data <- opened_table(data)
  if (is_string(data)) {
    data <- read_raster(data)
  }
  if (inherits(data, c("SpatRaster", "stars"))) {
    return(split_raster(data))
  }
  if (is_table(data)) {
    return(table_layers(with_quad_coordinates(data, events)))
  }
  check_sources(data)
  share_polygons(as.list(data))
}

check_sources <- function(data) {
  is_list <- is.list(data) && !inherits(data, "im") && is_computed(data)
  if (length(data) > 0L && !(is_list && !is.null(names(data)) && all(nzchar(names(data))))) {
    fail("`data` must name its covariates, as in list(elev = image).")
  }
  if (anyDuplicated(names(data))) {
    fail("`data` has two covariates named ", quoted(names(data)[anyDuplicated(names(data))]), ".")
  }
}

# As in ppm(), a plain data frame may hold one row for each point of a quadrature scheme.
with_quad_coordinates <- function(table, events) {
  nodes <- events[["nodes"]]
  if (!is.null(nodes) && identical(nrow(table), length(events$x) + length(nodes$x)) &&
        is.null(column_roles(names(table), "covariates", "nothing")$x)) {
    table$x <- c(events$x, nodes$x)
    table$y <- c(events$y, nodes$y)
  }
  table
}

# What a name in the formula means: a covariate, list(constant = ), or NULL if nothing.
look_up <- function(name, sources, env) {
  if (name %in% names(sources)) {
    source <- sources[[name]]
    is_constant <- is.numeric(source) && length(source) == 1L
    return(if (is_constant) list(constant = source) else as_covariate(source, name))
  }
  if (name %in% c("x", "y", "t")) {
    return(new_function_covariate(name))
  }
  meaning_of(get0(name, envir = env), name)
}

# The same for an object that the formula's environment holds.
meaning_of <- function(value, name) {
  if (is_covariate_object(value)) {
    as_covariate(value, name)
  } else if (name == "hour" && (is.function(value) || length(value) != 1L)) {
    new_function_covariate(name)
  } else if (!is.null(value) && !is.function(value)) {
    list(constant = value)
  }
}

# A misspelt covariate such as `dist` must not turn into a package's function.
is_covariate_object <- function(value) {
  if (is.function(value)) {
    return(!is.primitive(value) && !isNamespace(environment(value)))
  }
  is_layer(value) || is_distance(value) ||
    inherits(value, c("im", "SpatRaster", "stars", "owin", "tess", "sf", "SpatVector"))
}

as_covariate <- function(source, name) {
  source <- opened_table(usable(source))
  if (is_distance(source) || is_study_covariate(source) || !is.null(arguments_of(source))) {
    return(source)
  }
  if (is_table(source)) {
    return(table_layer(source, name))
  }
  withCallingHandlers(convert_covariate(source), error = function(e) {
    fail("Covariate ", quoted(name), ": ", host_failure(e))
  })
}

# Those of a function that is a covariate already, as an image's are when a fit is updated.
arguments_of <- function(source) {
  if (is.list(source) && !is.object(source) && is.function(source[["fun"]])) source$arguments
}

convert_covariate <- function(source) {
  if (inherits(source, "owin")) {
    return(function_covariate(region_indicator(source)))
  }
  if (inherits(source, "tess")) {
    return(function_covariate(spatstat.geom::as.function.tess(source)))
  }
  if (is_string(source)) {
    source <- read_raster(source)
  }
  if (is.function(source)) {
    return(function_covariate(source))
  }
  unread_layer(source) %||% raster_layer(source)
}

region_indicator <- function(window) {
  force(window)
  function(x, y) spatstat.geom::inside.owin(x, y, window)
}

nearest_value <- function(image) {
  force(image)
  function(x, y) {
    # This is ppm()'s own look-up. safelookup() breaks ties the other way, so it only fills gaps.
    values <- spatstat.geom::lookup.im(image, x, y, naok = TRUE, strict = FALSE)
    gap <- is.na(values)
    frame <- spatstat.geom::Frame(image)
    places <- spatstat.geom::ppp(x[gap], y[gap], window = frame, check = FALSE)
    replace(values, gap, spatstat.geom::safelookup(image, places, warn = FALSE))
  }
}

function_covariate <- function(fun) {
  formals <- as.list(formals(args(fun)))
  formals <- formals[names(formals) != "..."]
  required <- names(Filter(function(default) identical(deparse(default), ""), formals))
  known <- intersect(c("x", "y", "t"), names(formals))
  if (all(required %in% known) && length(known) > 0L) {
    return(new_function_covariate(known, fun, by_name = TRUE))
  }
  if (!length(required) %in% 1:3) {
    fail("A function must take (x, y), (t) or (x, y, t).")
  }
  new_function_covariate(list("t", c("x", "y"), c("x", "y", "t"))[[length(required)]], fun)
}

layer_entries <- function(covariates) {
  layers <- Filter(is_layer, covariates)
  entries <- function(layer, name) {
    missing <- if (anyNA(unclass(layer$values))) which(is.na(layer$values)) - 1L else integer()
    support <- layer$support
    if (!is.null(support$shapes)) {
      shapes_of <- function(one) list(one$support$shapes$wkb, one$crs)
      first <- Position(function(other) identical(shapes_of(other), shapes_of(layer)), layers)
      is_first <- names(layers)[first] == name
      support <- if (is_first) as.list(support$shapes) else list(polygons_of = first - 1L)
    }
    c(list(name = name, missing = missing, crs = layer$crs), support)
  }
  numbered("layers", Map(entries, layers, names(layers)))
}

distance_entries <- function(covariates) {
  distances <- Filter(is_distance, covariates)
  numbered("distances", Map(\(one, name) c(one$entries, name = name), distances, names(distances)))
}

function_entries <- function(covariates) {
  functions <- Filter(is_computed, covariates)
  entries <- function(covariate, name) list(name = name, arguments = covariate$arguments)
  numbered("functions", Map(entries, functions, names(functions)))
}

# Each covariate's values at the sites of a `design` question. `given` has a user's own values at
# the places of a prediction.
covariate_values <- function(question, covariates, given) {
  layers <- names(Filter(is_layer, covariates))
  indices <- lapply(columns_under("index", question), `+`, 1L)
  values <- function(covariate, name) {
    if (name %in% names(given)) {
      given[[name]][question$place + 1L]
    } else if (is_unread(covariate)) {
      as_categories(question[[paste0("read/", name)]], covariate$unread$categories)
    } else if (is_layer(covariate)) {
      covariate$values[indices[[question$index_of[match(name, layers)] + 1L]]]
    } else if (!is.null(covariate[["mark"]])) {
      covariate$mark[question[[paste0("mark/", name)]] + 1L]
    } else if (is_study_covariate(covariate)) {
      rep(covariate$value, question$rows)
    } else if (is_distance(covariate)) {
      question[[paste0("distance/", name)]]
    } else {
      function_values(covariate, name, question)
    }
  }
  Map(values, covariates, names(covariates))
}

# Enough of each numeric layer's values for the core to spot an undeclared code for no data.
sample_entries <- function(values, covariates) {
  values <- Filter(is.numeric, values[vapply(covariates, is_layer, NA)])
  sample <- function(v, name) {
    v <- unclass(v)
    ends <- suppressWarnings(c(min(v, na.rm = TRUE), max(v, na.rm = TRUE)))
    list(name = name, values = as.double(c(ends, v[seq(1, length(v), length.out = 1024L)])))
  }
  numbered("samples", Map(sample, values, names(values)))
}

function_values <- function(covariate, name, question) {
  if (is.null(covariate$fun)) {
    return(question[[covariate$arguments]])
  }
  arguments <- lapply(covariate$arguments, as.name)
  names(arguments) <- if (covariate$by_name) covariate$arguments
  values <- tryCatch(
    eval(as.call(c(covariate$fun, arguments)), question[covariate$arguments]),
    error = function(e) fail("The covariate ", quoted(name), " failed: ", host_failure(e))
  )
  if (length(values) != question$rows) {
    fail(
      "The covariate ", quoted(name), " gave ", length(values), " values for ", question$rows,
      " places. It must be vectorised: see Vectorize()."
    )
  }
  values
}

is_time_coordinate <- function(name, job) {
  identical(job$covariates[[name]], new_function_covariate("t"))
}
