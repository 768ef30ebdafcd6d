pixels <- pixel_table(toy$points, toy$data)
squashed <- eval.im(pmin(a, 0), toy$data)

# Totals and their logs' gradients under a glm, for some rows of two tables.
glm_totals <- function(model, before, after, rows = TRUE, covariance = vcov(model)) {
  one <- function(table) {
    x <- if (inherits(model, "gam")) {
      predict(model, table, "lpmatrix")
    } else {
      model.matrix(delete.response(terms(model)), table, xlev = model$xlevels)
    }
    mean <- (table$area * exp(x %*% coef(model)))[rows]
    list(total = sum(mean), gradient = colSums(mean * x[rows, ]) / sum(mean))
  }
  both <- list(one(before), one(after))
  gradients <- cbind(size = both[[1]]$gradient, ratio = both[[2]]$gradient - both[[1]]$gradient)
  list(
    totals = c(both[[1]]$total, both[[2]]$total),
    covariance = t(gradients) %*% covariance %*% gradients
  )
}

expect_totals <- function(row, peer, tolerance = 1e-6) {
  expect_within(c(row$expected, row$scenario), peer$totals, relative = tolerance)
  expect_within(log(row$upper / row$ratio), qnorm(0.975) * peer$covariance[4]^0.5, 0, tolerance)
  # The extremes of the difference over the two logarithms' confidence ellipse.
  turn <- seq(0, 2 * pi, length.out = 2000)
  ring <- qnorm(0.975) * cbind(cos(turn), sin(turn)) %*% chol(peer$covariance)
  ratio <- peer$totals[2] / peer$totals[1]
  ends <- range(peer$totals[1] * exp(ring[, 1]) * (ratio * exp(ring[, 2]) - 1))
  expect_within(
    c(row$difference_lower, row$difference_upper), ends, (tolerance + 1e-4) * diff(ends)
  )
}

test_that("for a linear target the curve and a uniform shift give the coefficient's interval", {
  trees <- spatstat_data("bei")
  settings <- list(
    list(), list(method = "ql"), list(clusters = "Thomas"), list(learner = "kernel"),
    list(approx = "logistic")
  )
  for (options in settings) {
    fit <- do.call(
      spcrossfit, c(list(trees$points ~ elev + s(grad), trees$data, seed = 1), options)
    )
    wanted <- exp(2 * c(coef(fit), confint(fit, level = 0.9)))
    curve <- dose_response(fit, "elev", 140, list(elev = 141:142), level = 0.9)[2, ]
    expect_within(unlist(curve[2:6]), wanted[c(1:3, 2:3)], relative = 1e-6)
    higher <- list(elev = trees$data$elev + 2)
    expect_warning(shift <- what_if(fit, higher, level = 0.9), "outside the values seen.*2.33%")
    expect_within(unlist(shift[c("ratio", "lower", "upper")]), wanted, relative = 1e-6)
    expect_equal(shift$difference_lower > 0, shift$lower > 1)
    expect_within(
      integral(attr(shift, "maps")[[1]], Window(trees$points)), shift$difference, 0, 0.03
    )
  }
})

test_that("a curve follows its covariate through splines, logs and interactions, as glm does", {
  rhs <- ~ splines::ns(a, knots = c(-0.5, 0.5), Boundary.knots = c(-1.5, 1.5)) + log(a + 3):soil + z
  curve <- dose_response(fit_toy(rhs), "a", reference = 0.2)
  model <- pixel_glm(rhs)
  rows <- function(a) model.matrix(rhs, data.frame(a, z = 0, soil = factor(curve$soil)))
  contrast <- rows(curve$value) - rows(rep(0.2, nrow(curve)))
  se <- sqrt(rowSums(contrast %*% vcov(model) * contrast))
  expect_equal(unique(curve$soil), c("clay", "loam", "sand"))
  expect_equal(range(curve$value), range(pixels$a))
  expect_within(log(curve$ratio), contrast %*% coef(model), 1e-6)
  expect_within(log(curve$upper / curve$ratio), qnorm(0.975) * se, 1e-6)
  expect_equal(c(tapply(curve$events, curve$soil, sum)), c(tapply(pixels$count, pixels$soil, sum)))
  expect_equal(sum(curve$share), 1)
  # The band, beside draws from the estimates' own distribution.
  clay <- curve$soil == "clay"
  errors <- contrast[clay, ] %*% t(chol(vcov(model))) / se[clay]
  draws <- withr::with_seed(1, errors %*% matrix(rnorm(ncol(errors) * 2e4), ncol(errors)))
  multiple <- log(curve$band_upper / curve$ratio)[1] / se[1]
  expect_within(mean(apply(abs(draws), 2, max) < multiple), 0.955, 0.01)
})

