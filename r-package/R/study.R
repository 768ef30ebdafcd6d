# Many images, and types that are compared with controls. A job with either has a `study`:
#   entries  its part of a request
#   names    the images'; `parts` has the region, crs and any quadrature scheme of each
#   column   the name by which the formula and the locations know the image
# Its covariates may be of three more kinds: `by_image` (a covariate for each), `value` (one for a
# whole image) and `mark` (a column of the events).

study_covariate <- function(...) {
  structure(list(..., space = FALSE, time = FALSE), class = "spcrossfit_study_covariate")
}

is_study_covariate <- function(covariate) {
  inherits(covariate, "spcrossfit_study_covariate")
}

# A table with a row for each image, as a list of columns; NULL if `data` is anything else.
image_table <- function(data, column, response) {
  if (inherits(data, "hyperframe")) {
    loadNamespace("spatstat.geom")
    return(structure(as.list(data), row_names = row.names(data)))
  }
  if (is.data.frame(data) && (is.list(data[[response]]) || isTRUE(column %in% names(data)))) {
    columns <- as.list(data)
    if (inherits(data, "sf")) {
      columns[[attr(data, "sf_column")]] <- NULL
      columns$window <- split(sf::st_geometry(data), seq_len(nrow(data)))
    }
    structure(columns[names(columns)], row_names = row.names(data))
  }
}

# The events with `images`, if they are in several.
divide_events <- function(pattern, table, arguments) {
  column <- arguments$image %||% "image"
  if (!is.null(pattern$each)) {
    pattern$window <- NULL
    names <- table[[column]] %||% attr(table, "row_names") %||% pattern$names
    return(with_images(pattern, names %||% seq_along(pattern$each), pattern$each, table, column))
  }
  if (is.null(arguments$image %||% arguments$unit %||% table)) {
    return(pattern)
  }
  if (is.null(arguments$image) && !column %in% names(pattern$marks)) {
    column <- if (is_string(arguments$unit)) arguments$unit else fail(explain("needs_images"))
  }
  labels <- event_column(pattern, column, "image")
  column <- if (is_string(column)) column else "image"
  names <- as.character(table[[column]] %||% attr(table, "row_names") %||% levels(sorted(labels)))
  pattern$replicate <- match(as.character(labels), names, nomatch = 0L) - 1L
  with_images(pattern, names, rep(list(pattern["crs"]), length(names)), table, column)
}

with_images <- function(pattern, names, each, table, column) {
  for (k in seq_along(table[["window"]])) {
    each[[k]]$own_window <- as_region(table[["window"]][[k]])
  }
  is_events <- vapply(table, function(one) inherits(one[[1L]], c("ppp", "quad")), NA)
  pattern$images <- list(
    names = as.character(names), each = each, column = column, one_table = is.null(pattern$each),
    table = table[!is_events & !names(table) %in% c("window", column)]
  )
  pattern[names(pattern) != "each"]
}

sorted <- function(values) {
  if (is.factor(values)) values else factor(values, sort(unique(values), method = "radix"))
}

# What the formula can read besides `sources`: the images' columns and names, and the events'.
study_sources <- function(sources, pattern, arguments) {
  images <- pattern$images
  if (is.null(images %||% arguments$controls)) {
    return(sources)
  }
  own <- lapply(images$table, function(column) study_covariate(by_image = image_values(column)))
  if (!is.null(images)) {
    names <- factor(images$names, unique(images$names))
    own[unique(c(images$column, "image"))] <- list(study_covariate(by_image = image_values(names)))
  }
  marks <- Filter(Negate(is.null), pattern$marks[setdiff(names(pattern$marks), c("t", "marks"))])
  all <- c(sources, own, lapply(marks, function(values) study_covariate(mark = values)))
  all[!duplicated(names(all))]
}

# A column of a table of images: objects, the names of files, or one value for each.
image_values <- function(column) {
  is_files <- is.character(column) && any(utils::file_test("-f", column))
  if (is.list(column) || is_files) {
    return(as.list(column))
  }
  column <- unname(if (is.character(column)) sorted(column) else column)
  lapply(seq_along(column), function(k) study_covariate(value = column[k]))
}

read_study_covariate <- function(source, name, images) {
  if (!is.null(source[["mark"]])) {
    values <- usable(source$mark)
    source$mark <- if (is.character(values)) sorted(values) else values
  }
  if (is.null(source[["by_image"]])) {
    return(source)
  }
  is_missing <- vapply(source$by_image, function(one) {
    value <- if (is_study_covariate(one)) one[["value"]] else one
    length(one) == 0L || inherits(one, "NAobject") ||
      (is.atomic(value) && length(value) == 1L && is.na(value))
  }, NA)
  if (any(is_missing)) {
    fail(explain("not_in_image", name, images[is_missing]))
  }
  source$by_image <- Map(function(one, image) {
    withCallingHandlers(as_scenario(one, name), spcrossfit_error = function(e) {
      fail("In the image ", image, ": ", conditionMessage(e))
    })
  }, source$by_image, images)
  source
}

# A covariate, or one value that stands in for it everywhere.
as_scenario <- function(source, name) {
  is_value <- is.atomic(source) && length(source) == 1L &&
    !(is.character(source) && utils::file_test("-f", source))
  if (is_value) study_covariate(value = source) else as_covariate(source, name)
}

