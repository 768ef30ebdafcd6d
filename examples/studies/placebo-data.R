# Writes the real patterns and maps of the placebo study as plain tables.
# They come from spatstat and are under the GPL, so the repository holds no copy.
#
#   Rscript examples/studies/placebo-data.R DIRECTORY [NAME ...]
#
# Any names are other patterns of spatstat.data, to take the place of the usual ones.

suppressPackageStartupMessages(library(spatstat))

write_table <- function(table, ...) {
  path <- paste0(file.path(...), ".csv")
  dir.create(dirname(path), recursive = TRUE, showWarnings = FALSE)
  utils::write.csv(table, path, row.names = FALSE, quote = FALSE)
}

write_pattern <- function(pattern, name, directory) {
  events <- data.frame(x = sprintf("%.17g", pattern$x), y = sprintf("%.17g", pattern$y))
  dates <- if (is.data.frame(marks(pattern))) marks(pattern)[["date"]]
  if (inherits(dates, "Date")) events$t <- as.double(dates) + 0.5
  write_table(events, directory, "events", name)
  rings <- as.polygonal(Window(pattern))$bdry
  corners <- lapply(seq_along(rings), function(ring) {
    hole <- spatstat.utils::is.hole.xypolygon(rings[[ring]])
    data.frame(ring, hole, x = rings[[ring]]$x, y = rings[[ring]]$y)
  })
  write_table(do.call(rbind, corners), directory, "windows", name)
}

write_map <- function(image, name, directory) {
  values <- nearestValue(image)$v
  pixels <- data.frame(column = c(col(values)) - 1, row = c(row(values)) - 1, value = c(values))
  write_table(pixels, directory, "maps", name)
}

arguments <- commandArgs(trailingOnly = TRUE)
directory <- arguments[1]
chosen <- arguments[-1]
patterns <- if (length(chosen) > 0) {
  lapply(stats::setNames(nm = chosen), get)
} else {
  list(
    amacrine = amacrine, bei = bei, clmfires = clmfires, gorillas = gorillas,
    hickories = split(lansing)$hickory, humberside = humberside, longleaf = longleaf,
    maples = split(lansing)$maple, redwoodfull = redwoodfull, shapley = shapley, urkiola = urkiola
  )
}

# A map's name starts with its place, so that it is never used for that place's pattern.
maps <- list(
  "bei-elevation" = bei.extra$elev, "bei-slope" = bei.extra$grad,
  "clmfires-elevation" = clmfires.extra$clmcov200$elevation,
  "clmfires-slope" = clmfires.extra$clmcov200$slope,
  "gorillas-elevation" = gorillas.extra$elevation, "gorillas-water" = gorillas.extra$waterdist,
  "murchison-faults" = distmap(murchison$faults, dimyx = 200)
)

for (name in names(patterns)) write_pattern(patterns[[name]], name, directory)
for (name in names(maps)) write_map(maps[[name]], name, directory)
