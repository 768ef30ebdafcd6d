# Runs every R benchmark, or those named, each in its own process, and prints one table.
#
#   Rscript examples/benchmarks/all.R [--small] [NAME ...]

source("examples/benchmarks/common.R")

scripts <- c(
  "bei", "startup", "study", "quasi", "spacetime", "large", "groups", "maps", "images", "answers",
  "dirichlet"
)
if (!all(cases %in% scripts)) stop("The benchmarks are: ", toString(scripts))
print_header()
failed <- Filter(function(name) {
  script <- file.path("examples", "benchmarks", paste0(name, ".R"))
  system2(file.path(R.home("bin"), "Rscript"), c(script, "--no-header", if (small) "--small")) != 0
}, if (length(cases) > 0) cases else scripts)
if (length(failed) > 0) stop("These benchmarks failed: ", toString(failed))
