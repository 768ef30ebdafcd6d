# From a new R process to the first summary of bei. Each side loads only what it needs.
# The single argument `seconds` prints only kppm's time, for comparison with Python.

source("examples/benchmarks/common.R")

process <- function(code) {
  function() {
    status <- system2(file.path(R.home("bin"), "Rscript"), c("-e", shQuote(code)), stdout = FALSE)
    stopifnot(status == 0)
  }
}

ours <- process("library(spcrossfit); data(bei, package = 'spatstat.data');
  summary(spcrossfit(bei ~ elev + s(grad), bei.extra, seed = 1))")
theirs <- process("suppressMessages(library(spatstat.model));
  vcov(kppm(bei ~ elev + grad, 'Thomas', data = bei.extra))")

versus_kppm <- function() {
  times <- side_by_side(ours = ours, theirs = theirs, runs = c(9, 3), warm_up = c(3, 0))
  report_speedup("new R process to first summary", times$ours, "kppm + vcov", times$theirs)
}

if (identical(cases, "seconds")) {
  cat(side_by_side(theirs = theirs, runs = 3, warm_up = 0)$theirs, "\n")
} else {
  run_cases(kppm = versus_kppm)
}
