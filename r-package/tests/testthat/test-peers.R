skip_if_not_installed("spatstat.model")
skip_if_not_installed("mgcv")
suppressPackageStartupMessages(library(spatstat.model))

bei <- spatstat_data("bei")
fit_bei <- function(rhs, clusters = "Thomas", events = bei$points, ...) {
  fit_toy(rhs, events, bei$data, clusters, ...)
}
trees <- bei$points
peer <- kppm(trees ~ elev + grad, "Thomas", data = bei$data)

test_that("the effect of elevation on bei is near the published one", {
  fit <- fit_bei(~ elev + s(grad))
  expect_within(coef(fit), 0.030, 0.003)
  expect_within(fit$se, 0.0235, 0.0035)
})

test_that("the parametric fit matches kppm", {
  fit <- fit_bei(~ elev + grad, pcf_correction = FALSE)
  expect_within(coef(fit), coef(peer), relative = 0.01)
  expect_within(fit$se, sqrt(diag(vcov(peer))), relative = 0.05)
  expect_within(fit$clusters$parameters[c("kappa", "scale")], peer$clustpar, relative = 0.05)
  r <- c(5, 30, 100)
  expect_within(pcfmodel(fit)(r), pcfmodel(peer)(r), relative = 0.05)
  expect_within(Kmodel(fit)(r), Kmodel(peer)(r), relative = 0.05)
  expect_equal(confint(fit)[, 2], coef(fit) + qnorm(0.975) * fit$se)
})

test_that("quasi-likelihood matches improve.kppm on the same pixels and taper", {
  pixels <- c(50, 100)
  improved <- improve.kppm(peer, "quasi", eps.rmax = 0.01, dimyx = pixels, vcov = TRUE)
  coarse <- lapply(bei$data, as.im, W = as.mask(Window(trees), dimyx = pixels))
  fit <- fit_toy(
    ~ elev + grad, trees, coarse, "Thomas",
    method = "ql", taper = 0.01, pcf_correction = FALSE
  )
  se <- sqrt(diag(vcov(improved)))
  expect_within(coef(fit), coef(improved), se / 4)
  expect_within(fit$se, se, relative = 0.1)
})

test_that("quasi-likelihood on the full grid fits the default heap and narrows the interval", {
  expect_lt(fit_bei(~ elev + grad, method = "ql")$se[["elev"]], fit_bei(~ elev + grad)$se[["elev"]])
})

expect_near_mgcv <- function(rhs, points, images, absolute = NULL) {
  fit <- suppressWarnings(fit_toy(rhs, unmark(points), images, "auto", folds = 1))
  formula <- update(rhs, count ~ . + offset(log(area)))
  table <- pixel_table(points, images[all.vars(rhs)])
  smooth <- mgcv::gam(formula, poisson, table, method = "REML")
  expect_within(coef(fit), coef(smooth)[names(coef(fit))], min(absolute, fit$se / 4))
}

test_that("without splitting, the estimate matches mgcv on the same cells", {
  expect_near_mgcv(~ elev + s(grad), bei$points, bei$data, 0.001)
  gorillas <- spatstat_data("gorillas")
  expect_near_mgcv(~ waterdist + s(elevation), gorillas$points, gorillas$data)
  fires <- spatstat_data("clmfires")
  expect_near_mgcv(~ slope + s(elevation), fires$points, fires$data$clmcov100)
})

test_that("a target that a spatial smooth largely explains agrees with glm on the same splines", {
  fit <- fit_bei(~ elev + s(x, y))
  table <- pixel_table(bei$points, c(bei$data, lapply(c(u = "x", v = "y"), function(axis) {
    spatstat.geom::as.im(function(x, y) get(axis), bei$data$elev)
  })))
  along <- function(z, side) {
    splines::bs(z, knots = side * (1:4) / 5, Boundary.knots = c(0, side), intercept = TRUE)
  }
  across <- along(table$u, 1000)
  up <- along(table$v, 500)
  formula <- count ~ 0 + elev + across:up + offset(log(area))
  plain <- suppressWarnings(glm(formula, poisson, table))
  expect_within(coef(fit), coef(plain)[["elev"]], fit$se / 4)
})

