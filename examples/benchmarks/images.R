# Many images beside mppm(), and a million cases and controls beside bam().

source("examples/benchmarks/common.R")

sections <- function(count, pixels = if (small) 32 else 256, cells = if (small) 100 else 5000) {
  vessel <- spatstat.geom::solapply(seq_len(count), function(seed) {
    simulate_field(c(0, 0, 1, 1), scale = 0.05, resolution = pixels, seed = seed)
  })
  events <- spatstat.geom::solapply(seq_len(count), function(i) {
    simulate_pattern(cells * exp(0.4 * vessel[[i]] - 0.08), seed = i)
  })
  spatstat.geom::hyperframe(events = events, vessel = vessel, arm = factor(seq_len(count) %% 2))
}

fit_sections <- function(images) {
  spcrossfit::spcrossfit(events ~ arm + vessel, images, seed = 1)
}

images <- function() {
  data <- sections(if (small) 6 else 40)
  pixels <- dim(data$vessel[[1]])[1]
  times <- side_by_side(
    ours = function() fit_sections(data),
    mppm = function() spatstat.model::mppm(events ~ arm + vessel, data, nd = pixels),
    runs = c(5, 1), warm_up = c(1, 0)
  )
  report_speedup("40 images of 5,000 cells", times$ours, "mppm", times$mppm)
}

growth <- function() {
  data <- sections(if (small) 12 else 160)
  few <- isolated(fit_sections, data[seq_len(nrow(data) / 4), ], "3g", runs = 3)
  many <- isolated(fit_sections, data, "3g", runs = 3)
  report_cost("160 images", many$seconds, "40 images", few$seconds)
  report_cost("their peak memory", many$bytes, "40 images", few$bytes, show_bytes)
}

controls <- function() {
  set.seed(1)
  count <- if (small) 5000 else 1e6
  people <- data.frame(x = runif(count), y = runif(count), dose = rnorm(count), age = runif(count))
  is_case <- runif(count) < plogis(0.3 * people$dose + sin(6 * people$age) - 1)
  people$type <- factor(is_case, labels = c("control", "case"))
  times <- side_by_side(
    ours = function() spcrossfit(people ~ dose + s(age), controls = "control", seed = 1),
    bam = function() mgcv::bam(type ~ dose + s(age), binomial, people, discrete = TRUE), runs = 3
  )
  report_speedup("a million cases and controls", times$ours, "bam", times$bam)
}

run_cases(images = images, growth = growth, controls = controls)