add_study <- function(job, pattern, sources, arguments) {
  images <- pattern$images
  if (!is.null(arguments$controls)) {
    type <- sorted(event_column(pattern, type_column(pattern, arguments), "type"))
    job$events$type <- replace(as.integer(type) - 1L, is.na(type), -1L)
    job$study$entries <- list(controls = as.character(arguments$controls), types = levels(type))
  } else if (!is.null(arguments$type)) {
    job$warnings <- c(job[["warnings"]], explain("needs_controls"))
  }
  if (!is.null(images)) {
    job$study[c("names", "column")] <- images[c("names", "column")]
    job$study$parts <- lapply(images$each, function(one) {
      region <- one$own_window %||% if (is.null(arguments$window)) as_region(one$window)
      list(region = region, crs = one$crs, nodes = one$nodes, weight = one$weight)
    })
    job$study$entries <- c(
      job$study$entries, unit_entries(arguments$unit, pattern, sources),
      list(image_names = images$names, one_table = images$one_table, mark_image = pattern$replicate)
    )
  }
  if (!is.null(job$study)) {
    job$events$source <- seq_along(pattern$x) - 1L
  }
  job
}

type_column <- function(pattern, arguments) {
  marks <- pattern$marks[!names(pattern$marks) %in% pattern$images$column]
  factors <- Filter(function(values) is.factor(values) || is.character(values), marks)
  request <- list(names = as.character(names(marks)), factors = as.character(names(factors)))
  arguments$type %||% call_core("type_column", request)$name
}

unit_entries <- function(unit, pattern, sources) {
  if (is_string(unit) && !is.null(sources[[unit]][["by_image"]])) {
    unit <- vapply(sources[[unit]]$by_image, function(one) as.character(one$value), "")
  } else if (is_string(unit)) {
    values <- sorted(event_column(pattern, unit, "unit"))
    return(prefixed("unit", list(name = unit, values = as.double(values) - 1, factor = TRUE,
                                 levels = levels(values))))
  }
  if (!is.null(unit)) list(units = replace(as.character(unit), is.na(unit), ""))
}

# The covariates as they stand in the image at a position.
in_image <- function(covariates, k) {
  lapply(covariates, function(covariate) covariate[["by_image"]][[k]] %||% covariate)
}

# Applies a function of a covariate and its name to each, and to those of each image.
map_covariates <- function(covariates, change) {
  Map(function(covariate, name) {
    if (is.null(covariate[["by_image"]])) {
      return(change(covariate, name))
    }
    covariate$by_image <- lapply(covariate$by_image, change, name)
    covariate
  }, covariates, names(covariates))
}

study_entries <- function(job) {
  study <- job[["study"]]
  marks <- Filter(function(covariate) !is.null(covariate[["mark"]]), job$covariates)
  mark <- function(one, name) {
    list(name = name, values = as.double(one$mark), factor = !is.numeric(one$mark))
  }
  image <- function(k) {
    part <- study$parts[[k]]
    prefixed(paste0("images/", k - 1L), c(
      place_entries(part$region %||% job$region, part$nodes, in_image(job$covariates, k)),
      list(`events/crs` = as.character(part$crs), `events/weight` = part$weight)
    ))
  }
  needs_images <- length(marks) > 0L || !is.null(study$entries[["unit/name"]])
  c(
    study$entries[names(study$entries) != "mark_image" | needs_images],
    numbered("marks", Map(mark, marks, names(marks))),
    do.call(c, lapply(job[["image"]] %||% seq_along(study$parts), image)),
    list(image = if (!is.null(job[["image"]])) study$names[job$image], type = job[["type"]])
  )
}

# Each covariate's values at the sites of a `design` question, in one image after another.
values_by_image <- function(question, job) {
  image <- sub("^images/(\\d+)/.*|.*", "\\1", names(question))
  parts <- split(stats::setNames(question, sub("^images/\\d+/", "", names(question))), image)
  values <- Map(function(k, number) {
    covariate_values(parts[[k]], in_image(job$covariates, number + 1L), job[["given"]])
  }, as.character(seq_along(question$numbers) - 1L), question$numbers)
  sapply(names(job$covariates), simplify = FALSE, function(name) {
    columns <- unname(lapply(values, `[[`, name))
    if (length(unique(vapply(columns, covariate_type, ""))) > 1L) {
      fail(explain("mixed_types", name))
    }
    has_levels <- any(vapply(columns, is.factor, NA))
    if (has_levels) joined_factors(lapply(columns, as.factor)) else do.call(c, columns)
  })
}

# c() goes by way of text, which is slow, and needless where the levels agree.
joined_factors <- function(factors) {
  kinds <- unique(lapply(factors, function(one) attributes(one)[c("levels", "class")]))
  if (length(kinds) > 1L) {
    return(do.call(c, factors))
  }
  `attributes<-`(unlist(lapply(factors, as.integer)), kinds[[1L]])
}

# The fit once for each of the chosen images and types, by name. By default that is all of them.
views <- function(fit, image = NULL, type = NULL) {
  names <- fit$job$study$names
  image <- if (is.numeric(image)) names[image] else image %||% names
  type <- type %||% fit$model[["model/types"]][-1L]
  if (!all(image %in% names)) {
    fail("`image` must be among the fit's images, which are: ", quoted(names), ".")
  }
  chosen <- expand.grid(type = c(type, NA)[seq_len(max(1L, length(type)))],
                        image = c(image, NA)[seq_len(max(1L, length(image)))])
  fits <- Map(function(image, type) {
    fit$job$image <- if (!is.na(image)) match(image, names)
    fit$job$type <- if (!is.na(type)) type
    fit
  }, as.character(chosen$image), as.character(chosen$type))
  shown <- chosen[c("image", "type")][c(length(image) > 0L, length(type) > 1L)]
  stats::setNames(fits, if (length(shown) > 0L) do.call(paste, c(shown, sep = ": ")))
}
