skip_if_not_installed("sf")
skip_if_not_installed("terra")

utm <- "EPSG:32633"
rhs <- ~ a + soil + s(z)
expected <- fit_toy(rhs)
rasters <- lapply(toy$data, as_terra, utm)
points <- sf::st_as_sf(toy_table, coords = c("x", "y"), crs = utm)
outline <- sf::st_as_sfc(sf::st_bbox(c(xmin = 0, ymin = 0, xmax = 3, ymax = 1), crs = utm))

test_that("sf, terra and data frames give the fit that spatstat's objects give", {
  expect_same_fit(fit_toy(rhs, points, rasters, window = outline), expected)
  expect_same_fit(fit_toy(rhs, terra::vect(points), window = terra::vect(outline)), expected)
  expect_same_fit(fit_toy(rhs, as.matrix(toy_table), window = sf::st_bbox(outline)), expected)
  stack <- terra::rast(unname(rasters))
  names(stack) <- names(rasters)
  expect_same_fit(fit_toy(rhs, data = stack), expected)
  expect_same_fit(fit_toy(rhs, data = pixel_table(toy$points, toy$data)[600:1, ]), expected)
})

test_that("stars rasters work, also cropped and with their axes swapped", {
  skip_if_not_installed("stars")
  data <- lapply(rasters, stars::st_as_stars)
  data$z <- aperm(data$z, 2:1)
  expect_same_fit(fit_toy(rhs, data = data), expected)
  part <- owin(c(1, 3), c(0, 0.75))
  cropped <- fit_toy(~a, toy$points[part], list(a = data$a[, 11:30, 6:20]))
  expect_same_fit(cropped, fit_toy(~a, toy$points[part]))
})

test_that("files give the same fit", {
  withr::local_dir(withr::local_tempdir())
  terra::writeRaster(rasters$a, "a.tif", datatype = "FLT8S")
  terra::writeRaster(rasters$z, "z.tif", datatype = "FLT8S")
  terra::writeRaster(rasters$soil, "soil.tif")
  files <- list(a = "a.tif", z = "z.tif", soil = "soil.tif")
  for (extension in c(".gpkg", ".shp")) {
    paths <- paste0(c("points", "window"), extension)
    sf::st_write(points, paths[1], quiet = TRUE)
    sf::st_write(outline, paths[2], quiet = TRUE)
    expect_same_fit(fit_toy(rhs, paths[1], files, window = paths[2]), expected)
  }
  expect_refusal(fit_toy(data = list(a = "absent.tif", z = "z.tif")), "absent.tif.*not exist")
})

test_that("an ESRI ASCII grid with small coordinates is not taken for degrees", {
  path <- withr::local_tempfile(fileext = ".asc")
  header <- c("ncols 6", "nrows 2", "xllcorner 0", "yllcorner 0", "cellsize 0.5", "NODATA_value -9")
  writeLines(c(header, "1 5 2 7 3 4", "0 2 2 1 6 3"), path)
  image <- im(rbind(c(0, 2, 2, 1, 6, 3), c(1, 5, 2, 7, 3, 4)), xrange = c(0, 3), yrange = c(0, 1))
  expect_same_fit(fit_toy(~b, data = list(b = path)), fit_toy(~b, data = list(b = image)))
})

test_that("polygons with holes and masks have the right area, whatever their source", {
  outer <- cbind(x = c(0, 3, 3, 0.5), y = c(0, 0, 1, 0.9))
  hole <- cbind(x = c(1, 1.2, 2), y = c(0.2, 0.7, 0.3))
  window <- owin(poly = list(outer, hole))
  inside <- toy$points[window]
  fit <- fit_toy(~ a + z, inside)
  expect_equal(glance(fit)$measure, area(window))
  expect_within(coef(fit), coef(pixel_glm(~ a + z, pixel_table(inside, toy$data))), 1e-6)
  shape <- sf::st_polygon(list(outer[c(1:4, 1), ], hole[c(3:1, 3), ]))
  from_sf <- fit_toy(~ a + z, as.data.frame(inside), window = shape)
  expect_same_fit(from_sf, fit)
  expect_equal(area(simulate(from_sf)[[1]]), area(window))

  mask <- as.mask(window, xy = toy$data$a)
  masked <- fit_toy(~ a + z, toy$points[mask])
  expect_equal(glance(masked)$measure, area(mask))
  from_raster <- fit_toy(~ a + z, as.data.frame(toy$points[mask]), window = as_terra(as.im(mask)))
  expect_same_fit(from_raster, masked)
  expect_equal(Window(simulate(from_raster)[[1]])$m, mask$m)
})

