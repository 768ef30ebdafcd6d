places <- toy_table[c(1, 300, 600), ]

test_that("a column that names a covariate gives its value, with or without coordinates", {
  fit <- fit_toy(~ a + soil)
  expected <- exp(coef(fit)[[1]] + coef(fit)[["a"]] * 1:3 + c(0, 0, coef(fit)[["soilsand"]]))
  values <- data.frame(a = 1:3, soil = c("clay", "clay", "sand"))
  expect_equal(predict(fit, values), expected)
  expect_equal(predict(fit, cbind(places + 100, values)), expected)
  shift <- exp(coef(fit)[["a"]] * (1:3 - toy$data$a[places]))
  expect_equal(predict(fit, cbind(places, a = 1:3)), predict(fit, places) * shift)
  expect_refusal(predict(fit, values["a"]), "columns named x and y.*soil")
})

test_that("what predict() does not use is named", {
  fit <- fit_toy(~a)
  expect_warning(predict(fit, cbind(places, A = 1)), "change nothing: A\\.")
  expect_warning(predict(fit, places, data = toy$data), "change nothing: z, soil")
  expect_warning(predict(fit, places, as = "SpatRaster"), "`as` has no effect")
  expect_warning(confint(fit, levl = 0.9), "levl")
})

test_that("a covariate whose type has changed is refused", {
  fit <- fit_toy(~ soil + as.numeric(a) + s(z))
  codes <- eval.im(as.integer(soil), toy$data)
  expect_refusal(predict(fit, data = list(soil = codes)), "soil was a factor .* now numeric")
  for (name in c("a", "z")) {
    changed <- setNames(toy$data["soil"], name)
    expect_refusal(predict(fit, data = changed), paste(name, "was numeric .* now a factor"))
  }
})

test_that("a term that is built from the data predicts with the fit's own constants", {
  raised <- list(a = toy$data$a + 1)
  answers <- function(rhs) {
    fit <- fit_toy(rhs)
    c(predict(fit, places), predict(fit, places, data = raised))
  }
  plain <- answers(~ a + I(a^2))
  middle <- function(values) sum(values) / length(values)
  for (rhs in list(
    ~ scale(a) + I(scale(a)^2), ~ I(a - middle(a)) + I(a^2 / sum(a^2) * 600),
    ~ I(poly(a, 2)[, 1]) + I(poly(a, 2)[, 2]), ~ I(a - sort(a)[20]) + I((a / diff(range(a)))^2)
  )) {
    expect_within(answers(rhs), plain, relative = 1e-6)
  }
})

test_that("update() uses the fit's own data away from where it was made", {
  make <- function(trees, maps, how) spcrossfit(trees ~ a, maps, clusters = how, seed = 1)
  fit <- make(toy$points, toy$data, "Poisson")
  trees <- toy$points[1:200]
  larger <- update(fit, . ~ . + soil + s(z), folds = 2)
  expect_same_fit(larger, fit_toy(~ a + soil + s(z), folds = 2))
  expect_same_fit(update(update(fit, . ~ z), . ~ . + a), fit_toy(~ z + a))
  here <- spcrossfit(trees ~ a, toy$data, clusters = "Poisson")
  trees <- toy$points[1:300]
  expect_equal(nobs(update(here)), 300)
  rm(trees)
  expect_equal(nobs(update(here)), 200)
})

test_that("a fit with a test function has no likelihood", {
  fit <- fit_toy(~a, test_function = ~ I(a > 0))
  expect_refusal(AIC(fit), "Only a Poisson fit")
  expect_true(is.na(glance(fit)$logLik))
})

test_that("diagnose() serves spatstat's models too, where spatstat has one of its own", {
  skip_if_not_installed("spatstat.model")
  skip_if_not("diagnose" %in% getNamespaceExports("spatstat.model"))
  withr::local_pdf(NULL)
  theirs <- getExportedValue("spatstat.model", "diagnose")
  expect_equal(theirs(fit_toy(), sigma = 0.2)$sigma, 0.2)
  expect_s3_class(diagnose(spatstat.model::ppm(toy$points, ~x)), "diagppm")
})
