# Twelve images of different widths from six patients, one of them empty, drawn without the package.
sections <- withr::with_seed(2, {
  patient <- c(1, 1, 1, 2, 3, 3, 4, 4, 5, 6, 6, 6)
  frames <- lapply(c(1, 2, 1, 1, 3, 1, 2, 1, 1, 2, 1, 1), function(width) owin(c(0, width), 0:1))
  map <- function(frame) as.im(function(x, y) rnorm(length(x)), frame, dimyx = c(5, 6))
  vessel <- solapply(frames, map)
  depth <- solapply(frames, map)
  level <- rnorm(6, sd = 0.3)[patient] - 50 * (seq_along(patient) == 8)
  cells <- solapply(seq_along(frames), function(i) {
    spatstat.random::rpoispp(120 * exp(level[i] + 0.4 * vessel[[i]] + 0.5 * sin(depth[[i]])))
  })
  arm <- factor(patient %% 2, labels = c("control", "treated"))
  hyperframe(
    cells = cells, vessel = vessel, depth = depth, arm = arm, patient = patient,
    row.names = letters[1:12]
  )
})

pixels <- do.call(rbind, lapply(1:12, function(i) {
  own <- pixel_table(sections$cells[[i]], lapply(as.list(sections)[c("vessel", "depth")], `[[`, i))
  image <- factor(letters[i], letters[1:12])
  cbind(own, arm = sections$arm[i], patient = sections$patient[i], image)
}))

long <- do.call(rbind, lapply(1:12, function(i) {
  events <- as.data.frame(sections$cells[[i]])
  cbind(events, slide = rep(letters[i], nrow(events)), arm = rep(sections$arm[i], nrow(events)))
}))

# Bell and McCaffrey's covariance and degrees of freedom, from whole matrices.
dense_cr2 <- function(model, unit) {
  x <- model.matrix(model) * sqrt(fitted(model))
  bread <- solve(crossprod(x))
  rest <- diag(nrow(x)) - x %*% bread %*% t(x)
  weights <- lapply(split(seq_len(nrow(x)), unit), function(rows) {
    parts <- eigen(rest[rows, rows], symmetric = TRUE)
    scale <- ifelse(parts$values > 1e-9, abs(parts$values)^-0.5, 0)
    own <- matrix(0, nrow(x), ncol(x))
    own[rows, ] <- parts$vectors %*% (scale * t(parts$vectors)) %*% x[rows, ] %*% bread
    own
  })
  shifts <- sapply(weights, crossprod, residuals(model, "pearson"))
  df <- sapply(seq_len(ncol(x)), function(j) {
    p <- crossprod(rest %*% sapply(weights, function(own) own[, j]))
    sum(diag(p))^2 / sum(p^2)
  })
  list(vcov = tcrossprod(shifts), df = df)
}

test_that("the estimates are glm's, and the variance is a dense CR2", {
  model <- pixel_glm(~ arm * vessel + depth, pixels)
  for (unit in list("patient", NULL)) {
    fit <- spcrossfit(cells ~ arm * vessel + depth, sections, unit = unit)
    dense <- dense_cr2(model, pixels[[if (is.null(unit)) "image" else unit]])
    expect_within(coef(fit), coef(model), 1e-7)
    expect_within(vcov(fit), dense$vcov, 1e-9)
    expect_within(fit$df, dense$df, 1e-5)
  }
  expect_match(fit$notes, "no events, and count as searched in vain: h", all = FALSE)
})

test_that("on the same quadrature the fit is mppm's", {
  skip_if_not_installed("spatstat.model")
  some <- sections[-8, ]
  some$scheme <- lapply(some$cells, quadscheme, nd = 17)
  peer <- spatstat.model::mppm(scheme ~ arm * vessel, some, gcontrol = list(epsilon = 1e-12))
  fit <- spcrossfit(scheme ~ arm * vessel, some, clusters = "Poisson")
  expect_within(coef(fit), coef(peer), 1e-7)
  expect_within(vcov(fit), vcov(peer), 1e-7)
})

test_that("with s() and no splitting it agrees with mgcv", {
  skip_if_not_installed("mgcv")
  peer <- mgcv::gam(
    count ~ vessel + arm:vessel + s(depth) + s(image, bs = "re") + offset(log(area)),
    poisson, pixels, method = "REML"
  )
  fit <- spcrossfit(
    cells ~ vessel + arm:vessel + s(depth) + s(image), sections, folds = 1, clusters = "Poisson"
  )
  se <- sqrt(diag(vcov(peer)))[2:3]
  expect_within(coef(fit), coef(peer)[2:3], 0.1 * se)
  # Ours allows for a rougher dependence on depth than the curve's own smoothness.
  expect_within(fit$se, se, relative = 0.05)
})

