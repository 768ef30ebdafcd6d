months <- seq(as.Date("2020-01-01"), by = "month", length.out = 12)
year <- as.Date(c("2020-01-01", "2020-12-31"))
heat <- sin(1:12 / 2)
days <- seq(year[1], year[2], by = "day")
month_of <- function(t) findInterval(as.double(t), as.double(months))
dates <- withr::with_seed(1, sample(days, nrow(toy_table), TRUE, exp(heat[month_of(days)] / 2)))
dated <- toy$points %mark% data.frame(date = dates, other = 0)
covariates <- c(toy$data, list(heat = time_table(months, heat)))
fit_dated <- function(rhs = ~ a + heat, events = dated, data = covariates, period = year, ...) {
  fit_toy(rhs, events, data, time = "date", period = period, ...)
}

# One row for each pixel in each month.
space_time_table <- function() {
  do.call(rbind, lapply(1:12, function(month) {
    table <- pixel_table(toy$points[month_of(dates) == month], toy$data)
    table$area <- table$area * sum(month_of(days) == month)
    table$heat <- heat[month]
    table
  }))
}

test_that("the exact scheme equals glm on the whole table, separable or not", {
  table <- space_time_table()
  for (rhs in list(~ a + heat, ~ a * heat + soil)) {
    fit <- fit_dated(rhs)
    model <- pixel_glm(rhs, table)
    expect_within(coef(fit), coef(model), 1e-6)
    expect_within(vcov(fit), vcov(model), 1e-7)
  }
})

test_that("tables, stacks and functions of time agree", {
  expected <- fit_dated()
  with_heat <- function(heat) fit_dated(data = list(a = toy$data$a, heat = heat))
  maps <- lapply(heat, function(value) 0 * toy$data$a + value)
  expect_same_fit(with_heat(data.frame(Date = format(rev(months)), heat = rev(heat))), expected)
  expect_same_fit(with_heat(time_table(c(months, year[2] + 1), heat)), expected)
  expect_same_fit(with_heat(time_stack(months, maps)), expected, 1e-7)
  by_function <- list(a = toy$data$a, heat = function(t) heat[month_of(t)])
  expect_same_fit(fit_dated(data = by_function, time_steps = 366), expected, 1e-7)
  skip_if_not_installed("terra")
  stack <- terra::rast(lapply(maps, as_terra))
  terra::time(stack) <- months
  expect_same_fit(with_heat(stack), expected, 1e-7)
  skip_if_not_installed("stars")
  layers <- lapply(maps, function(map) stars::st_as_stars(as_terra(map, "EPSG:32633")))
  cube <- do.call(c, c(layers, along = list(list(time = months))))
  expect_same_fit(with_heat(cube), expected, 1e-7)
})

test_that("dates, date-times, text and numbers agree", {
  expected <- fit_dated()
  as <- function(date) cbind(toy_table, date = date)
  noon <- as.POSIXct(paste(dates, "12:00"), tz = "UTC")
  texts <- c("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%Y-%m-%dT14:00:00+02:00")
  for (date in c(list(noon), lapply(texts, format, x = dates))) {
    expect_same_fit(fit_dated(events = as(date), window = toy_box), expected)
  }
  day <- as.double(dates - year[1]) + 0.5
  numbers <- list(a = toy$data$a, heat = time_table(c(as.double(months - year[1]), 366), heat))
  fit <- fit_dated(~ a + heat, as(day), numbers, c(0, 366), window = toy_box)
  expect_same_fit(fit, expected)
})

test_that("the logistic scheme equals glm on the same events and dummies", {
  for (dummies in c("stratified", "poisson", "pilot")) {
    fit <- fit_dated(approx = "logistic", dummies = dummies)
    rows <- quadrature_points(fit)
    rows$a <- toy$data$a[rows[c("x", "y")]]
    rows$heat <- heat[month_of(rows$t)]
    model <- glm(count ~ a + heat + offset(-log(rho)), binomial, rows, epsilon = 1e-12)
    expect_within(coef(fit), coef(model), 1e-6)
  }
  expect_output(print(summary(fit)), "[Dd]umm")
})

test_that("a test function solves its own estimating equation", {
  fit <- fit_dated(test_function = ~ I(a > 0) + I(heat^3))
  table <- space_time_table()
  residual <- table$count - table$area * exp(model.matrix(~ a + heat, table) %*% coef(fit))
  expect_within(crossprod(model.matrix(~ I(a > 0) + I(heat^3), table), residual), numeric(3), 1e-4)
})

test_that("replicates pool their information", {
  one <- fit_dated()
  four <- suppressWarnings(fit_dated(events = rep(list(dated), 4)))
  expect_within(coef(four), coef(one), 1e-7)
  expect_within(four$se, one$se / 2, relative = 1e-6)
  images <- fit_toy(events = list(toy$points, toy$points[square(1)]))
  expect_match(images$header, "in 2 images, on an area of 4$", all = FALSE)
})