test_that("a curve takes factors, numeric modifiers and intensity expressions", {
  fit <- fit_toy(~ soil + a * z)
  levels <- dose_response(fit, "soil", "loam")
  expect_equal(levels$ratio, exp(c(0, coef(fit)[2:3]) - coef(fit)[[2]]), ignore_attr = TRUE)
  by_z <- dose_response(fit, "a", 0, list(a = 1))
  expect_within(by_z$z, quantile(pixels$z, c(0.1, 0.5, 0.9)), 0.06)
  expect_equal(by_z$ratio, exp(coef(fit)[["a"]] + by_z$z * coef(fit)[["a:z"]]))
  raised <- fit_toy(~ s(z), intensity = "exp(eta) * (1 + b * exp(a))", start = c(b = 1))
  curve <- dose_response(raised, "a", 0)
  b <- coef(raised)[["b"]]
  expect_equal(curve$ratio, (1 + b * exp(curve$value)) / (1 + b))
  expect_equal(names(curve)[1], "value")
  added <- fit_toy(~ s(z), intensity = "exp(eta) + b * exp(a)", start = c(b = 50))
  curve <- dose_response(added, "a", 0, list(a = 1, z = 0.5))
  rates <- predict(added, data.frame(a = 0:1, z = 0.5))
  expect_equal(curve$ratio, rates[2] / rates[1])
  expect_gt(curve$upper, curve$ratio)
  expect_refusal(dose_response(raised, "z"), "in the nuisance s\\(z\\)")
  expect_refusal(dose_response(fit, "elev"), "no covariate \"elev\".*soil, a, z")
  expect_refusal(dose_response(fit, "soil", "peat"), "no level \"peat\"")
  expect_warning(dose_response(fit, "a", at = list(a = 9)), "saw a only from")
})

test_that("a scenario's totals by region equal glm's, with the delta method", {
  after <- transform(pixels, a = pmin(a, 0))
  model <- pixel_glm(~ a + soil + z)
  fit <- fit_toy(~ a + soil + z)
  expect_totals(what_if(fit, list(a = squashed)), glm_totals(model, pixels, after))
  by_soil <- what_if(fit, list(a = squashed), "soil")
  expect_equal(by_soil$region, levels(pixels$soil))
  expect_totals(by_soil[3, ], glm_totals(model, pixels, after, pixels$soil == "sand"))
  clay <- transform(pixels, soil = "clay")
  expect_totals(what_if(fit, list(soil = "clay")), glm_totals(model, pixels, clay))
  skip_if_not_installed("sf")
  # The first polygon's edge halves a column of pixels, and the two leave much of the window out.
  box <- function(from, to) {
    sf::st_as_sfc(sf::st_bbox(c(xmin = from, ymin = 0, xmax = to, ymax = 1)))
  }
  parks <- sf::st_sf(name = c("west", "east"), geometry = c(box(0, 0.45), box(2.8, 3)))
  expect_no_warning(by_park <- what_if(fit, list(a = squashed), parks))
  halved <- function(table) transform(table, area = area * ifelse(x > 0.4, 0.5, 1))
  expect_equal(by_park$region, c("west", "east"))
  expect_totals(by_park[1, ], glm_totals(model, halved(pixels), halved(after), pixels$x < 0.5))
})

