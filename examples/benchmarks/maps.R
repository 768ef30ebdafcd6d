# Events in degrees, with tracts and roads as covariates, beside rasterising them for bam().

source("examples/benchmarks/common.R")

# A degree square of wavy tracts with 100 vertices each, and short straight roads.
city <- function(tracts, roads, events) {
  set.seed(1)
  across <- round(sqrt(tracts / 2))
  up <- round(tracts / across)
  side <- 0:24 / 25
  u <- c(side, rep(1, 25), 1 - side, rep(0, 25), 0)
  v <- c(rep(0, 25), side, rep(1, 25), 1 - side, 0)
  tract <- function(i, j) {
    wave <- 0.1 * sinpi(2 * (i + u)) + 0.1 * sinpi(4 * (j + v))
    x <- (i + u + wave * sinpi((i + u) / across)) / across
    y <- (j + v + wave * sinpi((j + v) / up)) / up
    sf::st_polygon(list(cbind(10 + x, 45 + y)))
  }
  shapes <- Map(tract, rep(seq_len(across) - 1, up), rep(seq_len(up) - 1, each = across))
  road <- function(k) {
    start <- c(10, 45) + runif(2)
    sf::st_linestring(rbind(start, start + rnorm(2, sd = 0.005)))
  }
  parents <- matrix(runif(events / 5), ncol = 2)
  places <- (parents[sample(nrow(parents), events, TRUE), ] + rnorm(2 * events, sd = 0.005)) %% 1
  list(
    tracts = sf::st_sf(
      income = rnorm(length(shapes)), density = runif(length(shapes)),
      geometry = sf::st_sfc(shapes, crs = 4326)
    ),
    roads = sf::st_sfc(lapply(seq_len(roads), road), crs = 4326),
    events = data.frame(lon = 10 + places[, 1], lat = 45 + places[, 2])
  )
}

ours <- function(data) {
  maps <- list(income = data$tracts, density = data$tracts, road = distance_to(data$roads))
  spcrossfit(data$events ~ income + road + s(density), maps, seed = 1)
}

# terra's distances are far quicker on a plane, so the data are projected first.
rasterised <- function(data) {
  utm <- function(shapes) terra::project(terra::vect(shapes), "EPSG:32632")
  tracts <- utm(data$tracts)
  side <- if (small) 100 else 1000
  grid <- terra::rast(terra::ext(tracts), nrows = side, ncols = side, crs = "EPSG:32632")
  places <- sf::sf_project("EPSG:4326", "EPSG:32632", as.matrix(data$events))
  pixels <- data.frame(
    count = tabulate(terra::cellFromXY(grid, places), side^2),
    income = terra::values(terra::rasterize(tracts, grid, "income"), mat = FALSE),
    density = terra::values(terra::rasterize(tracts, grid, "density"), mat = FALSE),
    road = terra::values(terra::distance(terra::rasterize(utm(data$roads), grid)), mat = FALSE)
  )
  mgcv::bam(count ~ income + road + s(density), poisson, pixels, discrete = TRUE)
}

run_cases(maps = function() {
  size <- if (small) 0.02 else 1
  data <- city(5000 * size, 10000 * size, 1e5 * size)
  times <- side_by_side(
    ours = function() ours(data), bam = function() rasterised(data),
    runs = c(3, 1), warm_up = c(1, 0)
  )
  work <- "100,000 events in degrees, 5,000 polygons, 10,000 roads"
  report_speedup(work, times$ours, "terra + bam", times$bam)
  more <- city(50000 * size, 10000 * size, 1e5 * size)
  report_cost("ten times the polygons", seconds(function() ours(more)), "a tenth", times$ours)
})
