# A job is everything that a fit needs, as plain data. A fit keeps its job for later questions.
#   events      x, y, and whichever apply of t, group, replicate and weight: one value an event
#   covariates  those in use, by name; `spec` is the parsed formula, `environment` its constants
#   options     from read_options()
#   and region, period, dated, nodes, replicates, groups, crs, text, warnings
new_job <- function(formula, data, options, window, time, period, by, test_function) {
  if (!inherits(formula, "formula") || length(formula) != 3L) {
    fail("The formula needs the events on its left, as in trees ~ elev + s(grad).")
  }
  env <- environment(formula) %||% globalenv()
  pattern <- as_events(evaluate_response(formula[[2L]], data, env))
  if (!is.null(pattern$nodes)) {
    options$approx <- options[["approx"]] %||% "quadrature"
  }
  options$test_function <- if (!is.null(test_function)) 1L
  job <- list(
    events = pattern[intersect(c("x", "y", "replicate", "weight"), names(pattern))],
    region = as_region(window %||% pattern$window), nodes = pattern$nodes,
    replicates = pattern$replicates, options = read_options(options), text = deparse1(formula),
    warnings = c(pattern$warnings, unused_marks(pattern, time, by))
  )
  job <- add_times(job, pattern, time, period)
  job <- add_groups(job, pattern, by)
  sources <- covariate_sources(data, pattern)
  job <- add_terms(job, formula, sources, env, test_function, pattern)
  cover_quadrature(check_covariates(job, pattern$crs), sources)
}

evaluate_response <- function(response, data, env) {
  tryCatch(eval(response, if (is.list(data) && !is.data.frame(data)) unclass(data), env),
    error = function(e) fail("Cannot find the events on the formula's left: ", conditionMessage(e))
  )
}

unused_marks <- function(pattern, time, by) {
  if (isTRUE(pattern$marked) && is.null(time) && is.null(by)) {
    paste0(
      "The marks are not used: all ", length(pattern$x), " events are fitted as one pattern. ",
      "Use `by` for one fit of each type, or unmark() the pattern."
    )
  }
}

add_times <- function(job, pattern, time, period) {
  if (is.null(time)) {
    if (!is.null(period)) {
      fail("`period` needs `time`, the name of the events' time column.")
    }
    return(job)
  }
  times <- read_times(event_column(pattern, time, "time"), "the events' times")
  job$events$t <- instants(times)
  job$dated <- times$dated
  job$period <- read_period(period, times)
  if (is.null(period)) {
    job$warnings <- c(job$warnings, paste0(
      "No period was given, so it runs from the first event to the last: ",
      format_period(job$period, job$dated), "."
    ))
  }
  job
}

add_groups <- function(job, pattern, by) {
  if (is.null(by)) {
    return(job)
  }
  group <- event_column(pattern, by, "by")
  if (!is.factor(group)) {
    group <- factor(group, sort(unique(group), method = "radix"))
  }
  job$groups <- levels(group)
  job$events$group <- as.integer(group) - 1L
  if (anyNA(group)) {
    job$warnings <- c(job$warnings, paste("Dropped", sum(is.na(group)), "events with no group."))
    job <- keep_events(job, !is.na(group))
  }
  job
}

keep_events <- function(job, keep) {
  job$events <- lapply(job$events, `[`, keep)
  if (length(job$options$entries$fold_labels) == length(keep)) {
    job$options$entries$fold_labels <- job$options$entries$fold_labels[keep]
  }
  job
}

add_terms <- function(job, formula, sources, env, test_function, pattern) {
  general <- general_covariates(job$options$entries, sources, env)
  spec <- parse_formula(formula, names(sources), test_function, names(general))
  names <- setdiff(as.character(unlist(spec$groups)), names(general))
  meanings <- c(general, sapply(names, look_up, sources, env, simplify = FALSE))
  for (name in names(Filter(is.null, meanings))) {
    fail_unknown_covariate(name, names(sources), names(pattern$marks))
  }
  is_constant <- vapply(meanings, function(meaning) identical(names(meaning), "constant"), NA)
  constants <- lapply(meanings[is_constant], `[[`, "constant")
  job$covariates <- meanings[!is_constant]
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
    fail(
      quoted(name), " is a mark of the events, not a covariate, which must be known everywhere. ",
      "To fit each of its values separately, use by = ", quoted(name), "."
    )
  }
  fail(
    "Unknown covariate ", quoted(name), ". ",
    if (length(known) > 0L) paste0("`data` has ", quoted(known), ".") else "Put it in `data`."
  )
}

# Checks that the covariates share the events' clock and coordinate system, and records the latter.
check_covariates <- function(job, events_crs) {
  labels <- paste0("the covariate \"", names(job$covariates), "\"", recycle0 = TRUE)
  for (i in which(vapply(job$covariates, `[[`, NA, "time"))) {
    if (is.null(job$period)) {
      fail("The events have no times, but ", labels[i], " needs them. Name their column in `time`.")
    }
    check_same_clock(job$covariates[[i]]$dated %||% job$dated, job$dated, labels[i])
  }
  job$crs <- common_crs(c(
    list(`the events` = events_crs, `the window` = job$region$crs),
    stats::setNames(lapply(job$covariates, `[[`, "crs"), labels)
  ))
  job
}

job_request <- function(job) {
  varies <- function(covariates, along) any(vapply(covariates, `[[`, NA, along))
  mixes <- function(names) {
    covariates <- job$covariates[intersect(names, names(job$covariates))]
    varies(covariates, "space") && varies(covariates, "time")
  }
  functions <- Filter(Negate(is_layer), job$covariates)
  c(
    prefixed("events", job$events),
    prefixed("window", as.list(job$region$entries)),
    prefixed("nodes", as.list(job$nodes)),
    layer_entries(job$covariates),
    prefixed("options", job$options$entries),
    list(
      period = job$period, replicates = job$replicates, groups = job$groups,
      dates = if (isTRUE(job$dated)) 1L,
      continuous = varies(functions, "space"), continuous_time = varies(functions, "time"),
      separable = !any(vapply(job$spec$groups, mixes, NA)),
      formula = job$text, warnings = job$warnings
    )
  )
}

# Runs an operation on a job. `state` is an environment for the coding and the trained learners.
run_job <- function(operation, job, state, extra = list(), progress = FALSE) {
  options <- job$options
  answer <- function(question) {
    id <- as.character(question[["id"]])
    switch(question$ask,
      design = design_answer(question, job, state$coding),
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
  for (i in which(!vapply(job$covariates, is_layer, NA))) {
    job$covariates[[i]]["fun"] <- list(portable(job$covariates[[i]]$fun))
  }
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
