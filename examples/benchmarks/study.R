# One run of Lin and Kang's simulation design, with dependent covariates and a quadratic nuisance.

source("examples/benchmarks/common.R")
suppressPackageStartupMessages(library(spatstat.model))

versus_spatstat <- function(side) {
  field <- function(seed) {
    simulate_field(c(0, 0, side, side), scale = 0.05, resolution = 50 * side, seed = seed)
  }
  data <- list(a = field(1), z = field(1) * field(2))
  patterns <- simulate_pattern(
    400 * exp(0.3 * data$a - 0.09 * data$z^2),
    clusters = "LGCP", var = 0.2, scale = 0.2, nsim = if (small) 2 else 10, seed = 3
  )
  ours <- function() {
    for (events in patterns) vcov(spcrossfit(events ~ a + s(z), data, clusters = "LGCP", seed = 1))
  }
  theirs <- function() {
    for (events in patterns) {
      ppm(events, ~ a + s(z), data = data, use.gam = TRUE)
      vcov(kppm(events, ~ a + z, "LGCP", data = data))
    }
  }
  times <- side_by_side(ours = ours, theirs = theirs, runs = c(5, 1), warm_up = c(10, 0))
  report_speedup(
    sprintf("one study run, %d x %d window", side, side), times$ours / length(patterns),
    "ppm(use.gam) + kppm + vcov", times$theirs / length(patterns)
  )
}

run_cases(one = function() versus_spatstat(1), two = function() versus_spatstat(2))
