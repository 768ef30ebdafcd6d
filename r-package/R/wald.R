#' Wald tests of terms
#'
#' `wald_test()` tests whether several terms are all zero. `drop1()` tests each term in turn,
#' which is one step of backward selection. `anova()` does the same for one fit; for two nested
#' fits it tests, in the larger, the coefficients that the smaller lacks. Nothing is refitted, and
#' every test allows for clustering.
#'
#' The p-value refers `Chisq / Df` to an F distribution with `Df` and `Den Df` degrees of freedom.
#'
#' @param fit,object A fit from [spcrossfit()].
#' @param terms Labels of terms, such as a factor's name, or names of single coefficients.
#' @param scope The labels of the terms to test, or a formula of them. By default those that are
#'   not part of an interaction.
#' @param ... For `anova()`, optionally a second fit. Otherwise unused.
#' @return An `anova` table with a row for each test.
#' @examplesIf requireNamespace("spatstat.data", quietly = TRUE)
#' data(bei, package = "spatstat.data")
#' fit <- spcrossfit(bei ~ elev + I(elev^2) + grad, data = bei.extra, clusters = "Thomas")
#' wald_test(fit, c("elev", "I(elev^2)"))
#' drop1(fit)
#' @export
wald_test <- function(fit, terms) {
  check_format(fit)
  names <- names(coef(fit))
  term_of <- fit$coding$term_of[names]
  terms <- as_term_labels(terms)
  check_terms(terms, unique(c(term_of[!is.na(term_of)], names)))
  test <- call_core("wald", list(
    coef = coef(fit), vcov = as.vector(fit$vcov), df = fit$df,
    which = which(names %in% terms | term_of %in% terms) - 1L
  ))
  wald_table(test, toString(terms), fit)
}

as_term_labels <- function(terms) {
  if (inherits(terms, "formula")) term_labels(stats::terms(terms)) else terms
}

check_terms <- function(terms, known) {
  if (length(terms) == 0L || !all(terms %in% known)) {
    fail("Cannot test ", quoted(setdiff(terms, known)), ". Choose among ", quoted(known), ".")
  }
}

wald_table <- function(test, labels, fit) {
  table <- data.frame(
    Df = as.double(test[["df"]]), `Den Df` = as.double(test[["df2"]]),
    Chisq = as.double(test[["statistic"]]), `Pr(>F)` = as.double(test[["p"]]),
    row.names = labels, check.names = FALSE
  )
  structure(table, heading = c("Wald tests\n", fit$job$text), class = c("anova", "data.frame"))
}

#' @rdname wald_test
#' @importFrom stats drop1
#' @export
drop1.spcrossfit <- function(object, scope, ...) {
  table <- anova(object)
  if (missing(scope)) {
    target <- object$job$spec$target
    free <- if (!is.null(target)) attr(target, "term.labels") %in% stats::drop.scope(target)
    scope <- setdiff(rownames(table), term_labels(target)[!as.logical(free)])
  } else {
    scope <- as_term_labels(scope)
    check_terms(scope, rownames(table))
  }
  table[rownames(table) %in% scope, ]
}

#' @rdname wald_test
#' @importFrom stats anova
#' @export
anova.spcrossfit <- function(object, ...) {
  fits <- list(object, ...)
  lapply(fits, check_format)
  if (length(fits) == 1L) {
    return(wald_table(object$tests, object$tests[["term"]], object))
  }
  names <- lapply(fits, function(fit) names(coef(fit)))
  larger <- which.max(lengths(names))
  extra <- setdiff(names[[larger]], unlist(names[-larger]))
  rest <- lapply(fits, function(fit) c(fit$job$spec[c("smooths", "offsets")], fit$job$events))
  nested <- all(unlist(names) %in% names[[larger]]) && length(unique(rest)) == 1L
  if (length(fits) > 2L || length(extra) == 0L || !nested) {
    fail("anova() compares two fits to the same events that differ only by extra target terms.")
  }
  wald_test(fits[[larger]], extra)
}
