# Our estimates beside mgcv's and spatstat's on three real data sets. Run from the repository's
# root. It leaves the data and its results under build/, where peers.py repeats the fits in Python.

library(spcrossfit)
suppressPackageStartupMessages(library(spatstat.model))
source("examples/export-data.R")
source("examples/validation/pixel-table.R")

sets <- list(
  bei = list(
    points = bei, data = bei.extra,
    smooth = c("elev + s(grad)", "grad + s(elev)"), linear = "elev + grad"
  ),
  gorillas = list(
    points = unmark(gorillas), data = gorillas.extra,
    smooth = c("waterdist + s(elevation)", "vegetation + s(elevation)"),
    linear = "elevation + waterdist + vegetation"
  ),
  clmfires = list(
    points = unmark(clmfires), data = clmfires.extra$clmcov200,
    smooth = c("slope + s(elevation)", "elevation + s(slope)"), linear = "slope + elevation"
  )
)

# Events on pixels without a value are dropped on both sides.
fit_ours <- function(terms, events, data, ...) {
  suppressWarnings(spcrossfit(reformulate(terms, "events"), data, seed = 1, ...))
}

beside_mgcv <- function(name, terms) {
  set <- sets[[name]]
  fit <- fit_ours(terms, set$points, set$data, folds = 1)
  formula <- reformulate(c(terms, "offset(log(area))"), "count")
  table <- pixel_table(set$points, set$data[all.vars(reformulate(terms))])
  peer <- mgcv::gam(formula, poisson, table, method = "REML")
  data.frame(
    data = name, formula = terms, term = names(coef(fit)), estimate = coef(fit), se = fit$se,
    peer_estimate = coef(peer)[names(coef(fit))], row.names = NULL
  )
}

beside_ppm <- function(name) {
  set <- sets[[name]]
  quad <- quadscheme(set$points)
  fit <- fit_ours(set$linear, quad, set$data, clusters = "Poisson")
  control <- list(epsilon = 1e-12)
  peer <- suppressWarnings(ppm(quad, reformulate(set$linear), data = set$data, gcontrol = control))
  data.frame(
    data = name, formula = set$linear, points = n.quad(quad), gap = max(abs(coef(fit) - coef(peer)))
  )
}

print_table <- function(table) {
  cells <- lapply(table, function(v) if (is.double(v)) sprintf("%.5g", v) else v)
  rows <- c(paste(names(table), collapse = " | "), do.call(paste, c(cells, sep = " | ")))
  writeLines(c(append(paste("|", rows, "|"), paste0(strrep("|---", ncol(table)), "|"), 1), ""))
}

smooth <- do.call(rbind, lapply(names(sets), function(name) {
  export_data(name, file.path("build", "data", name))
  do.call(rbind, lapply(sets[[name]]$smooth, beside_mgcv, name = name))
}))
dir.create("build/validation", showWarnings = FALSE)
write.csv(smooth, "build/validation/peers-r.csv", row.names = FALSE)

gap <- abs(smooth$estimate - smooth$peer_estimate) / smooth$se
shown <- setNames(smooth, c("data", "formula", "term", "R", "SE", "mgcv"))
if (file.exists("build/validation/peers-python.csv")) {
  python <- read.csv("build/validation/peers-python.csv")
  key <- function(table) paste(table$data, table$formula, table$term)
  shown$Python <- python$estimate[match(key(smooth), key(python))]
}
cat("With folds = 1, beside mgcv on the same cells:\n\n")
print_table(cbind(shown, `gap in SEs` = round(gap, 3)))

linear <- do.call(rbind, lapply(names(sets), beside_ppm))
cat("On one quadrature scheme, beside ppm:\n\n")
print_table(setNames(linear, c("data", "formula", "quadrature points", "largest gap")))

stopifnot(gap < 0.25, linear$gap < 1e-6)
