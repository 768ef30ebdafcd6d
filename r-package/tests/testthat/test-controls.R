people <- withr::with_seed(3, {
  table <- data.frame(toy_table[sample(nrow(toy_table), 3000, TRUE), ], row.names = NULL)
  table$x <- pmin(2.999, pmax(0.001, table$x + rnorm(3000, sd = 0.05)))
  table$age <- runif(3000, 20, 80)
  table$sex <- sample(c("f", "m"), 3000, TRUE)
  maps <- lapply(toy$data[c("a", "z")], function(map) map[table[c("x", "y")]])
  odds <- with(c(table, maps), cbind(1, exp(0.5 * a + sin(2 * z)), exp(age / 50 - z^2 - 1)))
  table$type <- c("well", "flu", "cold")[apply(odds, 1, function(p) sample(3, 1, prob = p))]
  list(table = table, known = data.frame(table, maps, kind = relevel(factor(table$type), "well")))
})
two <- people$table[people$table$type != "cold", ]
two_known <- people$known[people$table$type != "cold", ]

compare <- function(rhs, events = two, ...) fit_toy(rhs, events, controls = "well", ...)

test_that("cases against controls are glm's, with maps and columns of the events", {
  fit <- compare(~ a * sex + age + offset(z / 2), type = "type")
  peer <- glm(type == "flu" ~ a * sex + age + offset(z / 2), binomial, two_known, epsilon = 1e-12)
  expect_equal(coef(fit), coef(peer), tolerance = 1e-7)
  expect_within(vcov(fit), vcov(peer), 1e-8)
  expect_within(logLik(fit), logLik(peer), 1e-6)
  expect_within(fitted(fit), exp(predict(peer)), relative = 1e-7)
})

test_that("several types are multinom's, with one test for each term", {
  skip_if_not_installed("nnet")
  fit <- compare(~ a + I(age / 50), people$table, type = "type")
  peer <- nnet::multinom(kind ~ a + I(age / 50), people$known, trace = FALSE, reltol = 1e-14)
  expect_named(coef(fit), rownames(vcov(peer)))
  expect_within(coef(fit), t(coef(peer)), 1e-5)
  expect_within(vcov(fit), vcov(peer), 1e-6)
  slopes <- c("cold:a", "flu:a")
  statistic <- coef(peer)[, "a"] %*% solve(vcov(peer)[slopes, slopes], coef(peer)[, "a"])
  expect_within(wald_test(fit, "a")$Chisq, statistic, relative = 1e-4)
  expect_equal(drop1(fit)["a", "Df"], 2)
  expect_match(fit$footer, "Does the effect of a differ between the types", all = FALSE)
  chances <- fitted(peer)
  expect_within(fitted(fit), chances[, -1] / chances[, 1], relative = 1e-4)
})

test_that("with s() and no splitting it agrees with mgcv", {
  skip_if_not_installed("mgcv")
  agrees <- function(fit, peer, which) {
    se <- sqrt(diag(vcov(peer)))[which]
    expect_within(coef(fit), coef(peer)[which], 0.1 * se)
    # Ours allows for a rougher dependence of a on z than the curve's own smoothness.
    expect_within(fit$se, se, relative = 0.05)
  }
  peer <- mgcv::gam(type == "flu" ~ a + s(z), binomial, two_known, method = "REML")
  agrees(compare(~ a + s(z), folds = 1), peer, "a")
  known <- transform(people$known, code = as.integer(kind) - 1)
  peer <- mgcv::gam(list(code ~ a + s(z), ~ a + s(z)), mgcv::multinom(2), known)
  agrees(compare(~ a + s(z), people$table, folds = 1), peer, c("a", "a.1"))
})

test_that("the choice of controls changes only the contrasts", {
  well <- compare(~ a + z, people$table, clusters = "auto")
  flu <- fit_toy(~ a + z, people$table, controls = "flu", clusters = "auto")
  expect_within(coef(flu)[["well:a"]], -coef(well)[["flu:a"]], 1e-7)
  # Negative parts of the clustering are cut off in the coefficients' own coordinates.
  expect_within(flu$se[["well:a"]], well$se[["flu:a"]], relative = 0.01)
})