test_that("a scenario's interval allows for the nuisance, as mgcv's does", {
  skip_if_not_installed("mgcv")
  model <- mgcv::gam(count ~ a + s(z) + offset(log(area)), poisson, pixels, method = "REML")
  high <- pixels$z > 1
  peer <- glm_totals(model, pixels, transform(pixels, a = a - high), pixels$z > 0.5)
  regions <- cut(toy$data$z, c(-9, 0.5, 9))
  lowered <- list(a = eval.im(a - (z > 1), toy$data))
  ours <- suppressWarnings(what_if(fit_toy(folds = 1), lowered, regions))[2, ]
  expect_totals(ours, peer, 0.05)
  expect_refusal(what_if(fit_toy(), list(z = squashed)), "changes s\\(z\\), which is a nuisance")
})

test_that("a scenario that cannot be answered says why", {
  fit <- fit_toy(~ log(a + 3) + soil)
  expect_refusal(what_if(fit, list(elev = squashed)), "does not use these names in the scenario")
  expect_refusal(what_if(fit, list()), "scenario is empty")
  expect_refusal(what_if(fit, list(a = toy$data$soil)), "was numeric in the fit")
  expect_refusal(suppressWarnings(what_if(fit, list(soil = "peat"))), "no level \"peat\"")
  expect_refusal(what_if(fit, list(a = -3)), "no rate under the scenario")
  expect_refusal(what_if(fit, list(a = 0), toy$data$z), "regions must be polygons")
  half <- squashed[owin(c(0, 1.5), c(0, 1))]
  expect_match(capture_warnings(what_if(fit, list(a = half))), "only 50% of", all = FALSE)
})

test_that("scenarios in time equal glm's on the table of pixels and steps", {
  rain <- c(1, 0, 2, 3, 1, 0, 2, 1, 3, 0, 1, 2)
  events <- withr::with_seed(2, transform(
    toy_table,
    t = sample(12, length(x), TRUE, exp(rain / 4)) - runif(length(x))
  ))
  table <- do.call(rbind, lapply(1:12, function(step) {
    own <- events[ceiling(events$t) == step, ]
    cbind(pixel_table(ppp(own$x, own$y, window = Window(toy$points)), toy$data), rain = rain[step])
  }))
  data <- c(toy$data, list(rain = time_table(0:11, rain)))
  scenario <- list(a = squashed, rain = time_table(0:11, pmin(rain, 1)))
  after <- transform(table, a = pmin(a, 0), rain = pmin(rain, 1))
  in_time <- function(rhs, ...) {
    fit_toy(rhs, events, data, window = toy_box, time = "t", period = c(0, 12), ...)
  }
  for (rhs in c(~ a + rain + soil, ~ a * rain + soil)) {
    model <- pixel_glm(rhs, table)
    expect_totals(what_if(in_time(rhs), scenario), glm_totals(model, table, after))
    wettest <- what_if(in_time(rhs), scenario, "rain")[4, ]
    expect_totals(wettest, glm_totals(model, table, after, table$rain == 3))
  }
  # A term that mixes space and time makes the fit use the whole table, and not its margins.
  smooth <- in_time(~ a + rain + s(z), folds = 1)
  whole <- in_time(~ a + rain + s(z) + offset(0 * a * rain), folds = 1)
  by_soil <- function(fit) what_if(fit, scenario, toy$data$soil)
  expect_equal(by_soil(smooth), by_soil(whole), tolerance = 1e-3)
  expect_refusal(what_if(smooth, scenario, "soil"), "is neither a file nor one of the fit's")
  expect_equal(
    dose_response(smooth, "rain")$events, c(tapply(table$count, table$rain, sum)),
    ignore_attr = TRUE
  )
  expect_equal(unique(confounding(smooth)$scales$margin), c("space", "time"))
  expect_equal(placebo(smooth, 40, 1)$n, c(40, 40))
})