expect_equal_to_ppm <- function(rhs, points, images) {
  quad <- quadscheme(unmark(points), nd = 40)
  fit <- suppressWarnings(fit_toy(rhs, quad, images))
  model <- suppressWarnings(ppm(quad, rhs, covariates = images, gcontrol = list(epsilon = 1e-12)))
  expect_within(coef(fit), coef(model), 1e-6)
}

test_that("on one quadrature scheme, the parametric fit equals ppm", {
  expect_equal_to_ppm(~ elev + grad, bei$points, bei$data)
  gorillas <- spatstat_data("gorillas")
  expect_equal_to_ppm(~ elevation + vegetation, gorillas$points, gorillas$data)
  fires <- spatstat_data("clmfires")
  expect_equal_to_ppm(~ slope + elevation, fires$points, fires$data$clmcov100)
})

test_that("gaps that are filled as in ppm are counted", {
  gaps <- toy$data$a
  gaps$v[1, ] <- NA
  quad <- quadscheme(toy$points, nd = 20)
  count <- sum(y.quad(quad) < 0.05)
  expect_reported(fit_toy(~gaps, quad), paste("missing at", count, "quadrature points"))
})

test_that("functions, distance functions and values at the quadrature points work as in ppm", {
  river <- distfun(psp(0, 0.2, 3, 0.7, Window(toy$points)))
  expect_equal_to_ppm(~ river + x + a, toy$points, list(river = river, a = toy$data$a))
  quad <- quadscheme(toy$points, nd = 20)
  expect_equal_to_ppm(~ east, toy$points, list(east = owin(c(2, 3), c(0, 1))))
  values <- data.frame(w = sin(5 * x.quad(quad)))
  expect_within(coef(fit_toy(~w, quad, values)), coef(ppm(quad, ~w, covariates = values)), 1e-6)
})

test_that("the logistic scheme's standard errors match ppm's", {
  logistic <- withr::with_seed(1, ppm(trees ~ elev + grad, data = bei$data, method = "logi"))
  dummies <- npoints(quad.ppm(logistic)$dummy)
  fit <- fit_bei(~ elev + grad, "Poisson", approx = "logistic", dummy_count = dummies)
  expect_within(fit$se, sqrt(diag(vcov(logistic))), relative = 0.05)
})

test_that("the kernel fit matches gplm", {
  # What the call below gives, recorded for machines that cannot install gplm.
  expected <- 0.434305
  if (requireNamespace("gplm", quietly = TRUE)) {
    table <- pixel_table(toy$points, toy$data)
    expected <- gplm::kgplm(
      table$a, table$z, table$count,
      h = 0.5, family = "poisson", link = "log"
    )$b
  }
  fit <- fit_toy(learner = learner_kernel(0.5, "biweight"), folds = 1)
  expect_within(coef(fit), expected, 0.003)
})

test_that("the weighted fit solves the equation of spatstat's wclik1", {
  cluster <- spatstat.model::kppm(bei$points, ~ elev + grad, covariates = bei$data)
  pcf <- spatstat.model::pcfmodel(cluster)
  fit <- fit_bei(~ elev + grad, clusters = NULL, pcf = pcf, method = "wcl", taper = 0.01)
  # spatstat builds the weights once, from the fit that it is given. Ours are those of the solution.
  cluster$po$coef <- coef(fit)
  peer <- spatstat.model::improve.kppm(cluster, type = "wclik1", dimyx = c(101, 201))
  expect_within(coef(fit), coef(peer), fit$se / 20)
  expect_gt(abs(coef(fit) - coef(fit_bei(~ elev + grad)))[["elev"]], fit$se[["elev"]] / 2)
})
