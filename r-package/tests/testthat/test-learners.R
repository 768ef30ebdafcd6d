cubic <- list(
  fit = function(x, y, weights) glm(y ~ poly(z1, 3), quasipoisson, x, weights),
  predict = function(model, x) predict(model, x, type = "response")
)

test_that("every learner and scheme lands near the spline fit", {
  expected <- fit_toy()
  variants <- list(
    list(learner = "kernel"), list(learner = learner_spline(6)), list(learner = cubic),
    list(learner = learner_kernel(0.6, "epanechnikov", order = 4)),
    list(approx = "quadrature"), list(approx = "quadrature", tiles = "counting"),
    list(approx = "logistic", dummy_count = 20000)
  )
  for (options in variants) {
    fit <- do.call(fit_toy, options)
    expect_within(coef(fit), coef(expected), expected$se)
    expect_within(fit$se, expected$se, relative = 0.15)
    # The default kernel undersmooths on purpose, so its map is the roughest of these.
    expect_gt(cor(fitted(fit), fitted(expected)), 0.9)
  }
})

test_that("a random learner is reproducible, is told its task, and leaves R's generator alone", {
  skip_if_not_installed("gbm")
  tasks <- character()
  boosting <- learner_custom(
    function(x, y, weights, task) {
      tasks <<- c(tasks, task)
      gbm::gbm.fit(x, y, w = weights, distribution = "gaussian", shrinkage = 0.05, verbose = FALSE)
    },
    function(model, x) pmax(predict(model, x, n.trees = 100), 1e-3)
  )
  withr::local_seed(5)
  state <- .Random.seed
  fit <- fit_toy(learner = boosting, folds = 2)
  expect_identical(.Random.seed, state)
  expect_setequal(tasks, c("rate", "target"))
  expect_same_fit(fit_toy(learner = boosting, folds = 2), fit, 0)
  expect_within(coef(fit), 0.5, 3 * fit$se)
})

test_that("boosting and a forest remove confounding by a product, also with quasi-likelihood", {
  skip_if_not_installed("gbm")
  skip_if_not_installed("ranger")
  image <- function(f) as.im(f, square(1), dimyx = 40)
  data <- list(u = image(\(x, y) sin(9 * x + 2 * y)), v = image(\(x, y) cos(8 * y - x)))
  shared <- data$u * data$v
  data$a <- shared + withr::with_seed(1, image(function(x, y) rnorm(length(x), sd = 0.5)))
  events <- simulate_pattern(
    4000 * exp(0.3 * data$a + 0.6 * shared),
    clusters = "Thomas", kappa = 1000, scale = 0.02, seed = 1
  )
  additive <- fit_toy(~ a + s(u) + s(v), events, data, "auto")
  expect_gt(coef(additive) - 0.3, 5 * additive$se)
  boosting <- learner_custom(
    function(x, y, weights) {
      gbm::gbm.fit(
        x, y,
        w = weights, distribution = "gaussian", n.trees = 40, interaction.depth = 3,
        shrinkage = 0.2, verbose = FALSE
      )
    },
    function(model, x) predict(model, x, n.trees = 40)
  )
  forest <- learner_custom(
    function(x, y, weights) {
      ranger::ranger(x = x, y = y, case.weights = weights, num.trees = 30, num.threads = 1)
    },
    function(model, x) predict(model, x, num.threads = 1)$predictions
  )
  for (learner in list(boosting, forest)) {
    for (method in c("cl", "ql")) {
      fit <- fit_toy(~ a + s(u, v), events, data, "auto", learner = learner, method = method)
      expect_within(coef(fit), 0.3, 3 * fit$se)
      expect_lt(fit$se, 2 * additive$se)
    }
  }
})

test_that("a learner's failure is reported as its own", {
  with_learner <- function(...) fit_toy(learner = modifyList(cubic, list(...)))
  expect_refusal(with_learner(fit = function(...) stop("no licence")), "fit function.*no licence")
  expect_refusal(with_learner(predict = function(...) 1), "each row")
  expect_refusal(with_learner(predict = NULL), "two functions")
})

test_that("a log-linear expression gives the log-linear fit", {
  expected <- fit_toy(folds = 1)
  for (rhs in list(~ s(z), ~ a + s(z))) {
    fit <- fit_toy(rhs, intensity = "exp(eta + b * a)", start = c(b = 0), folds = 1)
    expect_named(coef(fit), "b")
    expect_same_fit(fit, expected, 1e-3)
  }
})

test_that("an excess-risk model maximises its likelihood, times the other terms", {
  data <- list(dose = exp(toy$data$a), z = toy$data$z)
  fit <- fit_toy(~z, data = data, intensity = "exp(eta) * (1 + b * dose)", start = list(b = 1))
  table <- pixel_table(toy$points, data)
  profile <- function(b) pixel_glm(~ z + offset(log(1 + b * dose)), cbind(table, b = b))
  best <- optimize(function(b) deviance(profile(b)), c(0.01, 20), tol = 1e-8)$minimum
  expect_within(coef(fit)[c("b", "z")], c(best, coef(profile(best))[["z"]]), 1e-4)
})

test_that("a bad expression is refused", {
  general <- function(text, start = c(b = 1)) fit_toy(~ s(z), intensity = text, start = start)
  expect_refusal(general("exp(eta) * (1 + b * dose)"), "dose")
  expect_refusal(general("exp(eta) * b * a"), "positive")
  expect_refusal(general("exp(eta) * system(b)"), "system")
  expect_refusal(general(paste0(strrep("(", 500), "b", strrep(")", 500))), "deep|nest|long")
  expect_refusal(general("exp(eta + b * a)", 1), "by name")
})