test_that("with controls, a scenario keeps the controls and changes each event's odds", {
  people <- withr::with_seed(3, transform(toy_table, age = rnorm(length(x)), u = runif(length(x))))
  people$type <- ifelse(people$u < plogis(people$age - people$x / 2), "case", "control")
  fit <- fit_toy(~ age + x, people[-4], NULL, controls = "control")
  model <- glm(type == "case" ~ age + x, binomial, people, control = list(epsilon = 1e-12))
  totals <- function(beta) {
    odds <- function(age) exp(beta[1] + beta[2] * age + beta[3] * people$x)
    c(
      sum(odds(people$age) / (1 + odds(people$age))),
      sum(odds(pmin(people$age, 0)) / (1 + odds(people$age)))
    )
  }
  logs <- function(beta) log(c(totals(beta)[1], totals(beta)[2] / totals(beta)[1]))
  slopes <- sapply(
    1:3, \(j) (logs(coef(model) + 1e-6 * (1:3 == j)) - logs(coef(model) - 1e-6 * (1:3 == j))) / 2e-6
  )
  peer <- list(totals = totals(coef(model)), covariance = slopes %*% vcov(model) %*% t(slopes))
  expect_totals(what_if(fit, list(age = pmin(people$age, 0))), peer, 1e-5)
  expect_equal(dose_response(fit, "age", 0, list(age = 1))$ratio, exp(coef(model)[["age"]]))
  expect_within(placebo(fit, 400, 1)$false_rate, c(0.05, 0.05), 0.035)
  people$type[people$type == "case" & people$y > 0.5] <- "other"
  three <- fit_toy(~ age + s(x), people[-4], NULL, "auto", controls = "control")
  older <- suppressWarnings(what_if(three, list(age = people$age + 1)))
  expect_equal(cbind(older$lower, older$upper), exp(confint(three)), ignore_attr = TRUE)
  expect_equal(unique(confounding(three)$scales$term), c("case:age", "other:age"))
  expect_equal(placebo(three, 20, 1)$model_p, three$tests$p)
})

test_that("many images take a scenario each, and a treatment's placebos are dealt out", {
  images <- spatstat_data("pyramidal")$points
  images$ramp <- solapply(
    seq_len(nrow(images)), \(k) as.im(\(x, y) sin(5 * x + k), square(1), dimyx = 16)
  )
  fit <- spcrossfit(Neurons ~ group + ramp, images)
  raised <- suppressWarnings(what_if(fit, list(ramp = solapply(images$ramp, `+`, 1))))
  expect_equal(c(raised$lower, raised$upper), exp(confint(fit)["ramp", ]), ignore_attr = TRUE)
  expect_length(attr(raised, "maps"), 31)
  cured <- what_if(fit, list(group = "control"), "group")
  expect_equal(cured$ratio, exp(-c(0, coef(fit)[2:3])), ignore_attr = TRUE)
  expect_equal(what_if(fit, list(ramp = 0), "image")$expected, diagnose(fit)$images$expected)
  tested <- placebo(fit, 400, 1)
  expect_within(tested$false_rate, c(0.05, 0.05), 0.035)
  expect_output(print(tested), "group belongs to whole images")
  expect_equal(is.na(confounding(fit)$p), c(group = TRUE, ramp = FALSE))
})

test_that("a smooth confounder moves the broad scale, and leaves the fine one", {
  frame <- as.im(0, square(1), dimyx = 64)
  wave <- as.im(function(x, y) sin(2 * pi * x) + cos(2 * pi * y), frame)
  withr::local_seed(1)
  dose <- wave + as.im(matrix(rnorm(64^2), 64), square(1))
  events <- simulate_pattern(3000 * exp(0.2 * dose + 0.5 * wave), seed = 1)
  checks <- confounding(spcrossfit(events ~ dose, list(dose = dose)))
  expect_equal(checks$scales$scale, c("broad", "medium", "fine"))
  expect_within(checks$scales$estimate[c(1, 3)], c(0.7, 0.2), 3 * checks$scales$se[c(1, 3)])
  expect_lt(checks$p[["dose"]], 0.001)
  expect_output(print(checks), "differ between scales.*Neither check can detect")
})