test_that("a seasonal nuisance is learned, and maps by time add up", {
  fit <- fit_dated(~ a + s(z) + s(t, period = 366))
  expect_within(coef(fit), 0.5, 3 * fit$se)
  maps <- predict(fit, time = as.Date(c("2020-03-15", "2020-09-15")))
  expect_within(log(integral(maps[[1]]) / integral(maps[[2]])), (heat[3] - heat[9]) / 2, 0.4)
  expect_within(integral(predict(fit)), nobs(fit), relative = 0.03)
  expect_equal(predict(fit, toy_table[1:3, ], "2020-03-15"), maps[[1]][toy$points[1:3]])
  expect_equal(predict(fit, cbind(toy_table, date = dates)), fitted(fit))
  expect_true(all(c("2020-03-01", "2020-09-01") %in% drawn(plot(fit, time = months[c(3, 9)]))))
  expect_true(all(marks(simulate(fit, seed = 1)[[1]]) %in% days))
})

test_that("a known pair correlation may depend on the lag", {
  se <- function(pcf) fit_dated(clusters = NULL, pcf = pcf)$se[["a"]]
  lasting <- se(function(r) 1 + exp(-r / 0.1))
  brief <- se(function(r, lag) 1 + exp(-r / 0.1 - lag / 20))
  expect_gt(lasting, brief)
  expect_gt(brief, fit_dated()$se[["a"]])
})

test_that("problems with times are named", {
  late <- sum(dates > as.Date("2020-11-30"))
  expect_reported(fit_dated(period = c("2020-01-01", "2020-11-30")), paste0(late, " .*period"))
  expect_refusal(predict(fit_dated(), time = "2021-02-03"), "2021-02-03.*2020-01-01 to 2020-12-31")
  gaps <- cbind(toy_table, date = replace(dates, 1:7, NA))
  expect_reported(fit_dated(events = gaps, window = toy_box), "7 .*(time|date)")
  expect_reported(fit_dated(period = NULL), "No period.*2020-01-0")
  short <- list(a = toy$data$a, heat = time_table(months[1:6], heat[1:6]))
  expect_refusal(fit_dated(data = short), "heat .* to 2020-06-30, .* 2020-01-01 to 2020-12-31")
  expect_refusal(fit_dated(period = rev(year)), "from 2020-12-31")
  unclear <- data.frame(x = 1:2, y = 0.5, date = c("03/04/2020", "05/06/2020"))
  expect_refusal(fit_dated(events = unclear), "03/04/2020.*ambiguous")
  expect_refusal(fit_dated(events = transform(unclear, date = "2020-02-30")), "2020-02-30")
  expect_refusal(fit_dated(events = transform(unclear, date = "13/04/20")), "13/04/20")
  expect_refusal(fit_dated(period = c(0, 366)), "dates.*period are numbers")
  expect_refusal(fit_toy(events = dated, time = "when"), "when.*date")
  expect_refusal(fit_toy(period = year), "no times, but period needs them")
  expect_refusal(fit_dated(~heat, data = list(heat = time_table(months, 1:3))), "one start time")
})

test_that("a date is that day where the events are, and hour is their time of day", {
  # Sydney's clocks went back on the 4th of April, which had 25 hours.
  days <- as.Date("2021-04-03") + 0:2
  day <- rep_len(c(1, 2, 2, 2, 3), nrow(toy_table))
  clock <- rep_len(c("04:30", "23:30"), length(day))
  local <- function(zone) as.POSIXct(paste(days[day], clock), tz = zone)
  fit <- function(rhs, date, data = list(wet = time_table(days, c(0, 1, 0)))) {
    fit_dated(rhs, cbind(toy_table, date = date), data, range(days), window = toy_box)
  }
  odds <- function(chosen, hours) log(sum(chosen) / hours / (sum(!chosen) / (73 - hours)))
  sydney <- fit(~wet, local("Australia/Sydney"))
  expect_within(coef(sydney)[["wet"]], odds(day == 2, 25), 1e-6)
  expect_same_fit(withr::with_timezone("Australia/Sydney", fit(~wet, local(""))), sydney)
  expect_output(print(summary(sydney)), "Australia/Sydney")
  expect_equal(attr(marks(simulate(sydney, seed = 1)[[1]]), "tzone"), "Australia/Sydney")
  night <- fit(~ I(hour < 6), local("Australia/Sydney"))
  expect_within(coef(night)[[2]], odds(clock == "04:30", 19), 1e-6)
  midnights <- as.POSIXct(format(days[day]), tz = "Asia/Tokyo")
  expect_same_fit(fit(~t, midnights), fit(~t, days[day]))
})

test_that("a stars raster's intervals say when each slice ends", {
  skip_if_not_installed("stars")
  values <- array(rep(c(0, 1), each = 4), c(x = 2, y = 2, time = 2))
  cube <- stars::st_as_stars(list(wet = values))
  cube <- stars::st_set_dimensions(cube, "x", offset = 0, delta = 1.5)
  cube <- stars::st_set_dimensions(cube, "y", offset = 0, delta = 0.5)
  cube <- stars::st_set_dimensions(cube, xy = c("x", "y"))
  steps <- stars::make_intervals(months[c(1, 3)], c(months[2], year[2] + 1))
  cube <- stars::st_set_dimensions(cube, "time", values = steps)
  fit <- expect_reported(fit_dated(~wet, data = list(wet = cube)), "missing in wet")
  rates <- c(sum(dates < months[2]) / 31, sum(dates >= months[3]) / 306)
  expect_within(coef(fit)[["wet"]], diff(log(rates)), 1e-6)
})