test_that("with no window, the region is where the covariates are, and the summary says so", {
  fit <- suppressWarnings(fit_toy(rhs, points, rasters))
  expect_same_fit(fit, expected)
  expect_output(print(summary(fit)), "[Nn]o window")
})

test_that("rasters on different grids are overlaid exactly", {
  coarse <- as.im(toy$data$z, dimyx = c(4, 10))
  refined <- as.im(coarse, dimyx = c(20, 30))
  fit <- function(z) fit_toy(~ a + z, data = list(a = toy$data$a, z = z))
  expect_same_fit(fit(coarse), fit(refined))
})

test_that("covariates at sample points work with the quadrature scheme", {
  samples <- withr::with_seed(1, data.frame(x = runif(1500, 0, 3), y = runif(1500)))
  samples$w <- samples$x
  fit <- fit_toy(~w, data = samples, approx = "quadrature")
  expect_within(coef(fit), coef(fit_toy(~x)), fit$se / 4)
})

test_that("the origin and unit of the coordinates matter only as the algebra says", {
  move <- function(object) affine(object, diag(1000, 2), c(5e5, 5e6))
  near <- fit_toy(~ a + x + y + s(z))
  far <- fit_toy(~ a + x + y + s(z), move(toy$points), lapply(toy$data[1:2], move))
  expect_within(coef(far) * c(1, 1000, 1000), coef(near), 1e-6)
  expect_within(far$se * c(1, 1000, 1000), near$se, 1e-6)
})

test_that("data that cannot be brought together are refused", {
  other <- as_terra(toy$data$z, "EPSG:32634")
  expect_refusal(fit_toy(data = list(a = rasters$a, z = other)), "not stated. Give it as crs")
  expect_refusal(fit_toy(~z, points, list(z = other), window = toy_box), "does not overlap")
  expect_refusal(fit_toy(events = list(points, sf::st_transform(points, 4326))), "different coord")
  expect_refusal(fit_toy(crs = "nowhere"), "not a coordinate reference system")
  expect_refusal(simulate_pattern(as_terra(toy$data$z, "EPSG:4326")), "needs projected")
})

test_that("a map goes back out with its orientation and coordinate system", {
  fit <- fit_toy(rhs, points, rasters, window = outline)
  path <- withr::local_tempfile(fileext = ".tif")
  for (map in list(predict(fit, as = "SpatRaster", file = path), terra::rast(path))) {
    expect_true(sf::st_crs(terra::crs(map)) == sf::st_crs(utm))
    expect_equal(terra::extract(map, as.matrix(toy_table))[[1]], fitted(fit))
  }
  expect_refusal(predict(fit, file = path), "exists")
})

test_that("objects of the wrong kind are refused", {
  expect_refusal(fit_toy(events = toy$data$a), "Events must be")
  expect_refusal(fit_toy(events = outline), "must be points")
  expect_refusal(fit_toy(events = data.frame(u = 1, v = 2)), "columns named x and y")
  expect_refusal(fit_toy(window = points), "polygons")
  expect_refusal(fit_toy(data = toy$data$a), "name its covariates")
  expect_refusal(fit_toy(~a, data = list(a = toy$data$a$v)), "Covariate \"a\".*matrix")
  expect_refusal(fit_toy(~a, data = list(a = c(rasters$a, rasters$z))), "several layers")
})
