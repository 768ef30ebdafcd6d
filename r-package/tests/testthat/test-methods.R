clustered <- simulate_pattern(
  400 * exp(toy$data$a / 2),
  clusters = "Thomas", kappa = 40, scale = 0.04, seed = 1
)
fit <- spcrossfit(clustered ~ a + soil + s(z), toy$data, repeats = 3, seed = 1)

test_that("the accessors agree with each other", {
  table <- summary(fit)$coefficients
  expect_equal(table[, "Estimate"], coef(fit))
  expect_equal(table[, "Std. Error"], sqrt(diag(vcov(fit))))
  expect_equal(table[, "Pr(>|t|)"], 2 * pt(-abs(coef(fit) / fit$se), fit$df))
  margins <- qt(c(0.05, 0.95), fit$df[["a"]]) * fit$se[["a"]]
  expect_equal(c(confint(fit, "a", 0.9)), coef(fit)[["a"]] + margins)
  tidied <- tidy(fit, conf.int = TRUE, exponentiate = TRUE)
  expect_equal(tidied$term, c("a", "soilloam", "soilsand"))
  expect_equal(tidied$conf.low, exp(unname(confint(fit)[, 1])))
  expect_equal(glance(fit)[1:2], data.frame(nobs = npoints(clustered), measure = 3))
  expect_equal(deparse(formula(fit)), "clustered ~ a + soil + s(z)")
  expect_output(print(fit), "soilsand")
  expect_output(print(summary(fit)), fit$clusters$family)
})

test_that("clustering widens the interval, and quasi-likelihood narrows it again", {
  expect_gt(fit$se[["a"]], 1.3 * update(fit, clusters = "Poisson")$se[["a"]])
  expect_lt(update(fit, method = "ql", repeats = 1)$se[["a"]], fit$se[["a"]])
})

test_that("the seed fixes the result at any thread count, and comes from R by default", {
  expect_same_fit(update(fit, threads = 1), update(fit, threads = 3), 0)
  expect_false(identical(coef(update(fit, seed = 2)), coef(fit)))
  drawn_seed <- function(seed) withr::with_seed(seed, fit_toy(seed = NULL))
  expect_same_fit(drawn_seed(3), drawn_seed(3), 0)
  expect_false(identical(coef(drawn_seed(3)), coef(drawn_seed(4))))
})

test_that("update changes the formula and keeps the seed", {
  unseeded <- spcrossfit(clustered ~ a + soil + s(z), toy$data, clusters = "Poisson")
  expect_same_fit(update(update(unseeded, . ~ . - soil), . ~ . + soil), unseeded, 0)
  everything <- spcrossfit(clustered ~ ., toy$data, clusters = "Poisson")
  expect_named(coef(update(everything, . ~ . - soil)), c("(Intercept)", "a", "z"))
})

test_that("Wald tests are the quadratic form, by term, by name and between fits", {
  soil <- c("soilloam", "soilsand")
  test <- wald_test(fit, "soil")
  expect_equal(test$Chisq, drop(coef(fit)[soil] %*% solve(vcov(fit)[soil, soil], coef(fit)[soil])))
  expect_equal(test$`Pr(>F)`, pf(test$Chisq / 2, 2, test$`Den Df`, lower.tail = FALSE))
  for (same in list(wald_test(fit, soil), drop1(fit, ~soil), anova(update(fit, ~ . - soil), fit))) {
    expect_equal(unlist(same), unlist(test))
  }
  expect_equal(rownames(drop1(fit_toy(~ a * soil + z))), c("z", "a:soil"))
  expect_refusal(wald_test(fit, "z"), "Cannot test \"z\"")
  expect_refusal(anova(fit, fit_toy()), "same events")
})

test_that("logLik is the Poisson process's, and is refused otherwise", {
  poisson <- fit_toy(~ a + z)
  expected <- sum(log(fitted(poisson))) - integral(predict(poisson))
  expect_equal(as.double(logLik(poisson)), expected)
  expect_equal(AIC(poisson), 6 - 2 * expected)
  expect_refusal(logLik(fit), "Only a Poisson fit")
  expect_true(is.na(glance(fit)$AIC))
})

test_that("maps, values at places, fitted values and residuals agree", {
  map <- predict(fit)
  expect_true(compatible(map, toy$data$a))
  expect_equal(map[clustered], fitted(fit))
  expect_equal(predict(fit, clustered), fitted(fit))
  counts <- pixellate(clustered, W = as.mask(Frame(map), dimyx = dim(map)))$v
  expect_within(residuals(fit)$v, counts - map$v * map$xstep * map$ystep, 1e-9)
  raised <- predict(fit, data = list(a = toy$data$a + 1))
  expect_within(range(raised / map), rep(exp(coef(fit)[["a"]]), 2), 1e-8)
  expect_refusal(predict(fit, newdata = toy_table), "newdata")
  expect_refusal(predict(fit, time = 1), "no times")
})

test_that("a factor is predicted by its labels, and an unseen level gives NA with a warning", {
  soil <- toy$data$soil
  reordered <- eval.im(factor(soil, c("sand", "clay", "loam")))
  expect_equal(predict(fit, data = list(soil = reordered)), predict(fit))
  levels(soil) <- c("clay", "peat", "sand")
  expect_warning(map <- predict(fit, data = list(soil = soil)), "peat")
  expect_equal(which(is.na(map$v)), which(soil$v == "peat"))
})

test_that("the nuisance curve follows the truth, in a band that widens with the level", {
  poisson <- fit_toy(~ a + soil + s(z))
  curve <- nuisance_curves(poisson)[["s(z)"]]
  expect_named(curve, c("z", "estimate", "lower", "upper"))
  expect_gt(cor(curve$estimate, -curve$z^2), 0.9)
  expect_true(all(nuisance_curves(poisson, 0.99)[[1]]$lower < curve$lower))
})

test_that("the diagnostics show clustering and the spread between splits", {
  checks <- diagnose(fit, sigma = 0.2)
  expect_equal(checks$k$poisson, pi * checks$k$r^2)
  near <- which.min(abs(checks$k$r - 0.08))
  expect_gt(checks$k$empirical[near], 1.3 * checks$k$poisson[near])
  expect_equal(checks$spread$split_sd, unname(apply(checks$splits, 2, sd)))
  expect_output(print(checks), "sigma 0.2")
  expect_true(all(c("K function", "Estimates of the splits") %in% drawn(plot(checks))))
})

test_that("the diagnostics show which scales an interval rests on", {
  expect_null(diagnose(fit_toy())$scales)
  measured <- update(fit, clusters = "auto")
  checks <- diagnose(measured)
  expect_equal(checks$scales$distance, 3 / 2^(seq_len(nrow(checks$scales)) - 1))
  poisson <- update(fit, clusters = "Poisson")
  expect_equal(colSums(checks$shares), 1 - (poisson$se / measured$se)^2)
  expect_output(print(checks), "by scale")
  expect_true(all(c("Clustering by scale", "What the intervals rest on") %in% drawn(plot(checks))))
})

test_that("plots have a panel for the map and for each smooth, and restore the layout", {
  smooths <- fit_toy(~ a + s(z) + s(soil) + s(x, y))
  text <- drawn({
    plot(smooths)
    expect_equal(par("mfrow"), c(1, 1))
  })
  expect_true(all(c("Fitted intensity", "s(z)", "s(soil)", "loam", "s(x, y)") %in% text))
  expect_false("s(z)" %in% drawn(plot(fit, "intensity", main = "Trees")))
  expect_refusal(plot(fit_toy(~a), "nuisance"), "no s\\(\\) term")
})
