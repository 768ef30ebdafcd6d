# Errors carry the class spcrossfit_error, and spcrossfit_<kind>_error for the core's kinds.
fail <- function(..., kind = "input") {
  classes <- c(paste0("spcrossfit_", kind, "_error"), "spcrossfit_error")
  stop(errorCondition(paste0(...), class = classes))
}

warn <- function(messages) {
  for (text in messages) {
    warning(warningCondition(text, class = "spcrossfit_warning"))
  }
}

# The core's words for a fault that only R can see: one of its Findings, and the facts.
explain <- function(finding, ...) {
  call_core("explain", list(finding = finding, facts = as.character(c(...))))$text
}

`%||%` <- function(value, default) {
  if (is.null(value)) default else value
}

quoted <- function(values, most = 12L) {
  shown <- paste0("\"", utils::head(values, most), "\"", collapse = ", ")
  if (length(values) > most) paste0(shown, ", ...") else shown
}

is_string <- function(value) {
  is.character(value) && length(value) == 1L && !is.na(value)
}

is_number <- function(value) {
  is.numeric(value) && length(value) == 1L && is.finite(value)
}

need_package <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    fail("Install the package ", package, " to ", purpose, ".")
  }
}

# A misspelt argument must not vanish into the dots of a generic.
reject_dots <- function(...) {
  if (...length() > 0L) {
    names <- ...names() %||% ""
    fail("Unused argument: ", toString(ifelse(nzchar(names), names, "one without a name")), ".")
  }
}

# Other packages pass their own arguments to these generics, so here it is only a warning.
warn_of_dots <- function(...) {
  names <- Filter(nzchar, ...names())
  if (...length() > 0L) {
    shown <- if (length(names) > 0L) toString(names) else "one without a name"
    warn(paste0("Unused argument, which has no effect: ", shown, "."))
  }
}

# Checked here, so that a saved fit gives its intervals without starting Java.
check_level <- function(level) {
  if (!is_number(level) || level <= 0 || level >= 1) {
    fail("level must be a number between 0 and 1, such as 0.95.")
  }
}

# Has the core refuse `events`, a raster's `values` or a term's `columns` before they take memory.
# Small sizes are not worth the question.
check_limit <- function(...) {
  size <- list(...)
  if (max(size$events, size$values, size$columns * max(size$rows, 1e4)) > 1e7) {
    call_core("limit", size)
  }
}
