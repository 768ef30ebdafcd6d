# A job is everything that a fit needs, as plain data. A fit keeps its job for later questions.
#   events      x, y, and whichever apply of t, count, group, replicate and weight, by row
#   covariates  those in use, by name; `spec` is the parsed formula, `environment` its constants
#   options     from read_options()
#   and region, period, clock, time_name, nodes, replicates, groups, text, notes, warnings,
#   events_crs, and the argument crs
# `arguments` are those of spcrossfit() but the formula and data, with its dots as `options`.
new_job <- function(formula, pattern, sources, arguments) {
  options <- arguments$options
  if (is_string(options[["folds"]])) {
    options$folds <- event_column(pattern, options$folds, "folds")
  }
  if (!is.null(pattern$nodes %||% pattern$images$each[[1L]]$nodes)) {
    options$approx <- options[["approx"]] %||% "quadrature"
  }
  options$test_function <- if (!is.null(arguments$test_function)) 1L
  job <- list(
    events = pattern[intersect(c("x", "y", "replicate", "weight"), names(pattern))],
    region = as_region(arguments$window %||% pattern$window), nodes = pattern$nodes,
    replicates = pattern$replicates, options = read_options(options), text = deparse1(formula),
    events_crs = pattern$crs, crs = as_crs(arguments$crs)
  )
  job <- add_study(with_remarks(job, pattern), pattern, sources, arguments)
  job <- add_times(job, pattern, arguments$time, arguments$period)
  job <- add_groups(job, pattern, arguments$by)
  job$events$count <- event_counts(pattern, arguments$count)
  job <- add_terms(job, formula, sources, arguments$test_function, pattern)
  job <- with_remarks(job, unused_marks(pattern, arguments, names(job$covariates)))
  cover_quadrature(settle_covariates(job), sources)
}

with_remarks <- function(job, remarks) {
  job$notes <- unique(c(job[["notes"]], remarks[["notes"]]))
  job$warnings <- unique(c(job[["warnings"]], remarks[["warnings"]]))
  job
}

# The columns of the events that the arguments name.
named_marks <- function(arguments) {
  named <- c(
    unname(arguments[c("time", "by", "count", "type", "image", "unit")]),
    list(arguments$options[["folds"]])
  )
  as.character(Filter(is_string, named))
}

# The events on the formula's left.
read_response <- function(formula, data, arguments) {
  key <- if (is_string(arguments$image)) arguments$image else if (!is.null(arguments$unit)) "image"
  response <- deparse1(formula[[2L]])
  table <- image_table(data, key, response)
  scope <- table %||% if (is.list(data) && !is.data.frame(data)) unclass(data)
  source <- tryCatch(eval(formula[[2L]], scope, environment(formula)), error = function(e) {
    fail("Cannot find the events on the formula's left: ", conditionMessage(e))
  })
  labels <- as.character(Filter(is_string, arguments[c("by", "type", "image", "unit")]))
  is_study <- !is.null(table %||% arguments$controls %||% arguments$image %||% arguments$unit)
  wanted <- c(named_marks(arguments), if (is_study) c(all.vars(formula), "image", "type", "marks"))
  pattern <- as_events(source, wanted, if (length(labels) > 0L) labels)
  if (is.null(table %||% arguments$unit) && length(unique(each_of(pattern$each, "window"))) < 2L) {
    pattern <- as_replicates(pattern)
  }
  table[[response]] <- NULL
  c(divide_events(pattern, table, arguments), has_table = !is.null(table))
}

