expect_mean <- function(values, expected) {
  expect_within(mean(values), expected, 4 * sd(values) / sqrt(length(values)))
}

test_that("every process has the intensity that it was given", {
  intensity <- 60 * exp(toy$data$a)
  corner <- owin(c(0, 1), c(0, 0.5))
  expected <- sum(intensity$v[1:10, 1:10]) * intensity$xstep * intensity$ystep
  cluster <- list(kappa = 30, scale = 0.03)
  processes <- list(
    Poisson = list(), Thomas = cluster, MatClust = cluster, Cauchy = cluster,
    VarGamma = c(cluster, nu = 0.5), LGCP = list(var = 0.5, scale = 0.1)
  )
  for (name in names(processes)) {
    settings <- c(list(intensity, clusters = name, nsim = 100, seed = 1), processes[[name]])
    patterns <- do.call(simulate_pattern, settings)
    expect_mean(sapply(patterns, function(p) sum(inside.owin(p$x, p$y, corner))), expected)
  }
})

test_that("a Thomas process has its K function", {
  patterns <- simulate_pattern(200, square(1), "Thomas", 25, scale = 0.02, nsim = 200, seed = 1)
  neighbours <- function(p) sum((rowSums(pairdist(p) < 0.05) - 1)[bdist.points(p) > 0.05])
  k <- sapply(patterns, neighbours) / (200^2 * 0.9^2)
  expect_mean(k, pi * 0.05^2 + (1 - exp(-0.05^2 / (4 * 0.02^2))) / 25)
})

test_that("a field has its covariance along both axes", {
  field <- function(i) simulate_field(c(0, 0, 2, 1), 0.1, var = 2, resolution = 40, seed = i)
  fields <- lapply(1:60, field)
  expect_equal(dim(fields[[1]]), c(20, 40))
  expect_mean(sapply(fields, function(f) mean(f$v^2)), 2)
  expect_mean(sapply(fields, function(f) mean(f$v[, -1] * f$v[, -40])), 2 * exp(-0.5))
  expect_mean(sapply(fields, function(f) mean(f$v[-1, ] * f$v[-20, ])), 2 * exp(-0.5))
})

test_that("a fit simulates its own intensity, reproducibly, in a form that envelope() takes", {
  fit <- fit_toy()
  patterns <- simulate(fit, 39, seed = 1)
  expect_mean(sapply(patterns, npoints), integral(predict(fit)))
  expect_equal(simulate(fit, 39, seed = 1), patterns)
  skip_if_not_installed("spatstat.explore")
  envelope <- spatstat.explore::envelope(
    toy$points, spatstat.explore::Kest,
    nsim = 39, simulate = patterns, correction = "border", verbose = FALSE
  )
  expect_gt(mean(envelope$obs >= envelope$lo & envelope$obs <= envelope$hi), 0.8)
})

test_that("bad settings are refused", {
  expect_refusal(simulate_pattern(100), "window")
  expect_refusal(simulate_pattern(-1, square(1)), "intensity")
  expect_refusal(simulate_pattern(100, square(1), "Thomas", scale = 0.1), "kappa")
  expect_refusal(simulate_field(square(1), scale = -1), "scale")
})
