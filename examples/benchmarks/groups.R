# A hundred species on bei's covariates.

source("examples/benchmarks/common.R")
suppressPackageStartupMessages(library(spatstat.geom))

versus_loop <- function() {
  patterns <- simulate_pattern(
    0.002 * exp(0.03 * (bei.extra$elev - 145) + 3 * bei.extra$grad), bei$window,
    clusters = "Thomas", kappa = 2e-4, scale = 15, nsim = if (small) 5 else 100, seed = 1
  )
  tables <- Map(cbind, lapply(patterns, as.data.frame), species = seq_along(patterns))
  forest <- do.call(rbind, tables)
  together <- function() {
    spcrossfit(forest ~ elev + s(grad), bei.extra, window = bei$window, by = "species", seed = 1)
  }
  loop <- function() {
    lapply(patterns, function(trees) spcrossfit(trees ~ elev + s(grad), bei.extra, seed = 1))
  }
  stopifnot(all.equal(together()$se, unname(sapply(loop(), `[[`, "se")), tolerance = 1e-10))
  times <- side_by_side(together = together, loop = loop, runs = 3)
  report_speedup("100 patterns with `by`", times$together, "a loop of fits", times$loop)
}

run_cases(loop = versus_loop)
