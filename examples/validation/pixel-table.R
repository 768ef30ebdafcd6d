# One row for each pixel that lies partly in the window: covariates, area and count of events.
pixel_table <- function(points, images) {
  grid <- images[[1]]
  mask <- spatstat.geom::as.mask(spatstat.geom::Frame(grid), dimyx = grid$dim)
  window <- spatstat.geom::intersect.owin(points$window, spatstat.geom::Frame(grid))
  area <- as.vector(spatstat.geom::pixellate(window, W = mask)$v)
  pixel <- spatstat.geom::nearest.raster.point(points$x, points$y, grid)
  table <- list2DF(lapply(images, function(image) image$v[seq_along(area)]))
  table$area <- area
  table$count <- tabulate(pixel$row + grid$dim[1] * (pixel$col - 1), length(area))
  stats::na.omit(table[area > 1e-9 * max(area), ])
}
