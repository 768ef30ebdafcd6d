# The weights of a quadrature scheme, by Dirichlet tiles. Ours is a whole fit that uses them.

source("examples/benchmarks/common.R")
suppressPackageStartupMessages(library(spatstat.geom))

run_cases(spatstat = function() {
  set.seed(1)
  count <- if (small) 1e3 else 1e5
  events <- ppp(runif(count), runif(count))
  fit <- function() {
    spcrossfit(events ~ 1, approx = "quadrature", dummy_count = 1024, clusters = "Poisson")
  }
  points <- quadrature_points(fit())
  scheme <- quad(events, ppp(points$x[points$count == 0], points$y[points$count == 0]))
  theirs <- function() dirichletWeights(scheme)
  times <- side_by_side(ours = fit, theirs = theirs, runs = c(3, 1), warm_up = 0)
  report_speedup("Dirichlet weights for 100,000 events", times$ours, "spatstat", times$theirs)
})
