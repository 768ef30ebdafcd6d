# Puts the user's options into the form of a request. The core checks their names and values, so
# that every language gives the same messages. Returns `entries`, `pcf` and `learner`.
read_options <- function(options) {
  names <- names(options) %||% character(length(options))
  if (!all(nzchar(names)) || anyDuplicated(names)) {
    fail("Give each option once, by its full name, as in clusters = \"Thomas\".")
  }
  pcf <- options[["pcf"]]
  if (!is.null(pcf) && !is.function(pcf)) {
    fail("`pcf` must be a function of distance, or of distance and time lag.")
  }
  learner <- as_learner(options[["learner"]])
  entries <- c(
    options[!names %in% c("pcf", "learner", "start", "folds", "seed")],
    list(pcf = if (!is.null(pcf)) 1L, learner = learner$kind, seed = draw_seed(options[["seed"]])),
    prefixed("learner", as.list(learner$settings)),
    start_entries(options[["start"]]),
    fold_entries(options[["folds"]])
  )
  list(entries = plain_options(entries), pcf = pcf, learner = learner)
}

plain_options <- function(options) {
  options <- Filter(Negate(is.null), options)
  Map(plain_option, options, names(options))
}

plain_option <- function(value, name) {
  if (!(is.numeric(value) || is.logical(value) || is.character(value)) || anyNA(value)) {
    fail("The option ", name, " must be numbers, text, TRUE or FALSE, with nothing missing.")
  }
  as.vector(value)
}

start_entries <- function(start) {
  if (is.null(start)) {
    return(NULL)
  }
  if (is.null(names(start)) || !is.numeric(unlist(start)) || any(lengths(start) != 1L)) {
    fail("`start` must give one number for each parameter, by name, as in c(a = 1, b = 0.1).")
  }
  list(`start/names` = names(start), `start/values` = as.double(unlist(start)))
}

fold_entries <- function(folds) {
  if (length(folds) <= 1L) {
    list(folds = folds)
  } else {
    list(fold_labels = if (is.numeric(folds)) folds else as.integer(factor(folds)))
  }
}

pcf_answer <- function(pcf, question) {
  r <- question[["r"]]
  takes_lag <- length(setdiff(names(formals(args(pcf))), "...")) > 1L
  g <- tryCatch(
    if (takes_lag && !is.null(question[["lag"]])) pcf(r, question[["lag"]]) else pcf(r),
    error = function(e) fail("The function `pcf` failed: ", conditionMessage(e))
  )
  if (!is.numeric(g) || length(g) != length(r)) {
    fail("`pcf` must return one number for each distance: see Vectorize().")
  }
  list(g = as.double(g))
}