# spatstat would fit a pattern's marks as types, so leaving them out gets more than a note.
unused_marks <- function(pattern, arguments, covariates) {
  used <- used_marks(pattern, arguments)
  used <- c(used, if (!is.null(pattern$images %||% arguments$controls)) {
    match(covariates, names(pattern$marks))
  })
  unused <- names(pattern$marks)[!seq_along(pattern$marks) %in% used]
  uses <- unlist(lapply(arguments[c("time", "by", "count", "controls", "image")], length))
  if (isTRUE(pattern$marked) && sum(uses) == 0L && length(unused) == length(pattern$marks)) {
    list(warnings = paste0(
      "The marks are not used: all ", length(pattern$x), " events are fitted as one pattern. ",
      "Use `by` for one fit of each type, `controls` to compare them, or unmark() the pattern."
    ))
  } else if (length(unused) > 0L) {
    list(notes = explain("unused_columns", unused))
  }
}

# The positions of the marks that the arguments name, or that stand in for one left out.
used_marks <- function(pattern, arguments) {
  type <- if (!is.null(arguments$controls)) Filter(is_string, list(type_column(pattern, arguments)))
  c(
    mark_position(pattern, c(named_marks(arguments), unlist(type))),
    match(pattern$images$column, names(pattern$marks))
  )
}

add_times <- function(job, pattern, time, period) {
  if (!is.null(time)) {
    times <- call_on_times("event_times", event_column(pattern, time, "time"))
    job$events$t <- times$t
    job$clock <- under("clock", times)
    job$time_name <- if (is_string(time)) time
    job <- with_remarks(job, times)
  }
  if (is.null(time) && is.null(period)) {
    return(job)
  }
  spanned <- list(t = if (is.null(period)) job$events$t)
  ends <- call_on_times("period", period, job$clock, "period", spanned)
  job$period <- ends$period
  with_remarks(job, ends)
}

add_groups <- function(job, pattern, by) {
  if (is.null(by)) {
    return(job)
  }
  group <- sorted(event_column(pattern, by, "by"))
  job$groups <- levels(group)
  job$events$group <- replace(as.integer(group) - 1L, is.na(group), -1L)
  job
}

event_counts <- function(pattern, count) {
  counts <- if (!is.null(count)) event_column(pattern, count, "count")
  if (!is.null(counts) && !is.numeric(counts)) {
    fail("`count` must hold numbers: how many events each row stands for.")
  }
  if (!is.null(counts)) as.double(counts)
}

keep_events <- function(job, keep) {
  job$events <- lapply(job$events, `[`, keep)
  if (length(job$options$entries$fold_labels) == length(keep)) {
    job$options$entries$fold_labels <- job$options$entries$fold_labels[keep]
  }
  job
}

add_terms <- function(job, formula, sources, test_function, pattern) {
  env <- environment(formula)
  general <- general_covariates(job$options$entries, sources, env)
  spec <- parse_formula(formula, names(sources), test_function, names(general))
  names <- setdiff(as.character(unlist(spec$groups)), names(general))
  meanings <- c(general, sapply(names, look_up, sources, env, simplify = FALSE))
  for (name in names(Filter(is.null, meanings))) {
    fail_unknown_covariate(name, c(names(sources), "x", "y"), names(pattern$marks))
  }
  is_constant <- vapply(meanings, function(meaning) identical(names(meaning), "constant"), NA)
  constants <- lapply(meanings[is_constant], `[[`, "constant")
  job$covariates <- meanings[!is_constant]
  for (name in names(Filter(is_study_covariate, job$covariates))) {
    job$covariates[[name]] <- read_study_covariate(job$covariates[[name]], name, job$study$names)
  }
  job$environment <- list2env(constants, parent = env)
  job$spec <- spec
  job
}

# The covariates that an `intensity` expression reads. The core reports any name left over.
general_covariates <- function(entries, sources, env) {
  if (is.null(entries[["intensity"]])) {
    return(list())
  }
  names <- call_core("names", list(expression = entries[["intensity"]]))[["names"]]
  names <- setdiff(names, entries[["start/names"]])
  meanings <- sapply(names, look_up, sources, env, simplify = FALSE)
  Filter(function(meaning) !is.null(meaning[["space"]]), meanings)
}

