# Quasi-likelihood with standard errors.

source("examples/benchmarks/common.R")
suppressPackageStartupMessages(library(spatstat.model))

# Our time includes the preliminary fit and its clustering. That of improve.kppm does not.
versus_improve <- function() {
  pixels <- if (small) c(20, 40) else c(50, 100)
  coarse <- lapply(bei.extra, as.im, W = as.mask(Window(bei), dimyx = pixels))
  start <- kppm(bei ~ elev + grad, "Thomas", data = bei.extra)
  times <- side_by_side(
    ours = function() {
      spcrossfit(bei ~ elev + grad, coarse, clusters = "Thomas", method = "ql", taper = 0.01)
    },
    theirs = function() improve.kppm(start, "quasi", eps.rmax = 0.01, dimyx = pixels, vcov = TRUE),
    runs = c(15, 3), warm_up = c(15, 0)
  )
  report_speedup("quasi-likelihood, 100 x 50", times$ours, "improve.kppm", times$theirs)
}

full_grid <- function() {
  fit <- function(d) {
    spcrossfit::spcrossfit(d$points ~ elev + grad, d$data, clusters = "Thomas", method = "ql")
  }
  run <- isolated(fit, list(points = bei, data = bei.extra), runs = 5)
  report_memory("quasi-likelihood, bei's full grid", run)
}

million_pixels <- function() {
  fit <- function(d) {
    spcrossfit::spcrossfit(d$points ~ a + z, d$data, clusters = "Thomas", method = "ql")
  }
  run <- isolated(fit, landscape(if (small) 100 else 1000, 20000), heap = "1g")
  report_memory("quasi-likelihood, 1,000 x 1,000", run)
}

run_cases(improve = versus_improve, full = full_grid, million = million_pixels)