test_that("every learner works, for two types and for three", {
  cubic <- function(x) as.matrix(cbind(1, x, x^2, x^3))
  own <- learner_custom(
    function(x, y, weights) lm.wfit(cubic(x), y, weights)$coefficients,
    function(model, x) drop(cubic(x) %*% replace(model, is.na(model), 0))
  )
  for (events in list(two, people$table)) {
    spline <- compare(~ a + s(z), events, clusters = "auto")
    for (chosen in list("kernel", own)) {
      fit <- compare(~ a + s(z), events, clusters = "auto", learner = chosen)
      expect_within(coef(fit), coef(spline), 0.5 * spline$se)
      expect_within(fit$se, spline$se, relative = 0.1)
      expect_length(nuisance_curves(fit), length(coef(fit)))
    }
  }
})

test_that("raised incidence round a source is the maximum that optim finds", {
  chorley <- spatstat_data("chorley")$points
  d <- function(x, y) sqrt((x - 354.5)^2 + (y - 413.6)^2)
  fit <- spcrossfit(
    chorley ~ 1, list(d = d), controls = "lung", clusters = "Poisson",
    intensity = "exp(eta) * (1 + a * exp(-b * d^2))", start = c(a = 10, b = 1)
  )
  loss <- function(p) {
    odds <- exp(p[3]) * (1 + p[1] * exp(-p[2] * d(chorley$x, chorley$y)^2))
    -sum(dbinom(chorley$marks == "larynx", 1, odds / (1 + odds), log = TRUE))
  }
  best <- optim(c(20, 1, -3), loss, control = list(reltol = 1e-15, maxit = 5000))
  expect_within(coef(fit), best$par, 1e-3 * fit$se)
})

test_that("relative risk maps, checks and plots survive saving", {
  path <- withr::local_tempfile()
  saveRDS(compare(~ a + age + s(z), people$table, clusters = "auto"), path)
  fit <- readRDS(path)
  maps <- predict(fit)
  expect_named(maps, c("cold", "flu"))
  place <- data.frame(x = 1.23, y = 0.42)
  at_median <- predict(fit, cbind(place, age = sort(people$table$age)[1500]))
  expect_within(c(maps$cold[place], maps$flu[place]), at_median, relative = 1e-10)
  older <- lapply(c(30, 40), function(age) predict(fit, type = "cold", data = list(age = age)))
  expect_within(older[[2]]$v, older[[1]]$v * exp(10 * coef(fit)[["cold:age"]]), relative = 1e-10)
  checks <- diagnose(fit)
  expect_setequal(checks$scales$part, c("cold and well", "flu and well", "flu and cold"))
  withr::local_pdf(NULL)
  expect_invisible(plot(fit))
  expect_invisible(plot(checks))
})

test_that("types are compared within groups, over time and across images", {
  groups <- compare(~ a + age, by = "sex", type = "type")
  expect_same_fit(group_fit(groups, "m"), compare(~ a + age, two[two$sex == "m", ]))
  expect_length(fitted(group_fit(groups, "m")), sum(two$sex == "m"))
  timed <- compare(~ a + t, time = "age", period = c(20, 80), clusters = "auto")
  expect_within(coef(timed), coef(compare(~ a + age)), 1e-7)
  two$clinic <- rep_len(1:9, nrow(two))
  fit <- compare(~ a + age, two, unit = "clinic", clusters = "auto")
  peer <- glm(type == "flu" ~ a + age, binomial, two_known, epsilon = 1e-12)
  x <- model.matrix(peer) * sqrt(fitted(peer) * (1 - fitted(peer)))
  bread <- solve(crossprod(x))
  shifts <- sapply(split(seq_len(nrow(x)), two$clinic), function(rows) {
    parts <- eigen(diag(length(rows)) - x[rows, ] %*% bread %*% t(x[rows, ]), TRUE)
    scaled <- parts$vectors %*% (crossprod(parts$vectors, residuals(peer, "pearson")[rows]) /
                                   sqrt(parts$values))
    bread %*% crossprod(x[rows, ], scaled)
  })
  expect_within(vcov(fit), tcrossprod(shifts), 1e-8)
})

test_that("bad input names the cause", {
  expect_refusal(fit_toy(~a, two, controls = "ill"), "no event is of that type.*flu, well")
  expect_refusal(compare(~a, two[two$type == "well", ]), "nothing to compare")
  expect_refusal(compare(~a, toy_table), "needs each event's type")
  expect_refusal(compare(~a, clusters = "Thomas"), "single pattern")
  expect_warning(compare(~a, approx = "logistic"), "approx has no effect")
  two$type[1] <- NA
  two$age[2:3] <- NA
  expect_warning(compare(~age, two), "1 event with a missing type") |>
    expect_warning("2 events for which age is missing")
})
