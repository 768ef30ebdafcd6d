#' Nuisance learners
#'
#' Ways to estimate the `s()` terms of a formula. Pass one as the `learner` of [spcrossfit()].
#'
#' A custom learner is called many times, for two tasks. In the task `"rate"` the response is
#' events per unit of exposure, and a Poisson loss suits it. In the task `"target"` it is what is
#' left of a target covariate, and squared error suits it; the learner is refitted to that, up to 20
#' times, until the estimate settles. The response is never negative. R's random numbers are seeded
#' for each call from the fit's `seed`.
#'
#' @param k The number of knots along each variable, or `NULL` for the default.
#' @param bandwidth In the units of the nuisance covariates, one for all or one for each: the
#'   half-width of a compact kernel, or the standard deviation of a Gaussian one. `NULL` chooses
#'   it by cross-validation.
#' @param kernel `"gaussian"`, `"epanechnikov"` or `"biweight"`.
#' @param order The kernel's order: 2, 4 or 6.
#' @param fit A `function(x, y, weights)` that returns a model. `x` is a data frame of numeric
#'   columns `z1`, `z2` and so on. If it also has an argument `task`, it is told the task.
#' @param predict A `function(model, x)` that returns the mean response for each row, on the
#'   response's own scale.
#' @return A learner for [spcrossfit()]. A plain `list(fit = , predict = )` is accepted too.
#' @examplesIf requireNamespace("spatstat.data", quietly = TRUE)
#' data(bei, package = "spatstat.data")
#' spcrossfit(bei ~ elev + s(grad), bei.extra, learner = learner_spline(k = 20), seed = 1)
#' spcrossfit(bei ~ elev + s(grad), bei.extra, learner = learner_kernel(0.02), seed = 1)
#'
#' cubic <- learner_custom(
#'   fit = function(x, y, weights) glm(y ~ poly(z1, 3), quasipoisson, x, weights),
#'   predict = function(model, x) predict(model, x, type = "response")
#' )
#' spcrossfit(bei ~ elev + s(grad), bei.extra, learner = cubic, folds = 2, seed = 1)
#' @name learners
NULL

#' @rdname learners
#' @export
learner_spline <- function(k = NULL) {
  new_learner("spline", settings = list(k = k))
}

#' @rdname learners
#' @export
learner_kernel <- function(bandwidth = NULL, kernel = "gaussian", order = 2) {
  new_learner("kernel", settings = list(bandwidth = bandwidth, kernel = kernel, order = order))
}

#' @rdname learners
#' @export
learner_custom <- function(fit, predict) {
  if (!is.function(fit) || !is.function(predict)) {
    fail("A custom learner needs two functions: fit(x, y, weights) and predict(model, x).")
  }
  new_learner("host", fit = fit, predict = predict)
}

new_learner <- function(kind, ...) {
  structure(list(kind = kind, ...), class = "spcrossfit_learner")
}

as_learner <- function(learner) {
  if (inherits(learner, "spcrossfit_learner") || is.null(learner)) {
    learner
  } else if (is_string(learner)) {
    new_learner(learner)
  } else if (is.list(learner)) {
    learner_custom(learner[["fit"]], learner[["predict"]])
  } else {
    fail("`learner` must be \"spline\", \"kernel\", or one of those in help(learners).")
  }
}

features_of <- function(question) {
  columns <- columns_under("features", question)
  list2DF(stats::setNames(columns, paste0("z", seq_along(columns))))
}

train_learner <- function(learner, question, seed) {
  x <- features_of(question)
  train <- function() {
    if ("task" %in% names(formals(learner$fit))) {
      learner$fit(x, question$response, question$weight, task = question$task)
    } else {
      learner$fit(x, question$response, question$weight)
    }
  }
  tryCatch(with_seed(seed + question$id, train()), error = function(e) {
    fail("The learner's fit function failed: ", conditionMessage(e))
  })
}

apply_learner <- function(learner, model, question) {
  x <- features_of(question)
  # A saved model's predict() method is found only once its package is loaded.
  lapply(packages_named(learner$fit), requireNamespace, quietly = TRUE)
  prediction <- tryCatch(learner$predict(model, x), error = function(e) {
    fail("The learner's predict function failed: ", conditionMessage(e))
  })
  if (!is.numeric(prediction) || length(prediction) != nrow(x)) {
    fail("The learner's predict function must return one number for each row of x.")
  }
  as.double(prediction)
}

# Leaves the user's own stream of random numbers as it was.
with_seed <- function(seed, code) {
  global <- globalenv()
  before <- global$.Random.seed
  on.exit(
    if (is.null(before)) rm(".Random.seed", envir = global) else global[[".Random.seed"]] <- before
  )
  set.seed(seed %% .Machine$integer.max)
  code
}

draw_seed <- function(seed) {
  seed %||% sample.int(.Machine$integer.max, 1L)
}
