# A million events on 2,000 x 2,000 pixels, with three targets and a smooth. Every figure comes
# from a process of its own: the time of its second fit, and its peak memory after the first.

source("examples/benchmarks/common.R")

pixels <- if (small) 200 else 2000
events <- if (small) 1e4 else 1e6
heap <- "1500m"
full <- landscape(pixels, events)

fit <- function(d) {
  spcrossfit::spcrossfit(d$points ~ a + b + c + s(z), d$data, seed = 1, threads = d$threads)
}
measure <- function(data) isolated(fit, data, heap, runs = 2)
delayedAssign("ours", measure(full))
label <- "1 million events, 2,000 x 2,000"

versus_bam <- function() {
  bam <- function(table) {
    mgcv::bam(count ~ a + b + c + s(z) + offset(log(area)), poisson, table, discrete = TRUE)
  }
  theirs <- isolated(bam, pixel_table(full$points, full$data))
  report_speedup(label, ours$seconds, "bam", theirs$seconds)
  report_cost(paste0(label, ", memory"), ours$bytes, "bam", theirs$bytes, show_bytes)
  report_cost(label, ours$seconds, "the floor", floor_seconds(pixels^2, 4, c(500, 500)))
}

versus_tenth <- function(what, data) {
  tenth <- measure(data)
  work <- paste("ten times the", what)
  report_cost(work, ours$seconds, "a tenth", tenth$seconds)
  report_cost(paste0(work, ", memory"), ours$bytes, "a tenth", tenth$bytes, show_bytes)
}

# The two take turns in one process, three times each.
versus_one_thread <- function() {
  times <- callr::r(function(fit, data, heap) {
    options(java.parameters = paste0("-Xmx", heap))
    timed <- function(threads) system.time(fit(c(data, threads = threads)))[["elapsed"]]
    timed(2)
    apply(replicate(3, c(timed(1), timed(2))), 1, stats::median)
  }, list(fit, full, heap))
  report_speedup(paste0(label, ", two threads"), times[2], "one thread", times[1])
}

# Everything that R does besides waiting for the core counts as moving the data.
transfer <- function() {
  times <- callr::r(function(fit, data, heap) {
    options(java.parameters = paste0("-Xmx", heap))
    await <- utils::getFromNamespace("await_state", "spcrossfit")
    waiting <- 0
    utils::assignInNamespace("await_state", ns = "spcrossfit", function(call) {
      waiting <<- waiting + system.time(state <- await(call), gcFirst = FALSE)[["elapsed"]]
      state
    })
    fit(data)
    waiting <- 0
    whole <- system.time(fit(data))[["elapsed"]]
    list(whole = whole, moving = whole - waiting)
  }, list(fit, full, heap))
  work <- sprintf("moving %s of covariates from R", show_bytes(4 * 8 * pixels^2))
  report_cost(work, times$moving, "the whole fit", times$whole)
}

run_cases(
  bam = versus_bam,
  pixels = function() versus_tenth("pixels", landscape(round(pixels / sqrt(10)), events)),
  events = function() versus_tenth("events", landscape(pixels, events / 10)),
  threads = versus_one_thread,
  transfer = transfer
)