test_that("a long table gives the hyperframe's fit", {
  table <- sections[, c("vessel", "patient")]
  table$window <- solapply(sections$cells, Window)
  whole <- spcrossfit(cells ~ arm + vessel, sections[-8, ], unit = "patient")
  shuffled <- long[order(long$y), ]
  fit <- spcrossfit(shuffled ~ arm + vessel, table[-8, ], image = "slide", unit = "patient")
  expect_same_fit(fit, whole)
  expect_within(fitted(fit), fitted(whole)[order(long$y)], relative = 1e-8)
  expect_warning(
    spcrossfit(long ~ vessel, table[-1, ], image = "slide"), "not in the table of images"
  ) |> expect_warning("no events")
})

test_that("maps, checks and plots come by image, and survive saving", {
  fit <- spcrossfit(cells ~ arm + vessel + s(depth), sections, unit = "patient", seed = 1)
  path <- withr::local_tempfile()
  saveRDS(fit, path)
  fit <- readRDS(path)
  maps <- predict(fit)
  checks <- diagnose(fit)
  expect_named(maps, letters[1:12])
  expect_within(sapply(maps, integral), checks$images$expected, relative = 1e-8)
  expect_equal(checks$images$observed, unname(sapply(sections$cells, npoints)))
  expect_within(sapply(residuals(fit), sum), with(checks$images, observed - expected), 1e-6)
  expect_within(crossprod(checks$shifts[!duplicated(sections$patient), ]), vcov(fit), 1e-12)
  places <- data.frame(x = 0.4, y = 0.3, image = c("e", "a"))
  expect_equal(predict(fit, places), c(maps$e[places[1, 1:2]], maps$a[places[1, 1:2]]))
  untreated <- predict(fit, image = "a", data = list(arm = "control"))
  expect_within(maps$a$v, untreated$v * exp(coef(fit)[["armtreated"]]), relative = 1e-10)
  curve <- nuisance_curves(fit)[[1]]
  expect_true(all(curve$lower < curve$estimate))
  expect_equal(nrow(tidy(fit)), 2)
  withr::local_pdf(NULL)
  expect_invisible(plot(fit))
  expect_invisible(plot(checks))
  expect_invisible(plot(diagnose(fit, image = "h")))
  elsewhere <- local(update(fit, . ~ vessel + depth), list2env(list(fit = fit), NULL, globalenv()))
  expect_same_fit(elsewhere, spcrossfit(cells ~ vessel + depth, sections, unit = "patient"))
})

test_that("the other schemes and learners work", {
  exact <- spcrossfit(cells ~ vessel + s(depth), sections, seed = 1)
  linear <- learner_custom(
    function(x, y, weights) lm.wfit(cbind(1, as.matrix(x)), y, weights)$coefficients,
    function(model, x) drop(cbind(1, as.matrix(x)) %*% model)
  )
  for (options in list(
    list(approx = "logistic"), list(approx = "logistic", dummies = "pilot"),
    list(approx = "quadrature"), list(learner = "kernel"), list(learner = linear)
  )) {
    fit <- do.call(spcrossfit, c(list(cells ~ vessel + s(depth), sections, seed = 1), options))
    expect_within(coef(fit), coef(exact), exact$se)
    expect_within(fit$se, exact$se, relative = 0.4)
  }
})

test_that("with few units it says what the interval rests on", {
  expect_warning(
    fit <- spcrossfit(cells ~ vessel, sections, unit = rep(1:3, 4)), "between the images instead"
  )
  expect_same_fit(fit, spcrossfit(cells ~ vessel, sections))
  expect_warning(fit <- spcrossfit(cells ~ vessel, sections[5, ]), "within each image instead")
  alone <- spcrossfit(sections$cells[[5]] ~ vessel, list(vessel = sections$vessel[[5]]))
  expect_same_fit(fit, alone)
  lone <- sections
  lone$arm <- factor(lone$patient == 2)
  expect_warning(spcrossfit(cells ~ arm, lone, unit = "patient"), "rests partly on a single unit")
})

test_that("bad input names the image and the cure", {
  gap <- sections
  gap$arm <- replace(gap$arm, 3, NA)
  expect_refusal(spcrossfit(cells ~ arm, gap), "arm is missing from the image c")
  gap$vessel[[2]] <- shift(gap$vessel[[2]], c(9, 9))
  expect_refusal(spcrossfit(cells ~ vessel, gap), "In the image b.*x from 0 to 2, y from 0 to 1")
  expect_refusal(spcrossfit(cells ~ arm + s(image), sections), "constant within every level")
  expect_refusal(spcrossfit(cells ~ vessel, sections, method = "ql"), "single pattern")
  expect_refusal(spcrossfit(cells ~ vessel, sections, unit = 1:2), "one value for each")
  long$size <- long$x
  expect_refusal(
    spcrossfit(long ~ size, window = c(0, 0, 3, 1), image = "slide"), "same for a whole image"
  )
  fit <- spcrossfit(cells ~ vessel, sections)
  expect_refusal(predict(fit, data.frame(x = 0.5, y = 0.5)), "which image")
  expect_refusal(predict(fit, image = "z"), "among the fit's images")
  expect_refusal(simulate(fit), "cannot be drawn")
})
