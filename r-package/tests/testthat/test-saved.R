test_that("a saved fit predicts in a new process, with the functions that it names", {
  make <- function() {
    ballast <- runif(1e6)
    knot <- 0.2
    bend <- function(value) pmax(value - knot, 0)
    wave <- function(x, y) sin(x / knot)
    learner <- learner_custom(
      function(x, y, weights) glm.fit(cbind(1, x$z1), y, weights, family = quasipoisson())$coef,
      function(model, x) exp(model[1] + model[2] * x$z1)
    )
    pcf <- function(r) 1 + exp(-r / knot)
    spcrossfit(
      toy$points ~ bend(a) + wave + s(z), toy$data,
      learner = learner, pcf = pcf, resolution = 30, folds = 2, seed = 1
    )
  }
  fit <- make()
  expect_lt(length(serialize(fit, NULL)), 5e5)
  path <- withr::local_tempfile(fileext = ".rds")
  saveRDS(fit, path)
  loaded <- in_new_process(function(path) {
    library(spcrossfit)
    fit <- readRDS(path)
    printed <- capture.output(summary(fit))
    list(printed = printed, java = isNamespaceLoaded("rJava"), fitted = fitted(fit))
  }, path)
  printed <- capture.output(summary(fit))
  expect_equal(loaded, list(printed = printed, java = FALSE, fitted = fitted(fit)))
})

for (format in seq_len(format_version)) {
  test_that(paste("a fit saved in format", format, "still works"), {
    saved <- readRDS(test_path("fixtures", paste0("format-", format, ".rds")))
    expect_equal(confint(saved$fit), saved$confint)
    expect_equal(predict(saved$fit, saved$places), saved$predictions)
    curve <- nuisance_curves(saved$fit)[[1]]
    expect_equal(curve$estimate, saved$curve)
    expect_output(print(summary(saved$fit)), "soilsand")
    expect_equal(diagnose(saved$fit)$scales, saved$scales)
    if (format > 1) expect_equal(curve$upper, saved$upper)
  })
}

test_that("a fit from a newer version is refused", {
  fit <- fit_toy()
  newer <- modifyList(fit, list(format = 99))
  for (use in list(print, summary, coef, predict, plot)) expect_refusal(use(newer), "Upgrade")
  fit$model$`model/version` <- 99L
  expect_refusal(predict(fit), "version|format")
})

test_that("a saved fit finds its learner's package and its terra rasters in a new process", {
  skip_if_not_installed("ranger")
  skip_if_not_installed("terra")
  maps <- list(height = as_terra(toy$data$a))
  height <- function(x, y) terra::extract(maps$height, cbind(x, y))[, 1]
  forest <- learner_custom(
    function(x, y, weights) ranger::ranger(x = x, y = y, case.weights = weights, num.trees = 5),
    function(model, x) predict(model, x)$predictions
  )
  fit <- suppressWarnings(fit_toy(~ height + s(z), learner = forest, folds = 2, resolution = 30))
  loaded <- in_new_process(function(fit) getNamespace("spcrossfit")$fitted.spcrossfit(fit), fit)
  expect_equal(loaded, fitted(fit))
})

test_that("groups of dated events that were saved in format 1 still work", {
  saved <- readRDS(test_path("fixtures", "format-1-groups.rds"))
  fit <- group_fit(saved$fits, "b")
  expect_equal(predict(fit, saved$places, "2020-02-03"), saved$predictions)
  expect_equal(drop1(fit), saved$drop1)
  expect_equal(logLik(fit), saved$loglik)
  expect_s3_class(marks(simulate(fit, seed = 1)[[1]]), "Date")
  expect_refusal(predict(fit, saved$places, 3), "dates")
})
