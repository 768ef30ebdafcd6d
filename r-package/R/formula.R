# Splits the right-hand side into targets, smooths and offsets. The result is plain data:
#   variables  every expression to evaluate, named by its label
#   target     a terms object for the ordinary terms, or NULL; `test` likewise
#   smooths    for each s(): label, variables (labels), and its named arguments as settings
#   offsets    labels
#   general    the covariates that an intensity expression reads
#   groups     the names that each term, smooth or offset uses
parse_formula <- function(formula, covariate_names, test_function = NULL, general = character()) {
  rhs <- formula[-2L]
  if (length(covariate_names) == 0L && "." %in% all.vars(rhs)) {
    fail("A formula with `.` needs covariates in `data`.")
  }
  if (any(c("*", "^", ":") %in% all.names(rhs))) {
    call_core("limit", list(formula = deparse1(rhs[[2L]])))
  }
  terms <- stats::terms(rhs, data = dot_frame(covariate_names))
  variables <- variables_of(terms)
  is_smooth <- vapply(variables, is_smooth_call, NA)
  members <- term_members(terms)
  smooth_term <- vapply(members, function(i) any(is_smooth[i]), NA)
  if (any(smooth_term & lengths(members) > 1L)) {
    fail("s() cannot be part of an interaction. For a joint smooth, write s(z1, z2).")
  }
  env <- environment(formula)
  smooths <- lapply(variables[unlist(members[smooth_term])], parse_smooth, env)
  offsets <- labelled(lapply(variables[attr(terms, "offset")], `[[`, 2L))
  is_target <- !smooth_term & !term_labels(terms) %in% general
  target <- plain_terms(attr(terms, "term.labels")[is_target], attr(terms, "intercept"))
  test <- parse_test_function(test_function)
  groups <- c(
    term_variables(target), lapply(smooths, `[[`, "variables"), lapply(offsets, list),
    term_variables(test), list(lapply(general, as.name))
  )
  used <- labelled(unlist(unname(groups), recursive = FALSE))
  list(
    variables = used[!duplicated(names(used))],
    target = target,
    intercept = attr(terms, "intercept"),
    smooths = lapply(unname(smooths), function(smooth) {
      replace(smooth, "variables", list(names(smooth$variables)))
    }),
    offsets = names(offsets),
    test = test,
    general = general,
    groups = lapply(unname(groups), function(group) unlist(lapply(group, all.vars)))
  )
}

# What `.` stands for in a formula.
dot_frame <- function(names) {
  list2DF(sapply(as.character(names), function(name) logical(), simplify = FALSE))
}

# A bare name is its own label, whatever characters it holds.
labelled <- function(expressions) {
  label <- function(e) if (is.name(e)) as.character(e) else deparse1(e)
  stats::setNames(as.list(expressions), vapply(expressions, label, ""))
}

variables_of <- function(terms) {
  labelled(as.list(attr(terms, "variables"))[-1L])
}

term_members <- function(terms) {
  lapply(seq_along(attr(terms, "term.labels")), function(j) which(attr(terms, "factors")[, j] > 0L))
}

term_variables <- function(terms) {
  variables <- variables_of(terms)
  lapply(term_members(terms), function(i) variables[i])
}

term_labels <- function(terms) {
  vapply(term_variables(terms), function(v) paste(names(v), collapse = ":"), "")
}

plain_terms <- function(labels, intercept) {
  if (length(labels) == 0L) {
    return(NULL)
  }
  formula <- stats::reformulate(labels, intercept = intercept == 1L, env = baseenv())
  stats::terms(formula)
}

parse_test_function <- function(test_function) {
  if (is.null(test_function)) {
    return(NULL)
  }
  if (!inherits(test_function, "formula") || length(test_function) != 2L) {
    fail("test_function must be a one-sided formula, such as ~ elev + I(grad > 0.1).")
  }
  plain_terms(attr(stats::terms(test_function), "term.labels"), 1L) %||%
    fail("test_function has no terms. Give it one for each target term.")
}

is_smooth_call <- function(expression) {
  name <- if (is.call(expression)) sub("^mgcv::", "", deparse1(expression[[1L]])) else ""
  if (name %in% c("te", "ti", "t2")) {
    fail(name, "() is not supported. Write a joint smooth as s(z1, z2), which has no common scale.")
  }
  name == "s"
}

parse_smooth <- function(call, env) {
  arguments <- as.list(call)[-1L]
  named <- nzchar(names(arguments) %||% character(length(arguments)))
  variables <- labelled(unname(arguments[!named]))
  if (length(variables) == 0L) {
    fail("Cannot use ", deparse1(call), ": s() takes covariates, and optionally k and period.")
  }
  # The core refuses a setting that it does not know, or whose value makes no sense.
  setting <- function(expression) {
    value <- tryCatch(eval(expression, env), error = function(e) NULL)
    if (is.numeric(value) || is_string(value)) value else deparse1(expression)
  }
  list(
    label = paste0("s(", toString(names(variables)), ")"),
    variables = variables,
    settings = lapply(arguments[named], setting)
  )
}
