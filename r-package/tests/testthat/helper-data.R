suppressPackageStartupMessages(library(spatstat.geom))

# A small Poisson pattern on 20 x 30 pixels that are not square, drawn without the package.
toy <- withr::with_seed(1, {
  frame <- owin(c(0, 3), c(0, 1))
  image <- function(f) as.im(f, frame, dimyx = c(20, 30))
  a <- image(function(x, y) sin(4 * x + 3 * y) + rnorm(length(x), sd = 0.3))
  z <- image(function(x, y) cos(2 * x) * y + runif(length(x)))
  soil <- cut(image(function(x, y) runif(length(x))), 0:3 / 3, labels = c("clay", "loam", "sand"))
  mean <- 300 * exp(0.5 * a$v - 0.4 * z$v^2 + 0.4 * (soil$v == "sand")) * a$xstep * a$ystep
  pixel <- rep(seq_along(mean), rpois(length(mean), mean))
  jitter <- function(step) runif(length(pixel), -0.49, 0.49) * step
  list(
    points = ppp(
      a$xcol[col(mean)[pixel]] + jitter(a$xstep), a$yrow[row(mean)[pixel]] + jitter(a$ystep),
      window = frame
    ),
    data = list(a = a, z = z, soil = soil)
  )
})
toy_box <- c(0, 0, 3, 1)
toy_table <- data.frame(x = toy$points$x, y = toy$points$y)

# Fits `rhs` to some events with a fixed seed, and by default without the clustering step.
fit_toy <- function(rhs = ~ a + s(z), events = toy$points, data = toy$data, clusters = "Poisson",
                    seed = 1, ...) {
  formula <- eval(call("~", quote(events), rhs[[2]]), list(events = events), environment(rhs))
  spcrossfit(formula, data, clusters = clusters, seed = seed, ...)
}

# One row for each pixel of the first image: its centre, area in the window, count and covariates.
pixel_table <- function(points, images) {
  grid <- images[[1]]
  pixel <- nearest.raster.point(points$x, points$y, grid)
  window <- Window(points)
  if (!is.subset.owin(window, Frame(grid))) window <- intersect.owin(window, Frame(grid))
  area <- pixellate(window, W = as.mask(Frame(grid), dimyx = dim(grid)))$v
  table <- data.frame(
    x = grid$xcol[col(area)], y = grid$yrow[row(area)], area = as.vector(area),
    count = tabulate(pixel$row + nrow(area) * (pixel$col - 1), length(area))
  )
  table[names(images)] <- lapply(images, function(image) image$v[seq_along(area)])
  na.omit(table[table$area > 1e-9 * max(area), ])
}

pixel_glm <- function(rhs, table = pixel_table(toy$points, toy$data)) {
  glm(update(rhs, count ~ . + offset(log(area))), poisson, table, control = list(epsilon = 1e-12))
}

as_terra <- function(image, crs = "") {
  values <- matrix(as.double(image$v), nrow(image$v))[rev(seq_len(nrow(image$v))), ]
  raster <- terra::rast(values, extent = terra::ext(c(image$xrange, image$yrange)), crs = crs)
  if (is.factor(image$v)) {
    levels(raster) <- data.frame(value = seq_len(nlevels(image$v)), level = levels(image$v))
  }
  raster
}

spatstat_data <- function(name) {
  testthat::skip_if_not_installed("spatstat.data")
  sets <- new.env()
  data(list = name, package = "spatstat.data", envir = sets)
  list(points = sets[[name]], data = sets[[paste0(name, ".extra")]])
}

# Element by element, which expect_equal()'s average over a vector is not.
expect_within <- function(actual, expected, absolute = 0, relative = 0) {
  testthat::expect_length(actual, length(expected))
  excess <- abs(as.vector(actual - expected)) - absolute - relative * abs(as.vector(expected))
  show <- function(values) toString(signif(head(as.vector(values)), 9))
  testthat::expect(isTRUE(all(excess <= 0)), paste("Got", show(actual), "for", show(expected)))
}

expect_same_fit <- function(actual, expected, tolerance = 1e-8) {
  expect_within(coef(actual), coef(expected), tolerance, tolerance)
  expect_within(actual$se, expected$se, relative = tolerance)
}

expect_refusal <- function(code, pattern) {
  error <- testthat::expect_error(code, pattern, class = "spcrossfit_error")
  testthat::expect_false(grepl("Exception|org\\.spcrossfit", conditionMessage(error)))
  testthat::expect_false(inherits(error, "spcrossfit_internal_error"))
}

# Expects a warning that the summary repeats, and returns the fit.
expect_reported <- function(code, pattern) {
  fit <- NULL
  warnings <- testthat::capture_warnings(fit <- code)
  testthat::expect_match(warnings, pattern, all = FALSE)
  printed <- paste(capture.output(summary(fit)), collapse = " ")
  testthat::expect_match(gsub("\\s+", " ", printed), pattern)
  invisible(fit)
}

# Runs a function in a new R process, which finds the installed package.
in_new_process <- function(code, ...) {
  testthat::skip_if_not_installed("callr")
  environment(code) <- globalenv()
  callr::r(code, list(...), timeout = 120)
}

# The text on the page that some code draws.
drawn <- function(code) {
  path <- withr::local_tempfile(fileext = ".pdf")
  withr::with_pdf(path, code, width = 12, height = 8, compress = FALSE, useKerning = FALSE)
  lines <- iconv(readLines(path, warn = FALSE), "latin1", "UTF-8")
  lines <- grep(" Tj$", lines, value = TRUE)
  gsub("\\", "", sub("^[^(]*\\((.*)\\) Tj$", "\\1", lines), fixed = TRUE)
}
