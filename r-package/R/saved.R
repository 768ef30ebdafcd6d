# The layout of a stored fit. The core checks the version of its own part, `model`.
format_version <- 2L

check_format <- function(fit) {
  if (!inherits(fit, "spcrossfit")) {
    fail("Give a fit from spcrossfit(). For one fit out of many, use group_fit().")
  }
  check_version(fit$format)
}

check_version <- function(format) {
  if (!is_number(format)) {
    fail("This fit has no format version, so it is damaged. Fit the model again.")
  }
  if (format > format_version) {
    fail(
      "This fit was saved in format ", format, ", but this version of spcrossfit reads up to ",
      "format ", format_version, ". Upgrade the package."
    )
  }
}

# A fit in the current layout, whichever it was saved in.
opened <- function(fit) {
  check_format(fit)
  if (fit$format == 1L) from_format_1(fit) else fit
}

# Format 1 lacks what the core now decides, so it is worked out here from what that format has.
from_format_1 <- function(fit) {
  job <- fit$job
  if (!is.null(job$period)) {
    by_day <- all(job$events$t %% 1 == 0.5, na.rm = TRUE)
    kind <- if (!job$dated) "number" else if (by_day) "date" else "datetime"
    fit$job$clock <- list(kind = kind, zone = if (kind == "datetime") "UTC" else "")
  }
  for (i in seq_along(job$spec$smooths)) {
    settings <- list(k = job$spec$smooths[[i]]$k, period = fit$coding$periods[[i]])
    fit$job$spec$smooths[[i]]$settings <- settings
  }
  examples <- c(lapply(Filter(is_layer, job$covariates), `[[`, "values"), fit$coding$factors)
  examples <- examples[intersect(names(job$covariates), names(examples))]
  fit$coding$types <- vapply(examples, covariate_type, "")
  plain <- tolower(job$options$entries[["method"]] %||% "cl") == "cl" && is.null(job$spec$test)
  fit$has_loglik <- as.integer(plain && fit$clusters$family == "Poisson")
  target <- job$spec$target
  free <- if (!is.null(target)) attr(target, "term.labels") %in% stats::drop.scope(target)
  fit$tests$droppable <- as.integer(!fit$tests$term %in% term_labels(target)[!as.logical(free)])
  fit$format <- 2L
  fit
}
