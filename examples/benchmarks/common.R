# Shared by the benchmarks. Each is run from the repository's root, and prints Markdown rows:
#
#   Rscript examples/benchmarks/NAME.R [--small] [CASE ...]
#
# --small shrinks the data, to check that a script runs. Its figures mean nothing.

library(spcrossfit)
source("examples/validation/pixel-table.R")

arguments <- commandArgs(trailingOnly = TRUE)
small <- "--small" %in% arguments
cases <- setdiff(arguments, c("--small", "--no-header"))

print_header <- function() {
  cat("| work | ours | beside | theirs | result |\n|---|---|---|---|---|\n")
}

# Runs the cases named on the command line, or all of them.
run_cases <- function(...) {
  known <- list(...)
  if (!all(cases %in% names(known))) stop("The cases are: ", toString(names(known)))
  if (!"--no-header" %in% arguments) print_header()
  for (name in if (length(cases) > 0) cases else names(known)) known[[name]]()
}

seconds <- function(work) {
  gc()
  start <- Sys.time()
  work()
  as.double(Sys.time() - start, units = "secs")
}

# The median time of each function. They take turns, so that a busy moment slows them alike.
side_by_side <- function(..., runs, warm_up = 1) {
  works <- list(...)
  runs <- rep_len(if (small) 1 else runs, length(works))
  warm_up <- rep_len(if (small) pmin(warm_up, 1) else warm_up, length(works))
  for (i in seq_along(works)) for (run in seq_len(warm_up[i])) works[[i]]()
  times <- matrix(NA_real_, max(runs), length(works), dimnames = list(NULL, names(works)))
  for (run in seq_len(max(runs))) {
    due <- ceiling(run * runs / max(runs)) > ceiling((run - 1) * runs / max(runs))
    times[run, due] <- vapply(works[due], seconds, 0)
  }
  as.list(apply(times, 2, median, na.rm = TRUE))
}

# Runs `work` on `data` in a new process. `seconds` is the time of its last run there, and `bytes`
# the process's peak resident memory after its first (on Linux only).
isolated <- function(work, data, heap = "512m", runs = 1) {
  path <- tempfile(fileext = ".rds")
  on.exit(unlink(path))
  saveRDS(data, path, compress = FALSE)
  environment(work) <- globalenv()
  callr::r(function(work, path, heap, runs) {
    options(java.parameters = paste0("-Xmx", heap))
    data <- readRDS(path)
    seconds <- system.time(work(data))[["elapsed"]]
    status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
    peak <- as.double(gsub("\\D", "", grep("^VmHWM", status, value = TRUE)))
    for (run in seq_len(runs - 1)) seconds <- system.time(work(data))[["elapsed"]]
    list(seconds = seconds, bytes = 1024 * peak[1])
  }, list(work, path, heap, runs))
}

show_seconds <- function(value) {
  if (value < 1) sprintf("%.3g ms", 1000 * value) else sprintf("%.3g s", value)
}

show_bytes <- function(value) {
  sprintf("%.0f MB", value / 1e6)
}

print_row <- function(work, ours, beside, theirs, result) {
  cat("|", paste(work, ours, beside, theirs, result, sep = " | "), "|\n")
}

report_speedup <- function(work, ours, beside, theirs) {
  result <- sprintf("%.3g times as fast", theirs / ours)
  print_row(work, show_seconds(ours), beside, show_seconds(theirs), result)
}

report_cost <- function(work, ours, beside, theirs, show = show_seconds) {
  print_row(work, show(ours), beside, show(theirs), sprintf("%.3g times as much", ours / theirs))
}

report_memory <- function(work, run) {
  print_row(work, show_seconds(run$seconds), "", "", paste("peak", show_bytes(run$bytes)))
}

# The least time that a fit could take: see Floor.java. The mesh is that of its variance.
floor_seconds <- function(pixels, covariates, mesh) {
  jar <- system.file("java", "spcrossfit.jar", package = "spcrossfit")
  sizes <- format(c(pixels, covariates, mesh), scientific = FALSE, trim = TRUE)
  as.double(system2("java", c("-cp", shQuote(jar), "examples/benchmarks/Floor.java", sizes), TRUE))
}

# Three targets, a nuisance, and a Thomas pattern of about `events` on the unit square.
landscape <- function(pixels, events) {
  make <- function(pixels, events) {
    options(java.parameters = "-Xmx4g")
    field <- function(seed) {
      spcrossfit::simulate_field(c(0, 0, 1, 1), scale = 0.02, resolution = pixels, seed = seed)
    }
    data <- lapply(c(a = 1, b = 2, c = 3, z = 4), field)
    shape <- exp(0.3 * data$a - 0.2 * data$b + 0.1 * data$c + sin(data$z) / 2)
    points <- spcrossfit::simulate_pattern(
      events * shape / mean(shape),
      clusters = "Thomas", kappa = 2000, scale = 0.005, seed = 5
    )
    list(points = points, data = data)
  }
  callr::r(make, list(pixels, events))
}
