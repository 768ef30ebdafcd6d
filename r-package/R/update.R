# nolint start: object_name_linter. This is the default method's argument name.
#' @rdname summary.spcrossfit
#' @importFrom stats update
#' @export
update.spcrossfit <- function(object, formula., ..., evaluate = TRUE) {
  # nolint end
  check_format(object)
  call <- object$call
  call$seed <- object$job$options$entries$seed
  if (!missing(formula.)) {
    old <- stats::terms(formula(object), data = dot_frame(names(object$job$covariates)))
    call$formula <- bare_formula(stats::update.formula(formula(old), formula.))
  }
  changes <- match.call(expand.dots = FALSE)$...
  if (length(changes) > sum(nzchar(names(changes)))) {
    fail("Name each argument that update() should change.")
  }
  for (name in names(changes)) {
    call[name] <- list(changes[[name]])
  }
  if (!evaluate) {
    return(call)
  }
  caller <- parent.frame()
  fit <- if (is.null(object[["inputs"]]) || is_at_home(object, caller)) {
    eval(call, caller)
  } else {
    refit(object, call, list(...), caller)
  }
  # The call of a fit from group_fit() is that of all the groups.
  is_member <- !is.null(object[["group"]]) && inherits(fit, "spcrossfit_groups")
  if (is_member) group_fit(fit, object[["group"]]) else fit
}

# What tells one environment from another, without keeping it alive.
frame_name <- function(env) {
  utils::capture.output(print.default(env))[1L]
}

# Whether the names in a fit's call still mean, to this caller, what they meant when it was made.
is_at_home <- function(fit, caller) {
  frames <- list(caller)
  while (!identical(frames[[1L]], topenv(caller))) {
    frames <- c(parent.env(frames[[1L]]), frames)
  }
  call <- fit$call
  call$formula <- call$formula[[2L]]
  names <- suppressWarnings(codetools::findGlobals(as.function(list(call)), merge = FALSE))
  # A package may have an object of the same name, such as `trees`, so packages do not count.
  bound <- unlist(lapply(frames, ls, all.names = TRUE))
  fit$frame %in% vapply(frames, frame_name, "") && all(names$variables %in% bound)
}

# What a refit needs beside the job: the covariates not in use, and of the events' other columns
# only those that are in use, since the rest may be private.
own_inputs <- function(job, pattern, sources, arguments) {
  if (!is.null(arguments$controls)) {
    arguments$type <- type_column(pattern, arguments)
  }
  pattern$marks[!seq_along(pattern$marks) %in% used_marks(pattern, arguments)] <- list(NULL)
  pattern$images$table <- NULL
  pattern <- pattern[lengths(pattern) > 0L | names(pattern) != "images"]
  if (!is.null(arguments$window)) {
    arguments$window <- structure(job$region, class = "spcrossfit_region")
  }
  arguments["test_function"] <- list(bare_formula(arguments$test_function))
  own <- intersect(c("pcf", "learner"), names(arguments$options))
  arguments$options[own] <- job$options[own]
  spare <- sources[setdiff(names(sources), names(job$covariates))]
  is_events <- vapply(spare, function(one) {
    inherits(one, c("ppp", "quad")) || (is_study_covariate(one) && !is.null(one[["mark"]]))
  }, NA)
  list(events = pattern, spare = lapply(spare[!is_events], portable), arguments = arguments)
}

# Fits the changed call to the fit's own events and covariates.
refit <- function(fit, call, changes, caller) {
  inputs <- fit$inputs
  arguments <- inputs$arguments
  arguments["test_function"] <- list(eval(arguments$test_function))
  arguments$options$seed <- fit$job$options$entries$seed
  named <- names(changes) %in% setdiff(names(formals(spcrossfit)), c("formula", "data", "progress"))
  arguments[names(changes)[named]] <- changes[named]
  options <- changes[!named & !names(changes) %in% c("formula", "data", "progress")]
  arguments$options[names(options)] <- options

  formula <- eval(call$formula, list2env(as.list(fit$job$environment), parent = caller))
  data <- changes[["data"]]
  response <- formula[[2L]]
  is_own <- identical(response, fit$call$formula[[2L]]) && !deparse1(response) %in% names(data) &&
    !any(c("image", "unit") %in% names(changes) & is.null(inputs$events$images))
  kept <- names(Filter(Negate(is.null), inputs$events$marks))
  has_marks <- all(named_marks(arguments) %in% c(kept, named_marks(inputs$arguments)))
  pattern <- if (is_own && has_marks) inputs$events else read_response(formula, data, arguments)

  own <- lapply(fit$job$covariates, function(one) if (is_computed(one)) one$fun else one)
  sources <- c(covariate_sources(data, pattern), Filter(Negate(is.null), own), inputs$spare)
  origin <- list(call = call, frame = "")
  progress <- changes[["progress"]] %||% interactive()
  fit_model(formula, pattern, sources[!duplicated(names(sources))], arguments, origin, progress)
}
