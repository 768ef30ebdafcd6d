# Answers the core's `design` question. `coding` is an environment in which the first design of a
# fit records its constants, types and levels, so that every later one means the same.
design_answer <- function(question, job, coding) {
  spec <- job$spec
  covariates <- if (is.null(question[["table/names"]])) {
    site_values(question, job)
  } else {
    table_values(under("table", question), coding)
  }
  check_types(covariates, coding)
  sites <- list2env(covariates, parent = job$environment)
  first <- is.null(coding$calls)
  if (first) {
    coding$calls <- lapply(spec$variables, freeze_constants, sites, question$rows)
  }
  values <- Map(evaluate_variable, coding$calls, names(coding$calls), list(sites), question$rows)
  if (first) {
    record_coding(coding, values, sites)
  }
  values <- Map(apply_levels, values, coding$factors, names(values))
  target <- model_columns(spec$target, values)
  terms <- term_labels(spec$target)
  coding$term_of <- stats::setNames(terms[target$term], target$names)
  factors <- Filter(is.factor, values[intersect(terms, names(values))])
  c(
    named_columns("target", target),
    list(
      `target/term` = target$term - 1L, intercept = spec$intercept,
      offset = Reduce(`+`, Map(numeric_column, values[spec$offsets], spec$offsets))
    ),
    numbered("terms", Map(term_entries, terms, term_variables(spec$target))),
    numbered("factors", Map(factor_entries, factors, names(factors))),
    if (!is.null(question$sample)) sample_entries(covariates, in_image(job$covariates, 1L)),
    numbered("smooths", Map(smooth_entries, spec$smooths, list(values))),
    if (length(spec$general) > 0L) {
      columns <- Map(numeric_column, values[spec$general], spec$general)
      named_columns("variables", list(names = spec$general, columns = columns))
    },
    if (!is.null(spec$test)) named_columns("test", model_columns(spec$test, values))
  )
}

site_values <- function(question, job) {
  if (is.null(question[["numbers"]])) {
    covariate_values(question, job$covariates, job[["given"]])
  } else {
    values_by_image(question, job)
  }
}

# Answers the `covariates` question. `coding` keeps their classes, for the tables that come back.
covariates_answer <- function(question, job, coding) {
  values <- site_values(question, job)
  coding$empty <- lapply(values, `[`, 0L)
  column_entries(lapply(values, function(v) if (covariate_type(v) == "numeric") v else sorted(v)))
}

table_values <- function(table, coding) {
  column <- function(name, j) {
    values <- table[[j]]
    levels <- table[[paste0("levels/", j)]]
    empty <- coding$empty[[name]]
    if (is.factor(empty)) {
      factor(levels[values + 1L], union(levels(empty), levels), ordered = is.ordered(empty))
    } else if (is.null(levels)) {
      values
    } else {
      as.vector(levels[values + 1L], typeof(empty))
    }
  }
  Map(column, table$names, as.character(seq_along(table$names) - 1L))
}

check_types <- function(covariates, coding) {
  # Values that are all missing have no type to speak of.
  typed <- Filter(function(values) !is.logical(values) || !all(is.na(values)), covariates)
  types <- vapply(typed, covariate_type, "")
  coding$types <- coding$types %||% types
  for (name in intersect(names(types), names(coding$types))) {
    if (types[[name]] != coding$types[[name]]) {
      fail(explain("type_changed", name, coding$types[[name]], types[[name]]))
    }
  }
}

covariate_type <- function(values) {
  if (is.factor(values) || is.character(values) || is.logical(values)) "a factor" else "numeric"
}

term_entries <- function(label, variables) {
  list(label = label, variables = names(variables))
}

named_columns <- function(prefix, matrix) {
  c(prefixed(prefix, matrix["names"]), numbered(prefix, matrix$columns))
}

evaluate_variable <- function(call, label, sites, rows) {
  value <- tryCatch(eval(call, sites), error = function(e) {
    if (inherits(e, "stackOverflowError")) {
      fail(explain("formula_too_large"))
    }
    fail("Cannot evaluate the term ", label, ": ", host_failure(e))
  })
  if (!is.atomic(value) || NROW(value) != rows) {
    fail(
      "The term ", label, " does not give one value at each place. A covariate must be an image, ",
      "a raster, a table or a function, not a plain vector."
    )
  }
  value
}

# Fixes whatever a call learns from the data, at any depth, so that it means the same in every
# design. A summary such as mean(z) becomes its value, and scale(z) gains its constants.
freeze_constants <- function(call, sites, rows) {
  is_arithmetic <- all(all.names(call) %in% c(all.vars(call), "I", "(", "+", "-", "*", "/", "^"))
  if (is_arithmetic || !evaluates_sites(call, sites)) {
    return(call)
  }
  for (i in which(vapply(as.list(call), is.call, NA))) {
    inner <- freeze_constants(call[[i]], sites, rows)
    value <- if (evaluates_sites(inner, sites)) {
      tryCatch(suppressWarnings(eval(inner, sites)), error = function(e) NULL)
    }
    call[[i]] <- if (is.null(value)) {
      inner
    } else if (NROW(value) == rows) {
      stats::makepredictcall(value, inner)
    } else {
      value
    }
  }
  call
}

