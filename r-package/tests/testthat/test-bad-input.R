test_that("bad options are refused by name, and the next fit works", {
  before <- fit_toy()
  expect_refusal(fit_toy(foldz = 3), "foldz")
  expect_refusal(fit_toy(clusters = "Tomas"), "Tomas.*Thomas")
  expect_refusal(fit_toy(folds = 0), "folds")
  expect_refusal(fit_toy(folds = 2.5), "folds")
  expect_refusal(fit_toy(folds = 1:3), "fold")
  expect_refusal(fit_toy(repeats = NA), "repeats")
  expect_refusal(fit_toy(method = list("ql")), "method")
  expect_refusal(fit_toy(learner = "forest"), "forest")
  expect_refusal(fit_toy(learner = learner_kernel(-1)), "bandwidth")
  expect_refusal(fit_toy(pcf = 2), "function")
  expect_refusal(fit_toy(pcf = function(r) 1, clusters = NULL), "each distance")
  expect_refusal(spcrossfit(toy$points ~ a, toy$data, "Thomas"), "full name")
  expect_same_fit(fit_toy(), before, 0)
})

test_that("a model that the data cannot identify is refused", {
  expect_refusal(fit_toy(events = toy$points[0]), "[Nn]o events")
  expect_refusal(fit_toy(~ I(0 * a) + s(z)), "constant")
  expect_refusal(fit_toy(~ I(a > 100) + s(z)), "constant")
  expect_refusal(fit_toy(~ I(2 * z) + s(z)), "nuisance")
  expect_refusal(fit_toy(~ a + I(3 * a)), "3 \\* a")
  expect_refusal(fit_toy(~ soil + s(z), toy$points[toy$data$soil[toy$points] != "loam"]), "loam")
})

test_that("a solver that does not converge says so", {
  expect_error(fit_toy(~ a + z, max_iterations = 1), class = "spcrossfit_convergence_error")
})

test_that("events that cannot be used are dropped with a count", {
  expected <- fit_toy()
  add <- function(x, y) rbind(data.frame(x = x, y = y), toy_table)
  outside <- expect_reported(fit_toy(events = add(4:6, 0.5), window = toy_box), "3 .*outside")
  expect_same_fit(outside, expected)
  missing <- expect_reported(fit_toy(events = add(c(NA, 1), c(1, NA)), window = toy_box), "2 ")
  expect_same_fit(missing, expected)
  expect_equal(fitted(missing), fitted(expected))
})

test_that("duplicated events and events on the boundary are kept", {
  events <- rbind(toy_table, toy_table[1:4, ], data.frame(x = c(0, 3, 1.5), y = c(0, 1, 1)))
  fit <- suppressWarnings(fit_toy(events = events, window = toy_box, clusters = "auto"))
  expect_equal(nobs(fit), nrow(events))
  expect_true(is.finite(fit$se))
})

test_that("unused marks are reported, and a mark is not taken for a covariate", {
  marked <- toy$points %mark% data.frame(size = toy$points$x, kind = "oak")
  expect_same_fit(expect_reported(fit_toy(events = marked), "marks are not used"), fit_toy())
  expect_refusal(fit_toy(~ size + s(z), marked), "is a mark")
})

test_that("missing pixels leave the window, with the events on them counted", {
  data <- toy$data
  data$a$v[, 1:4] <- NA
  lost <- sum(toy$points$x < 0.4)
  fit <- expect_reported(fit_toy(~ a + z, data = data), paste0(lost, " "))
  expect_within(coef(fit), coef(pixel_glm(~ a + z, pixel_table(toy$points, data))), 1e-6)
  expect_equal(is.na(predict(fit, data.frame(x = c(0.1, 1), y = 0.5))), c(TRUE, FALSE))
  smaller <- list(a = toy$data$a[owin(c(0.41, 3), c(0, 1))], z = toy$data$z)
  expect_same_fit(expect_reported(fit_toy(~ a + z, data = smaller), paste0(lost, " ")), fit)
})

test_that("few events, few nuisance values and unclustered patterns give finite answers", {
  few <- withr::with_seed(1, toy$points[sample(npoints(toy$points), 5)])
  regular <- ppp(rep(1:30 / 10 - 0.03, 10), rep(1:10 / 10 - 0.03, each = 30), c(0, 3), c(0, 1))
  fits <- suppressWarnings(list(
    fit_toy(~a, few, clusters = "auto"), fit_toy(~ a + s(round(z))),
    fit_toy(clusters = "Thomas"), fit_toy(events = regular, clusters = "auto")
  ))
  for (fit in fits) expect_true(all(is.finite(confint(fit))))
  expect_within(fits[[3]]$se, fit_toy()$se, relative = 0.25)
  expect_equal(fits[[4]]$clusters$family, "Poisson")
})
