# Coordinate systems, polygons, distances, counts, and rasters as their formats define them.
skip_if_not_installed("sf")
skip_if_not_installed("terra")

nc_file <- system.file("shape/nc.shp", package = "sf")
nc <- sf::st_read(nc_file, quiet = TRUE)

test_that("nc.shp as it comes gives glm's fit to the counties' counts", {
  equal_area <- sf::st_crs("+proj=aea +lat_1=34 +lat_2=36 +lon_0=-80 +datum=NAD27")
  flat <- sf::st_transform(nc, equal_area)
  area <- as.double(sf::st_area(flat))
  deaths <- sf::st_sf(n = nc$SID74, geometry = sf::st_point_on_surface(sf::st_geometry(flat)))
  right <- glm(SID74 ~ I(NWBIR74 / BIR74) + offset(log(BIR74)), poisson, nc, epsilon = 1e-12)
  flat$births <- nc$BIR74 / area
  fit <- fit_toy(~ I(NWBIR74 / BIR74) + offset(log(births)), deaths, flat, count = "n")
  expect_within(coef(fit), coef(right), 1e-6)
  expect_within(fit$se, sqrt(diag(vcov(right))), 1e-6)

  deaths <- sf::st_transform(deaths, sf::st_crs(nc))
  right <- glm(SID74 ~ log(BIR74) + offset(log(area)), poisson, nc)
  for (data in list(nc_file, terra::vect(nc_file))) {
    fit <- fit_toy(~ log(BIR74), deaths, data, count = "n")
    expect_within(coef(fit), coef(right), 0.01 * min(fit$se))
  }
  expect_output(print(summary(fit)), "NAD27 in degrees; true areas")
  expect_within(predict(fit)$xrange, sf::st_bbox(nc)[c(1, 3)], 1e-6)
  expect_within(predict(fit, data.frame(BIR74 = 1)), exp(coef(fit)[[1]]), relative = 1e-9)
  expect_equal(coef(update(unserialize(serialize(fit, NULL)))), coef(fit))
})

test_that("UTM, degrees and a mixture give the same fit, in the user's own system", {
  place <- function(x, y) cbind(7e5 + 1e4 * x, 6.6e6 + 1e4 * y)
  in_utm <- function(shape) sf::st_segmentize(sf::st_sfc(shape, crs = 32632), 100)
  points <- sf::st_as_sf(data.frame(place(toy$points$x, toy$points$y)), coords = 1:2, crs = 32632)
  window <- in_utm(sf::st_polygon(list(place(c(0, 3, 3, 0, 0), c(0, 0, 1, 1, 0)))))
  road <- in_utm(sf::st_linestring(place(c(0, 3), c(0.2, 0.9))))
  a <- as_terra(toy$data$a, "EPSG:32632")
  terra::ext(a) <- c(place(c(0, 3), c(0, 1)))
  fit <- function(rhs, events, other, ...) {
    data <- list(a = a, road = distance_to(sf::st_transform(road, other)))
    fit_toy(rhs, events, data, window = sf::st_transform(window, other), ...)
  }
  degrees <- data.frame(sf::st_coordinates(sf::st_transform(points, 4326)))
  for (rhs in c(~road, ~ a + s(road))) {
    plain <- fit(rhs, points, 32632)
    named <- fit(rhs, setNames(degrees, c("lon", "lat")), 3857)
    for (other in list(fit(rhs, degrees, 4326, crs = 4326), named)) {
      expect_lt(max(abs(coef(other) - coef(plain)) / plain$se), 0.1)
    }
  }
  map <- predict(named, as = "SpatRaster")
  expect_true(terra::is.lonlat(map))
  expect_gt(cor(terra::extract(map, degrees)[[2]], fitted(plain), use = "complete"), 0.7)
  expect_within(predict(named, points), fitted(plain), relative = 0.01)
  drawn_points <- simulate(named, seed = 1)[[1]]
  expect_true(all(inside.owin(drawn_points, w = Window(drawn_points))))
})

