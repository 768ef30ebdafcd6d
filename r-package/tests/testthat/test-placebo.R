# Real patterns with covariates that have nothing to do with them. `make studies STUDY=placebo` is
# the long version.

# Smoothed noise on 48 x 48 pixels over a pattern's frame; `width` is in pixels.
placebo_map <- function(points, width) {
  kernel <- dnorm(outer(1:48, -47:96, "-"), sd = width)
  frame <- Frame(points)
  values <- kernel %*% matrix(rnorm(144^2), 144) %*% t(kernel)
  im(values / sd(values), xrange = frame$xrange, yrange = frame$yrange)
}

# Each pattern gets maps of its own: on shared maps, the tests would not be independent.
placebo_fits <- function(names, runs, widths = c(1, 2, 5), ...) {
  withr::with_seed(1, do.call(c, lapply(names, function(name) {
    points <- unmark(spatstat_data(name)$points)
    lapply(rep_len(widths, runs), function(width) {
      suppressWarnings(fit_toy(~fake, points, list(fake = placebo_map(points, width)), ...))
    })
  })))
}

found <- function(fits) {
  mean(vapply(fits, function(fit) wald_test(fit, "fake")[["Pr(>F)"]] < 0.05, NA))
}

# Three Monte Carlo standard errors above 5%.
most_found <- function(runs) 0.05 + 3 * sqrt(0.05 * 0.95 / runs)

test_that("placebos are found about 5% of the time on real patterns", {
  fits <- placebo_fits(c("clmfires", "longleaf", "gorillas"), 60, clusters = "auto")
  expect_lt(found(fits), most_found(180))
  # Wide intervals would pass that too, so the statistics must be as large as chance makes them.
  statistics <- vapply(fits, function(fit) coef(fit)[["fake"]] / fit$se[["fake"]], 0)
  expect_gt(median(abs(statistics)), qnorm(0.75) / 1.4)
  expect_gt(found(placebo_fits("clmfires", 30, clusters = "Poisson")), 0.5)
})

test_that("a Wald test of several placebo columns holds too", {
  points <- unmark(spatstat_data("urkiola")$points)
  p <- withr::with_seed(1, replicate(60, {
    data <- list(fake = cut(placebo_map(points, 2), c(-Inf, -0.5, 0, 0.5, Inf)))
    wald_test(fit_toy(~fake, points, data, clusters = "auto"), "fake")[["Pr(>F)"]]
  }))
  expect_lt(mean(p < 0.05), most_found(60))
  expect_gt(mean(p < 0.5), 0.3)
})

test_that("quasi-likelihood converges and holds on patterns of a few dense clusters", {
  fits <- placebo_fits(c("gorillas", "shapley"), 90, c(2, 12), clusters = "auto", method = "ql")
  # The hardest known case, where the true rate is above 5%: see docs/validation.md.
  expect_lt(found(fits), 0.11)
})

test_that("dating the gorillas' nests leaves a map's standard error as it was", {
  gorillas <- spatstat_data("gorillas")
  nests <- gorillas$points
  table <- data.frame(x = nests$x, y = nests$y, date = marks(nests)$date)
  fit <- function(events, ...) {
    rhs <- ~ waterdist + s(elevation)
    suppressWarnings(fit_toy(rhs, events, gorillas$data, "auto", window = Window(nests), ...))
  }
  expect_within(fit(table, time = "date")$se, fit(table[1:2])$se, relative = 0.01)
})
