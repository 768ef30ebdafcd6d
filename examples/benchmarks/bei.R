# The default fit of bei, with its clustered standard errors.
# The single argument `seconds` prints only that fit's time, for comparison with Python.

source("examples/benchmarks/common.R")
suppressPackageStartupMessages(library(spatstat.model))

ours <- function(...) vcov(spcrossfit(bei ~ elev + s(grad), bei.extra, seed = 1, ...))

# Users mostly meet a process's first fits, while Java is still compiling.
early <- function() {
  times <- callr::r(function() {
    data(bei, package = "spatstat.data", envir = environment())
    vapply(1:14, function(run) {
      start <- Sys.time()
      stats::vcov(spcrossfit::spcrossfit(bei ~ elev + s(grad), bei.extra, seed = 1))
      as.double(Sys.time() - start, units = "secs")
    }, 0)
  })
  median(times[6:14])
}

versus_kppm <- function() {
  theirs <- function() vcov(kppm(bei ~ elev + grad, "Thomas", data = bei.extra))
  times <- side_by_side(ours = ours, theirs = theirs, runs = c(30, 3), warm_up = c(100, 0))
  first <- median(replicate(3, early()))
  report_speedup("bei, the 6th to 14th fit of a process", first, "kppm + vcov", times$theirs)
  report_speedup("bei, after 100 fits", times$ours, "kppm + vcov", times$theirs)
  report_cost("bei, after 100 fits", times$ours, "the floor", floor_seconds(20301, 2, c(101, 51)))
}

versus_bam <- function() {
  table <- pixel_table(bei, bei.extra)
  theirs <- function() {
    mgcv::bam(count ~ elev + s(grad) + offset(log(area)), poisson, table, discrete = TRUE)
  }
  times <- side_by_side(ours = ours, theirs = theirs, runs = 30, warm_up = c(30, 3))
  report_speedup("bei", times$ours, "bam, no clustered SE", times$theirs)
}

versus_spline <- function() {
  kernel <- function() ours(learner = "kernel")
  times <- side_by_side(kernel = kernel, spline = ours, runs = 30, warm_up = 30)
  report_cost("bei, kernel with its bandwidth search", times$kernel, "spline", times$spline)
}

if (identical(cases, "seconds")) {
  cat(side_by_side(ours = ours, runs = 30, warm_up = 30)$ours, "\n")
} else {
  run_cases(kppm = versus_kppm, bam = versus_bam, kernel = versus_spline)
}
