# The warm fit of bei with its clustered standard errors, in rJava's default heap.
# The single argument `seconds` prints only that fit's time, for comparison with Python.

source("examples/benchmarks/common.R")
suppressPackageStartupMessages(library(spatstat.model))

ours <- function(...) vcov(spcrossfit(bei ~ elev + s(grad), bei.extra, seed = 1, ...))

versus_kppm <- function() {
  theirs <- function() vcov(kppm(bei ~ elev + grad, "Thomas", data = bei.extra))
  times <- side_by_side(ours = ours, theirs = theirs, runs = c(30, 3), warm_up = c(30, 0))
  report_speedup("bei, default cross-fit", times$ours, "kppm + vcov", times$theirs, 150)
}

versus_bam <- function() {
  table <- pixel_table(bei, bei.extra)
  theirs <- function() {
    mgcv::bam(count ~ elev + s(grad) + offset(log(area)), poisson, table, discrete = TRUE)
  }
  times <- side_by_side(ours = ours, theirs = theirs, runs = 30, warm_up = c(30, 3))
  report_speedup("bei, default cross-fit", times$ours, "bam, no clustered SE", times$theirs, 1)
}

versus_spline <- function() {
  kernel <- function() ours(learner = "kernel")
  times <- side_by_side(kernel = kernel, spline = ours, runs = 30, warm_up = 30)
  report_cost("bei, kernel with its bandwidth search", times$kernel, "spline", times$spline, 5)
}

if (identical(cases, "seconds")) {
  cat(side_by_side(ours = ours, runs = 30, warm_up = 30)$ours, "\n")
} else {
  run_cases(kppm = versus_kppm, bam = versus_bam, kernel = versus_spline)
}