test_that("Web Mercator makes no trend, and the date line no break", {
  lat <- asin(seq(sinpi(35 / 180), sinpi(70 / 180), length.out = 1000)) * 180 / pi
  lon <- withr::with_seed(1, runif(1000, -5, 5))
  points <- sf::st_transform(sf::st_as_sf(data.frame(lon, lat), coords = 1:2, crs = 4326), 3857)
  expect_warning(fit <- fit_toy(~y, points, NULL, window = sf::st_bbox(points)), "too large")
  expect_lt(abs(fit$statistic[["y"]]), 0.5)
  lat <- lat / 35
  home <- fit_toy(~ x + y, data.frame(lon, lat), NULL, window = c(-5, 0.9, 5, 2.1))
  lon <- lon %% 360 - 180
  away <- fit_toy(~ x + y, data.frame(lon, lat), NULL, window = c(175, 0.9, -175, 2.1))
  expect_within(coef(away)[-1], coef(home)[-1], 1e-6)
})

test_that("distance_to() gives spatstat's distances, and a narrow effect is integrated", {
  lines <- psp(c(0, 1), c(0.3, 0), c(3, 1.2), c(0.4, 1), Window(toy$points))
  for (features in list(lines, toy$points[1:5], disc(0.3, c(2, 0.5)))) {
    fit <- fit_toy(~d, data = list(d = distance_to(features)))
    right <- coef(fit)[[1]] + coef(fit)[[2]] * distfun(features)(toy$points)
    expect_within(log(fitted(fit)), right, 1e-9)
  }
  away <- qexp(ppoints(400), 0.5)
  events <- data.frame(x = seq(1, 99, length.out = 400), y = 101 + away)
  fit <- fit_toy(~d, events, list(d = function(x, y) abs(y - 101)), window = c(0, 0, 100, 1000))
  expect_within(coef(fit)[["d"]], -1 / mean(away), 0.1 * fit$se[["d"]])
  expect_match(fit$notes, "refined to resolution", all = FALSE)
})

test_that("a count stands for repeated rows", {
  table <- cbind(toy_table, n = rep_len(0:3, nrow(toy_table)))
  counted <- fit_toy(events = table, clusters = "auto", window = toy_box, count = "n")
  rows <- toy_table[rep(seq_len(nrow(table)), table$n), ]
  expect_warning(repeated <- fit_toy(events = rows, clusters = "auto", window = toy_box), "dupl")
  expect_same_fit(counted, repeated)
  expect_equal(fitted(counted), fitted(repeated))
  expect_refusal(fit_toy(events = table, count = table$n / 2), "0.5 in row 2")
})

test_that("a function that is defined only in the window is integrated", {
  skip_if_not_installed("spatstat.model")
  groups <- lapply(split(spatstat_data("chorley")$points), unique)
  baseline <- spatstat.explore::densityfun(groups$lung, sigma = 1)
  fit <- fit_toy(~ offset(log(baseline)), groups$larynx, list(baseline = baseline))
  image <- spatstat.explore::density.ppp(groups$lung, sigma = 1, dimyx = 300)
  expect_within(coef(fit), log(groups$larynx$n / integral(image)), 0.02)
})

