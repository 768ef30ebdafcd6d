#' Wald tests of terms
#'
#' `wald_test()` tests whether several terms are all zero. `drop1()` tests each term in turn,
#' which is one step of backward selection. `anova()` does the same for one fit; for two nested
#' fits it tests, in the larger, the coefficients that the smaller lacks. Nothing is refitted, and
#' every test allows for clustering.
#'
#' With `controls`, a term's test covers every type, so it asks whether the term's effect differs
#' between them.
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
  terms <- as.character(as_term_labels(terms))
  term_of <- fit[["term_of"]] %||% fit$coding$term_of[names]
  test <- call_core("wald", list(
    names = names, coef = coef(fit), vcov = as.vector(fit$vcov), df = fit$df,
    directions = fit[["directions"]], terms = terms,
    term_of = ifelse(is.na(term_of), names, term_of)
  ))
  wald_table(test, toString(terms), fit)
}

as_term_labels <- function(terms) {
  if (inherits(terms, "formula")) term_labels(stats::terms(terms)) else terms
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
  warn_of_dots(...)
  table <- anova(object)
  if (missing(scope)) {
    return(table[opened(object)$tests$droppable == 1L, ])
  }
  scope <- as_term_labels(scope)
  if (length(scope) == 0L || !all(scope %in% rownames(table))) {
    fail("Cannot test ", quoted(scope), ". Choose among ", quoted(rownames(table)), ".")
  }
  table[rownames(table) %in% scope, ]
}

#' @rdname wald_test
#' @importFrom stats anova
#' @export
anova.spcrossfit <- function(object, ...) {
  fits <- list(object, ...)
  fits <- lapply(fits, opened)
  if (length(fits) == 1L) {
    return(wald_table(object$tests, object$tests[["term"]], object))
  }
  names <- lapply(fits, function(fit) names(coef(fit)))
  larger <- which.max(lengths(names))
  extra <- setdiff(names[[larger]], unlist(names[-larger]))
  rest <- lapply(fits, function(fit) {
    smooths <- lapply(fit$job$spec$smooths, function(one) c(one$label, unlist(one$settings)))
    list(smooths, fit$job$spec$offsets, fit$job$events)
  })
  nested <- all(unlist(names) %in% names[[larger]]) && length(unique(rest)) == 1L
  if (length(fits) > 2L || length(extra) == 0L || !nested) {
    fail("anova() compares two fits to the same events that differ only by extra target terms.")
  }
  wald_test(fits[[larger]], extra)
}
