test_that("terms, their names and their predictions are those of glm", {
  table <- pixel_table(toy$points, toy$data)
  centre <- 0.3
  bend <- function(value) pmax(value - centre, 0)
  formulas <- list(
    ~1, ~ a + z, ~ a * soil, ~ 0 + soil + z, ~ soil:a + I(z > 0.5), ~ poly(a, 2) + log(z + 2),
    ~ bend(a) + offset(z) + offset(a / 2), ~ scale(a) + I(z - mean(z)), ~ splines::ns(z, 3),
    ~ relevel(soil, "sand") + cut(a, c(-Inf, 0, Inf)), ~ ordered(soil)
  )
  rows <- c(3, 77, 401)
  for (rhs in formulas) {
    fit <- fit_toy(rhs)
    model <- pixel_glm(rhs, table)
    expect_named(coef(fit), names(coef(model)))
    expect_within(coef(fit), coef(model), 1e-6)
    expect_within(vcov(fit), vcov(model), 1e-6)
    expected <- fitted(model)[rows] / table$area[rows]
    expect_within(predict(fit, table[rows, c("x", "y")]), expected, relative = 1e-6)
  }
})

test_that("covariates come from data, from the formula's environment, or from a dot", {
  expected <- fit_toy(~ a + z)
  height <- toy$data$a
  expect_same_fit(fit_toy(~ height + z), expected)
  expect_same_fit(fit_toy(~., data = toy$data[c("a", "z")]), expected)
  expect_same_fit(fit_toy(~ y + t, data = list(y = height, t = toy$data$z)), expected)
})

test_that("a factor nuisance with many events acts as its dummy variables do", {
  fit <- fit_toy(~ a + s(soil), folds = 1)
  expect_named(coef(fit), "a")
  expect_within(coef(fit), coef(pixel_glm(~ a + soil))[["a"]], fit$se / 10)
  expect_equal(levels(nuisance_curves(fit)[[1]]$soil), c("clay", "loam", "sand"))
})

test_that("joint, additive and coordinate smooths recover the effect", {
  for (rhs in list(~ a + s(z) + s(soil), ~ a + s(z, x), ~ a + s(x, y), ~ a + s(z, k = 6))) {
    fit <- fit_toy(rhs)
    expect_within(coef(fit), 0.5, 3 * fit$se)
  }
})

test_that("a cyclic smooth ends where it starts", {
  for (rhs in list(~ a + s(z, bs = "cc"), ~ a + s(z, period = diff(range(toy$data$z))))) {
    curve <- nuisance_curves(fit_toy(rhs))[[1]]
    expect_within(diff(range(curve$z)), diff(range(toy$data$z)), 1e-6)
    expect_within(curve$estimate[1], curve$estimate[nrow(curve)], 1e-6)
  }
})

test_that("names and levels of any text come back unchanged, and are not evaluated", {
  skip_if_not(l10n_info()[["UTF-8"]])
  names <- c("h\u00f6he (m)", "stop('evaluated') `/0", "\u571f\u58cc \U0001f333")
  levels <- c("a/b", "stop(\"evaluated\")", "\u00e9 \U0001f600")
  data <- setNames(toy$data, names)
  levels(data[[3]]) <- levels
  symbols <- setNames(lapply(names, as.name), c("a", "z", "soil"))
  fit <- fit_toy(eval(substitute(~ a + soil + s(z), symbols)), data = data)
  expect_named(coef(fit), c(names[1], paste0(names[3], levels[-1])))
  expect_same_fit(fit, fit_toy(~ a + soil + s(z)))
  expect_equal(rownames(drop1(fit)), names[c(1, 3)])
  expect_equal(wald_test(fit, names[3])$Df, 2)
  expect_equal(names(nuisance_curves(fit)[[1]])[1], names[2])
})

test_that("a formula that cannot work is refused with the cause", {
  expect_refusal(spcrossfit(~a, toy$data), "events on its left")
  expect_refusal(spcrossfit(nowhere ~ a, toy$data), "nowhere")
  expect_refusal(fit_toy(~ elev + s(z)), "Unknown covariate \"elev\".*soil")
  expect_refusal(fit_toy(~ log(dist)), "Unknown covariate \"dist\"")
  expect_refusal(fit_toy(~ a:s(z)), "interaction")
  expect_refusal(fit_toy(~ a + te(x, y)), "s\\(z1, z2\\)")
  expect_refusal(fit_toy(~ a + s(z, by = soil)), "k and period")
  expect_refusal(fit_toy(~ a + s(z, bs = "tp")), "bs can only be")
  expect_refusal(fit_toy(~ a + s(z, k = "many")), "positive number")
  expect_refusal(fit_toy(~ cut(a, 3)), "depends on all the others")
  expect_refusal(fit_toy(~ a + t), "no times")
  expect_refusal(fit_toy(~ a + offset(soil)), "not a factor")
  expect_refusal(fit_toy(~f, data = list(f = function(x, y) 1)), "vectorised")
  values <- 1:5
  expect_refusal(fit_toy(~values), "not a plain vector")
})
