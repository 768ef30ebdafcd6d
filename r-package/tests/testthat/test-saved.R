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

test_that("a fit saved in format 1 still works", {
  saved <- readRDS(test_path("fixtures", "format-1.rds"))
  expect_equal(confint(saved$fit), saved$confint)
  expect_equal(predict(saved$fit, saved$places), saved$predictions)
  expect_equal(nuisance_curves(saved$fit)[[1]]$estimate, saved$curve)
  expect_output(print(summary(saved$fit)), "soilsand")
})

test_that("a fit from a newer version is refused", {
  fit <- fit_toy()
  newer <- modifyList(fit, list(format = 99))
  for (use in list(print, summary, coef, predict, plot)) expect_refusal(use(newer), "Upgrade")
  fit$model$`model/version` <- 99L
  expect_refusal(predict(fit), "version|format")
})
