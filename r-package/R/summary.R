#' Estimates, intervals and summaries of a fit
#'
#' Intervals use Student's t with each estimate's own degrees of freedom, which allow for the noise
#' in the estimate of the clustering. They are normal if that is known or `pcf_correction = FALSE`.
#'
#' `logLik()` exists only for a Poisson fit by `method = "cl"` with no test function: otherwise the
#' objective is not a likelihood, so compare models with [wald_test()].
#'
#' `update()` refits with the same seed. Where the fit was made, it reads the events and data again,
#' as it does for [lm()]. Anywhere else, or if they are gone, it uses the fit's own.
#'
#' @param object,x A fit from [spcrossfit()].
#' @param level,conf.level The confidence level.
#' @param parm Names or positions of coefficients; all by default.
#' @param digits The number of significant digits to print.
#' @param conf.int Whether to add the interval's ends.
#' @param exponentiate Whether to give the estimate and interval as rate ratios.
#' @param formula. Changes to the formula, such as `. ~ . - elev`.
#' @param evaluate Whether to fit, or to return the new call.
#' @param ... For `update()`, arguments of [spcrossfit()] to change. Otherwise unused.
#' @return `summary()` gives a list whose `coefficients` is the table that it prints. `tidy()` gives
#'   a data frame with a row for each coefficient, and `glance()` one with a single row. The others
#'   return what they do for [lm()].
#' @examplesIf requireNamespace("spatstat.data", quietly = TRUE)
#' data(bei, package = "spatstat.data")
#' fit <- spcrossfit(bei ~ elev + s(grad), data = bei.extra, seed = 1)
#' summary(fit)
#' confint(fit, level = 0.9)
#' tidy(fit, conf.int = TRUE, exponentiate = TRUE)
#' glance(fit)
#' coef(update(fit, . ~ grad + s(elev)))
#' @export
summary.spcrossfit <- function(object, level = 0.95, ...) {
  warn_of_dots(...)
  limits <- stats::confint(object, level = level)
  table <- cbind(
    Estimate = object$coefficients, `Std. Error` = object$se, limits,
    df = object$df, `t value` = object$statistic, `Pr(>|t|)` = object$p
  )
  structure(
    list(header = object$header, coefficients = table, footer = object$footer),
    class = "summary.spcrossfit"
  )
}

#' @export
print.summary.spcrossfit <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  writeLines(c(x$header, ""))
  if (nrow(x$coefficients) > 0L) {
    table <- x$coefficients
    table[, "df"] <- round(table[, "df"], 1L)
    stats::printCoefmat(table, digits, signif.stars = FALSE, cs.ind = 1:4, tst.ind = 6L)
  }
  writeLines(c("", strwrap(x$footer, getOption("width"), exdent = 2L)))
  invisible(x)
}

#' @rdname summary.spcrossfit
#' @export
print.spcrossfit <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  check_format(x)
  cat("spcrossfit: ", x$job$text, sprintf(" (%s)", x[["group"]]), "\n", sep = "")
  cat(x$events, " events; clusters: ", x$clusters$family, "\n\n", sep = "")
  print(cbind(Estimate = x$coefficients, `Std. Error` = x$se), digits = digits)
  if (length(x$warnings) > 0L) {
    cat("\nThe fit gave warnings, which summary() repeats.\n")
  }
  invisible(x)
}

#' @rdname summary.spcrossfit
#' @importFrom stats coef
#' @export
coef.spcrossfit <- function(object, ...) {
  check_format(object)
  object$coefficients
}

#' @rdname summary.spcrossfit
#' @importFrom stats vcov
#' @export
vcov.spcrossfit <- function(object, ...) {
  check_format(object)
  object$vcov
}

#' @rdname summary.spcrossfit
#' @importFrom stats confint
#' @export
confint.spcrossfit <- function(object, parm, level = 0.95, ...) {
  warn_of_dots(...)
  check_level(level)
  estimate <- coef(object)
  tails <- (1 + c(-1, 1) * level) / 2
  margin <- stats::qt(tails[2L], as.double(object$df)) * object$se
  limits <- cbind(estimate - margin, estimate + margin)
  colnames(limits) <- paste(format(100 * tails, trim = TRUE, digits = 3L), "%")
  if (missing(parm)) {
    return(limits)
  }
  if (is.character(parm) && !all(parm %in% names(estimate))) {
    fail("Unknown coefficient in `parm`. The fit has ", quoted(names(estimate)), ".")
  }
  limits[parm, , drop = FALSE]
}

#' @rdname summary.spcrossfit
#' @importFrom stats nobs
#' @export
nobs.spcrossfit <- function(object, ...) {
  check_format(object)
  as.integer(object$events)
}

#' @rdname summary.spcrossfit
#' @importFrom stats formula
#' @export
formula.spcrossfit <- function(x, ...) {
  check_format(x)
  eval(x$call$formula, x$job$environment)
}

#' @rdname summary.spcrossfit
#' @importFrom stats logLik
#' @export
logLik.spcrossfit <- function(object, ...) {
  if (!opened(object)$has_loglik) {
    fail(
      "Only a Poisson fit by method \"cl\", with no test function, has a likelihood. ",
      "Compare other models with wald_test() or drop1()."
    )
  }
  structure(object$loglik, df = object$edf, nobs = nobs(object), class = "logLik")
}

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

# nolint start: object_name_linter. These are broom's argument names.
#' @rdname summary.spcrossfit
#' @export
tidy.spcrossfit <- function(x, conf.int = FALSE, conf.level = 0.95, exponentiate = FALSE, ...) {
  # nolint end
  scale <- if (exponentiate) exp else identity
  table <- data.frame(
    term = names(coef(x)), estimate = scale(coef(x)), std.error = as.double(x$se),
    statistic = as.double(x$statistic), df = as.double(x$df), p.value = as.double(x$p),
    row.names = NULL
  )
  if (conf.int) {
    table[c("conf.low", "conf.high")] <- scale(unname(confint(x, level = conf.level)))
  }
  table
}

#' @rdname summary.spcrossfit
#' @export
glance.spcrossfit <- function(x, ...) {
  events <- nobs(x)
  loglik <- if (opened(x)$has_loglik) x$loglik else NA_real_
  edf <- x$edf %||% NA_real_
  data.frame(
    nobs = events, measure = x$measure, clusters = x$clusters$family, edf = edf,
    logLik = loglik, AIC = 2 * (edf - loglik)
  )
}
