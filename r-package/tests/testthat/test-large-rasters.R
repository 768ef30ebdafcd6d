# A file that repeats each pixel of an image, to 60,000 by 40,000 in all. The image is its oracle.
enlarged <- function(image, directory, name, crs = NULL) {
  small <- file.path(directory, paste0(name, ".tif"))
  terra::writeRaster(as_terra(image), small, overwrite = TRUE)
  known <- !is.na(image$v)
  # Constant blocks, since GDAL's own enlarging misplaces their edges by a pixel.
  blocks <- sprintf(
    '<ComplexSource><SourceFilename>%s</SourceFilename>
    <SrcRect xOff="0" yOff="0" xSize="1" ySize="1"/><ScaleRatio>0</ScaleRatio>
    <DstRect xOff="%d" yOff="%d" xSize="2000" ySize="2000"/><ScaleOffset>%.17g</ScaleOffset>
    </ComplexSource>',
    small, 2000 * (col(known)[known] - 1), 2000 * (20 - row(known)[known]), image$v[known]
  )
  frame <- c(image$xrange[1], image$xstep / 2000, 0, image$yrange[2], 0, -image$ystep / 2000)
  path <- file.path(directory, paste0(name, ".vrt"))
  writeLines(c(
    '<VRTDataset rasterXSize="60000" rasterYSize="40000">', sprintf("<SRS>%s</SRS>", crs),
    paste0("<GeoTransform>", toString(sprintf("%.17g", frame)), "</GeoTransform>"),
    '<VRTRasterBand dataType="Float64" band="1"><NoDataValue>-9999</NoDataValue>', blocks,
    "</VRTRasterBand></VRTDataset>"
  ), path)
  path
}

test_that("a raster of 2.4 billion pixels is read at dummy points, and gives the small one's fit", {
  skip_if_not_installed("terra")
  directory <- withr::local_tempdir()
  data <- list(a = enlarged(toy$data$a, directory, "a"), z = toy$data$z)
  large <- fit_toy(data = data)
  small <- fit_toy(approx = "logistic")
  expect_same_fit(large, small)
  expect_match(large$notes, "too many pixels for the exact scheme", all = FALSE)
  expect_within(coef(large), coef(fit_toy()), 3 * large$se * sqrt(large$dummy_share))
  places <- data.frame(x = c(0.01, 2.99, 4), y = c(0.99, 0.01, 0.5))
  expect_equal(predict(large, places), predict(small, places))
  expect_equal(dose_response(large, "a", 0)$upper, dose_response(small, "a", 0)$upper)
  expect_refusal(fit_toy(data = data, approx = "exact"), "needs 2,400,000,000 cells")
  unlink(data$a)
  expect_refusal(predict(large, places), "is no longer there")
})

test_that("a small window in a large raster is fitted exactly, and its map is written by blocks", {
  skip_if_not_installed("terra")
  directory <- withr::local_tempdir()
  # It has 600 by 800 of the large raster's pixels, across a corner of four of the image's.
  window <- owin(c(0.99, 1.02), c(0.49, 0.51))
  events <- withr::with_seed(
    1, ppp(runif(200, 0.99, 1.02), runif(200, 0.49, 0.51), window = window)
  )
  large <- fit_toy(~a, events, list(a = enlarged(toy$data$a, directory, "a")))
  small <- fit_toy(~a, events)
  expect_same_fit(large, small, 1e-6)
  expect_match(large$header, "exact, 480000 cells", all = FALSE)
  written <- predict(large, file = file.path(directory, "map.tif"), as = "SpatRaster")
  places <- cbind(x = c(0.995, 1.015, 0.995), y = c(0.495, 0.495, 0.505))
  expect_equal(dim(written), c(800, 600, 1))
  expect_within(terra::extract(written, places)[[1]], predict(small, places), relative = 1e-6)
})

test_that("a large raster may have gaps, and its own coordinate system", {
  skip_if_not_installed("terra")
  skip_if_not_installed("sf")
  directory <- withr::local_tempdir()
  image <- shift(affine(toy$data$a, diag(c(1e4, 1e4))), c(5e5, 5e6))
  image$v[1:4, 1:6] <- NA
  events <- sf::st_as_sf(
    toy_table * 1e4 + rep(c(5e5, 5e6), each = nrow(toy_table)), coords = 1:2, crs = 32632
  )
  events <- sf::st_transform(events, 4326)
  fit <- function(a, ...) suppressWarnings(fit_toy(~a, events, list(a = a), ...))
  large <- fit(enlarged(image, directory, "a", "EPSG:32632"), dummy_count = 20000)
  exact <- fit(as_terra(image, "EPSG:32632"))
  expect_equal(nobs(large), nobs(exact))
  expect_match(large$warnings, "a is missing", all = FALSE)
  expect_within(coef(large), coef(exact), 3 * large$se * sqrt(large$dummy_share))
})