fail_unknown_covariate <- function(name, known, marks) {
  if (name %in% marks) {
    fail(explain("mark_as_covariate", name))
  }
  fail(explain("unknown_covariate", name, known))
}

# Puts the covariates on the events' clock.
settle_covariates <- function(job) {
  job$covariates <- map_covariates(job$covariates, \(one, name) on_clock(one, job$clock, name))
  all <- c(job$covariates, do.call(c, each_of(job$covariates, "by_image")))
  Reduce(with_remarks, lapply(all, attributes), job)
}

job_request <- function(job) {
  c(
    prefixed("events", job$events),
    prefixed("clock", as.list(job$clock)),
    if (is.null(job$study$names)) place_entries(job$region, job$nodes, job$covariates),
    if (!is.null(job[["study"]] %||% job[["type"]])) study_entries(job),
    numbered("reads", lapply(job$spec$groups, function(names) list(names = as.character(names)))),
    prefixed("options", job$options$entries),
    job[intersect(c("period", "replicates", "groups", "notes", "warnings"), names(job))],
    list(formula = job$text, crs = job[["crs"]], `events/crs` = job[["events_crs"]])
  )
}

# Where the events were sought, and where each covariate is known.
place_entries <- function(region, nodes, covariates) {
  c(
    region_entries(region), prefixed("nodes", as.list(nodes)), layer_entries(covariates),
    function_entries(covariates), distance_entries(covariates)
  )
}

# Runs an operation on a job. `state` is an environment for the coding and the trained learners.
run_job <- function(operation, job, state, extra = list(), progress = FALSE) {
  options <- job$options
  answer <- function(question) {
    id <- as.character(question[["id"]])
    about <- if (is.null(question[["scenario"]])) job else job$scenario
    switch(question$ask,
      design = design_answer(question, about, state$coding),
      covariates = covariates_answer(question, about, state$coding),
      pixels = pixels_answer(question, about),
      write = job$write(question),
      pcf = pcf_answer(options$pcf, question),
      learn = {
        state$models[id] <- list(train_learner(options$learner, question, options$entries$seed))
        list()
      },
      apply = list(prediction = apply_learner(options$learner, state$models[[id]], question))
    )
  }
  call_core(operation, c(job_request(job), extra), answer, progress)
}

new_state <- function(coding = list(), models = list()) {
  list2env(list(coding = list2env(coding, parent = emptyenv()), models = models))
}

# The job as a fit stores it: with just the objects that its formula and functions name.
portable_job <- function(job) {
  names <- unique(unlist(lapply(job$spec$variables, all.names)))
  job$environment <- portable_environment(setdiff(names, names(job$covariates)), job$environment)
  job$covariates <- map_covariates(job$covariates, function(one, name) {
    if (is_computed(one)) replace(one, "fun", list(portable(one$fun))) else one
  })
  job$options["pcf"] <- list(portable(job$options$pcf))
  if (!is.null(job$options$learner)) {
    job$options$learner[] <- lapply(job$options$learner, portable)
  }
  job
}

# On a quadrature scheme the fit must equal ppm()'s, and that fills gaps from the nearest pixel.
cover_quadrature <- function(job, sources) {
  if (is.null(job$nodes)) {
    return(job)
  }
  x <- c(job$events$x, job$nodes$x)
  y <- c(job$events$y, job$nodes$y)
  for (name in names(job$covariates)) {
    image <- if (name %in% names(sources)) sources[[name]] else get0(name, job$environment)
    if (!inherits(image, "im") || !is_layer(job$covariates[[name]])) next
    gaps <- sum(is.na(spatstat.geom::lookup.im(image, x, y, naok = TRUE)))
    if (gaps > 0L) {
      job$covariates[[name]] <- function_covariate(nearest_value(image))
      job$warnings <- c(job$warnings, paste(
        quoted(name), "is missing at", gaps, "quadrature points, which take the value of the",
        "nearest pixel that has one, as in ppm()."
      ))
    }
  }
  job
}