evaluates_sites <- function(call, sites) {
  is.call(call) && any(all.vars(call) %in% names(sites)) &&
    !deparse1(call[[1L]]) %in% c("function", "~", "quote")
}

record_coding <- function(coding, values, sites) {
  for (label in names(Filter(is.call, coding$calls))) {
    coding$calls[[label]] <- stats::makepredictcall(values[[label]], coding$calls[[label]])
    check_pointwise(coding$calls[[label]], label, values[[label]], sites)
  }
  coding$factors <- lapply(values, factor_template)
}

# A term such as cut(z, 3) or rank(z) would mean something else at every new set of places.
check_pointwise <- function(call, label, value, sites) {
  rows <- unique(round(seq(1, NROW(value), length.out = 7L)))
  few <- lapply(as.list(sites, all.names = TRUE), `[`, rows)
  again <- tryCatch(suppressWarnings(eval(call, few, parent.env(sites))), error = function(e) NULL)
  before <- if (is.matrix(value)) value[rows, ] else value[rows]
  if (!is.null(again) && !isTRUE(all.equal(as.vector(before), as.vector(again)))) {
    fail(explain("depends_on_other_places", label))
  }
}

# An empty factor with the levels that occur, or NULL for a numeric variable.
factor_template <- function(value) {
  if (is.factor(value)) {
    occurs <- tabulate(value, nlevels(value)) > 0L
    template <- factor(character(), levels(value)[occurs], ordered = is.ordered(value))
    attr(template, "contrasts") <- if (all(occurs)) attr(value, "contrasts")
    template
  } else if (is.character(value) || is.logical(value)) {
    factor(character(), sort(unique(as.vector(value)), method = "radix"))
  }
}

apply_levels <- function(value, template, label) {
  if (is.null(template)) {
    return(value)
  }
  codes <- if (is.factor(value)) {
    match(levels(value), levels(template))[as.integer(value)]
  } else {
    match(as.character(value), levels(template))
  }
  unseen <- if (anyNA(codes)) value[is.na(codes) & !is.na(value)]
  if (length(unseen) > 0L) {
    warn(explain("unseen_levels", label, as.character(unique(unseen))))
  }
  attributes(codes) <- attributes(template)
  codes
}

numeric_column <- function(value, label) {
  if (is.factor(value) && all(levels(value) %in% c("FALSE", "TRUE"))) {
    return(as.double(value == "TRUE"))
  }
  if (is.factor(value) || NCOL(value) != 1L) {
    fail(label, " must be one number at each place here, not a factor or a matrix.")
  }
  as.double(value)
}

# The model matrix without its intercept: names, columns, and the term of each.
model_columns <- function(terms, values) {
  values <- values[names(variables_of(terms))]
  is_plain <- vapply(values, function(v) is.numeric(v) && is.null(dim(v)), NA)
  if (all(is_plain) && all(attr(terms, "order") == 1L)) {
    columns <- lapply(values, as.double)
    return(list(names = as.character(names(values)), columns = columns, term = seq_along(values)))
  }
  for (label in names(Filter(function(v) is.factor(v) && nlevels(v) < 2L, values))) {
    fail(explain("one_level", label))
  }
  widths <- vapply(values, function(v) if (is.factor(v)) nlevels(v) - 1 else NCOL(v), 0)
  columns <- vapply(term_members(terms), function(members) prod(widths[members]), 0)
  widest <- term_labels(terms)[which.max(columns)]
  check_limit(columns = sum(columns), rows = NROW(values[[1L]]), what = widest)
  # model.matrix() takes its column names from here, and would keep the backticks.
  rownames(attr(terms, "factors")) <- names(values)
  frame <- structure(
    values,
    class = "data.frame", row.names = .set_row_names(NROW(values[[1L]])), terms = terms
  )
  matrix <- stats::model.matrix(terms, frame)
  names <- colnames(matrix)
  term <- attr(matrix, "assign")
  dimnames(matrix) <- NULL
  kept <- which(term > 0L)
  list(names = names[kept], columns = lapply(kept, function(j) matrix[, j]), term = term[kept])
}

factor_entries <- function(value, name) {
  codes <- as.integer(value) - 1L
  list(name = name, levels = levels(value), codes = replace(codes, is.na(codes), -1L))
}

smooth_entries <- function(smooth, values) {
  c(
    list(label = smooth$label), prefixed("settings", smooth$settings),
    column_entries(values[smooth$variables])
  )
}

# Named numbers and factors, with a factor's codes from 0.
column_entries <- function(values) {
  column <- function(v, label) if (is.factor(v)) as.double(v) - 1 else numeric_column(v, label)
  c(
    list(names = as.character(names(values))),
    stats::setNames(Map(column, values, names(values)), seq_along(values) - 1L),
    numbered("levels", lapply(values, levels))
  )
}