test_that("the bias formula gives the shift from leaving a covariate out", {
  trees <- spatstat_data("bei")
  estimate <- function(fit) coef(fit)[["elev"]]
  alone <- estimate(spcrossfit(trees$points ~ elev, trees$data))
  for (other in c("s(grad)", "grad")) {
    fit <- spcrossfit(reformulate(c("elev", other), quote(trees$points)), trees$data, folds = 1) |>
      suppressWarnings()
    rows <- confounding(fit)$robustness
    expect_within(rows$bias[3], alone - estimate(fit), relative = 0.2)
    expect_equal(rows$bias[1], estimate(fit))
    # All rows obey one formula, so each gives about the same spread of the target.
    spread <- with(rows[c(1, 3), ], sigma * sqrt(r2 / (1 - r2)) / abs(bias))
    expect_within(spread[1], spread[2], relative = 0.2)
  }
})

test_that("placebos expose an interval that ignores clustering, and pass one that does not", {
  trees <- spatstat_data("bei")
  fit <- function(...) spcrossfit(trees$points ~ grad + s(elev), trees$data, seed = 1, ...)
  expect_warning(naive <- placebo(fit(clusters = "Poisson"), 100, 1), "found too often")
  expect_gt(naive$false_rate, 0.5)
  expect_gt(naive$p, 1e6 * naive$model_p)
  honest <- placebo(fit(), 400, 1)
  expect_within(honest$false_rate, 0.05, 0.035)
  expect_equal(placebo(fit(threads = 1), 400, 1), honest)
  for (options in list(list(method = "ql"), list(method = "wcl"), list(learner = "kernel"))) {
    # The two weighted methods are above 5% here, and may warn of it: see docs/validation.md.
    expect_lt(suppressWarnings(placebo(do.call(fit, options), 60, 1))$false_rate, 0.17)
  }
  expect_refusal(placebo(fit(), 0), "n must be")
})

expect_drawn <- function(text, code) {
  page <- drawn(code)
  expect_match(page, text, all = FALSE)
}

test_that("saved fits of every format answer, and each answer draws", {
  for (format in seq_len(format_version)) {
    fit <- readRDS(test_path("fixtures", paste0("format-", format, ".rds")))$fit
    curve <- dose_response(fit, "soil")
    expect_equal(curve$upper[3], exp(confint(fit)["soilsand", 2]))
    expect_drawn("Rate ratio, against clay", plot(curve))
    expect_drawn("Change in expected events", plot(what_if(fit, list(soil = "clay"))))
    expect_drawn("To explain away soilsand", plot(confounding(fit)))
    expect_drawn("Placebos like soil", plot(placebo(fit, 20, 1)))
  }
  expect_drawn("soil = sand", plot(dose_response(fit_toy(~ a * soil), "a")))
})

test_that("the summary gives rate ratios in steps that can be read", {
  fit <- fit_toy(~ I(100 * a) + log(z + 2) + soil + x + I(x^2))
  printed <- paste(summary(fit)$footer, collapse = "\n")
  ratio <- function(log) sprintf("%.2f", exp(log))
  expect_match(
    printed, paste0("a rise of 100 in I(100 * a): ", ratio(100 * coef(fit)[2])), fixed = TRUE
  )
  expect_match(
    printed, paste0("each doubling of z + 2: ", ratio(log(2) * coef(fit)[3])), fixed = TRUE
  )
  expect_match(
    printed, paste("soilsand against clay:.*interval", ratio(confint(fit)["soilsand", 1]))
  )
  expect_match(printed, "No single rate ratio describes x, I(x^2).", fixed = TRUE)
})
