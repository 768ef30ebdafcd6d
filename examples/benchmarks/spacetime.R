# Events in space and time.

source("examples/benchmarks/common.R")
suppressPackageStartupMessages(library(spatstat.geom))

versus_gam <- function() {
  fires <- clmfires[seq(1, npoints(clmfires), by = if (small) 4 else 1)]
  maps <- clmfires.extra$clmcov200
  maps$landuse <- mergeLevels(maps$landuse, urban = c("urban", "artifgreen"))
  ours <- function() {
    suppressWarnings(spcrossfit(
      fires ~ landuse + slope + s(elevation) + s(t, period = 365.25), maps,
      time = "date", period = c("1998-01-01", "2007-12-31"), approx = "logistic", seed = 1
    ))
  }
  rows <- quadrature_points(ours())
  rows[names(maps)] <- lapply(clmfires.extra$clmcov200, lookup.im, rows$x, rows$y)
  rows$landuse <- mergeLevels(rows$landuse, urban = c("urban", "artifgreen"))
  rows$season <- rows$t %% 365.25
  theirs <- function() {
    mgcv::gam(
      count ~ landuse + slope + s(elevation) + s(season, bs = "cc") + offset(-log(rho)),
      binomial, rows,
      method = "REML", knots = list(season = c(0, 365.25))
    )
  }
  times <- side_by_side(ours = ours, theirs = theirs, runs = c(9, 3), warm_up = c(5, 0))
  report_speedup("clmfires, logistic", times$ours, "gam on the same rows", times$theirs)
}

million_events <- function() {
  data <- landscape(if (small) 50 else 500, if (small) 1e4 else 1e6)
  set.seed(1)
  data$heat <- rnorm(365)
  rate <- exp(0.2 * data$heat + sinpi(2 * (1:365) / 365) / 2)
  data$day <- sample(365, data$points$n, replace = TRUE, prob = rate) - runif(data$points$n)
  fit <- function(d) {
    covariates <- c(d$data, list(heat = spcrossfit::time_table(0:364, d$heat)))
    spcrossfit::spcrossfit(
      d$points ~ a + b + heat + s(z) + s(t, period = 365), covariates,
      time = d$day, period = c(0, 365), approx = d$approx, seed = 1
    )
  }
  for (approx in c("exact", "logistic")) {
    run <- isolated(fit, c(data, approx = approx), heap = "3g")
    report_memory(paste("1 million events, 365 days, 500 x 500,", approx), run)
  }
}

run_cases(gam = versus_gam, million = million_events)
