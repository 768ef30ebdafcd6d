# The effect of elevation on rainforest trees, whatever the effect of slope.
# Run from the repository's root. The plots go to build/demo.

library(spcrossfit)
data(bei, package = "spatstat.data")

# The Python demo reads the same data from these files.
directory <- file.path("build", "demo")
dir.create(directory, recursive = TRUE, showWarnings = FALSE)
source(file.path("examples", "export-data.R"))
write_points(point_table(bei), file.path(directory, "trees.csv"))
write_covariate(bei.extra$elev, file.path(directory, "elev"))
write_covariate(bei.extra$grad, file.path(directory, "grad"))

fit <- spcrossfit(bei ~ elev + s(grad), data = bei.extra, seed = 1)
print(summary(fit))

png(file.path(directory, "r-%d.png"), width = 1300, height = 480, res = 110)
plot(fit)
plot(diagnose(fit))
invisible(dev.off())
cat("\nThe plots are r-1.png and r-2.png in", directory, "\n")