test_that("raster files keep their precision, categories and masks", {
  folder <- withr::local_tempdir()
  path <- file.path(folder, "a.asc")
  header <- c("ncols 30", "nrows 20", "xllcorner 0", "yllcorner 0", "dx 0.1", "dy 0.05")
  writeLines(c(header, apply(1e6 + toy$data$a$v[20:1, ], 1, paste, collapse = " ")), path)
  expect_within(coef(fit_toy(~a, data = list(a = path)))[[2]], coef(fit_toy(~a))[[2]], 1e-7)

  path <- file.path(folder, "soil.tif")
  terra::writeRaster(as_terra(toy$data$a > 0) * 4 + 3, path, datatype = "INT2S")
  field <- "<FieldDefn><Name>%s</Name><Type>%d</Type><Usage>%d</Usage></FieldDefn>"
  writeLines(c(
    "<PAMDataset><PAMRasterBand band=\"1\"><GDALRasterAttributeTable>",
    sprintf(field, c("Count", "Colour", "Class", "Code"), c(0, 2, 2, 0), c(1, 0, 2, 5)),
    sprintf("<Row><F>9</F><F>red</F><F>%s</F><F>%d</F></Row>", c("farm", "wood"), c(3, 7)),
    "</GDALRasterAttributeTable></PAMRasterBand></PAMDataset>"
  ), paste0(path, ".aux.xml"))
  fit <- fit_toy(~soil, data = list(soil = path))
  expect_within(coef(fit)[["soilwood"]], coef(fit_toy(~ I(a > 0)))[[2]], 1e-7)

  plain <- file.path(folder, "plain.tif")
  masked <- file.path(folder, "masked.tif")
  terra::writeRaster(c(as_terra(toy$data$a), 255 * as_terra(toy$data$z > 0.2)), plain)
  sf::gdal_utils("translate", plain, masked, c("-b", "1", "-mask", "2"))
  fit <- suppressWarnings(fit_toy(~a, data = list(a = masked)))
  expect_equal(fit$measure, 3 * mean(toy$data$z$v > 0.2))
  mask <- as_terra(toy$data$z) > 0.2
  expect_equal(suppressWarnings(fit_toy(~1, window = mask))$measure, fit$measure)
})

test_that("vector files are read as they are in Python", {
  folder <- withr::local_tempdir()
  points <- sf::st_as_sf(toy_table, coords = 1:2)
  write <- function(shapes, name, ...) {
    suppressMessages(sf::st_write(shapes, file.path(folder, name), ..., quiet = TRUE))
    file.path(folder, name)
  }
  many <- write(sf::st_combine(points), "many.shp")
  expect_same_fit(fit_toy(events = many, window = toy_box), fit_toy())
  write(points, "two.gpkg", "early")
  expect_refusal(fit_toy(events = write(points, "two.gpkg", "late")), "early, late")
  spiked <- sf::st_polygon(list(cbind(c(0, 3, 3, 4, 3, 3, 0, 0), c(0, 0, 1, 1, 1, 2, 2, 0) / 2)))
  expect_same_fit(fit_toy(window = sf::st_make_valid(spiked)), fit_toy())
})

test_that("an undeclared gap is named, and limits bite before anything is expanded", {
  a <- toy$data$a
  a$v[1:3] <- -32768
  expect_warning(fit_toy(~ scale(a), data = list(a = a)), "a has the value -32768")
  expect_refusal(fit_toy(~ factor(a):factor(z)), "factor.a.:factor.z. the model has")
  product <- reformulate(paste0("I(a + ", 1:30, ")", collapse = " * "))
  expect_refusal(fit_toy(product), "too many terms")
  long <- reformulate(paste0("I(", paste(rep("a", 5000), collapse = " + "), ")"))
  expect_refusal(fit_toy(long), "too long")
  huge <- terra::rast(nrows = 5e4, ncols = 5e4, extent = terra::ext(0, 3, 0, 1), crs = "")
  expect_refusal(fit_toy(~a, data = list(a = huge)), "2,500,000,000 values")
  expect_refusal(fit_toy(events = data.frame(x = 0:1e8, y = 0:1e8)), "limit is 100,000,000")
})

test_that("the heap follows the machine's memory unless it has been set", {
  skip_if_not_installed("callr")
  heap <- function(parameters) {
    options(java.parameters = parameters)
    spcrossfit:::call_core("version")$max_heap / 2^20
  }
  expect_gt(callr::r(heap, list(NULL)), 600)
  expect_lt(callr::r(heap, list("-Xmx512m")), 513)
})
