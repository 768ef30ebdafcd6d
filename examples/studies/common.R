# What the studies in R share. Their data are drawn here, without the package's own simulator.
#
#   Rscript examples/studies/NAME.R [RUNS [PART ...]]

suppressPackageStartupMessages({
  library(spatstat)
  library(spcrossfit)
})

arguments <- commandArgs(trailingOnly = TRUE)
runs <- if (length(arguments) > 0) as.integer(arguments[1]) else 1000

# Runs the parts that were named, or all. Each starts from the same seed.
run_parts <- function(...) {
  parts <- list(...)
  for (name in if (length(arguments) > 1) arguments[-1] else names(parts)) {
    set.seed(1)
    cat("\n##", name, "\n\n")
    print(parts[[name]](), digits = 3, row.names = FALSE)
  }
}

# A Gaussian field with variance 1 and the correlation exp(-r / scale), or exp(-(r / scale)^2), on
# a window's frame. `scale` is a share of each side.
field <- function(scale, pixels = 64, frame = square(1), smooth = FALSE) {
  lag <- pmin(0:(2 * pixels - 1), (2 * pixels):1) / pixels
  r <- sqrt(outer(lag^2, lag^2, `+`)) / scale
  root <- sqrt(pmax(Re(fft(exp(-if (smooth) r^2 else r))), 0))
  values <- Re(fft(root * fft(matrix(rnorm(length(r)), nrow(r))), inverse = TRUE)) / length(r)
  im(values[seq_len(pixels), seq_len(pixels)], xrange = frame$xrange, yrange = frame$yrange)
}

# Poisson events from a matrix of their intensity, on the pixels of an image.
draw <- function(intensity, grid) {
  mean <- intensity * grid$xstep * grid$ystep
  cell <- rep(seq_along(mean), rpois(length(mean), mean))
  within <- function(step) runif(length(cell), -0.499, 0.499) * step
  ppp(
    grid$xcol[col(grid$v)[cell]] + within(grid$xstep),
    grid$yrow[row(grid$v)[cell]] + within(grid$ystep),
    window = Frame(grid), check = FALSE
  )
}

real_maps <- lapply(
  list(
    bei = bei.extra$elev, bei = bei.extra$grad, gorillas = gorillas.extra$elevation,
    gorillas = gorillas.extra$waterdist, clmfires = clmfires.extra$clmcov200$elevation,
    murchison = distmap(murchison$faults, dimyx = 200)
  ),
  function(map) nearestValue(map)$v
)

# A map that has nothing to do with a pattern: by turns a random field of three ranges, and a piece
# of the real map of another place than `place`, flipped at random.
placebo_map <- function(run, window, place) {
  frame <- grow.rectangle(Frame(window), fraction = 0.001)
  if (run %% 2 == 0) {
    return(field(c(0.03, 0.1, 0.3)[run %/% 2 %% 3 + 1], frame = frame))
  }
  map <- sample(real_maps[names(real_maps) != place], 1)[[1]]
  cut <- function(size) {
    length <- runif(1, 0.4, 1) * (size - 1)
    ends <- sample(1 + runif(1, 0, size - 1 - length) + c(0, length))
    round(seq(ends[1], ends[2], length.out = 64))
  }
  piece <- map[cut(nrow(map)), cut(ncol(map))]
  as.im((piece - mean(piece)) / sd(piece), W = frame)
}

quietly <- function(code) suppressMessages(suppressWarnings(code))

covers <- function(fit, truth) {
  limits <- confint(fit)[names(truth), , drop = FALSE]
  100 * (limits[, 1] <= truth & truth <= limits[, 2])
}

# The mean of each figure over some runs, as one row.
average <- function(count, run, ...) {
  results <- do.call(rbind, lapply(seq_len(count), run))
  data.frame(..., runs = count, t(colMeans(results, na.rm = TRUE)), check.names = FALSE)
}
