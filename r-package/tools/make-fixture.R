# Saves a fit of synthetic data in the current format, with what it gives now. Run this from the
# package's directory once for each new format, and never replace the file of a released one.

library(spcrossfit)
source(file.path("tests", "testthat", "helper-data.R"))

events <- simulate_pattern(
  200 * exp(toy$data$a / 2 - toy$data$z^2),
  clusters = "Thomas", kappa = 40, scale = 0.04, seed = 1
)
fit <- spcrossfit(events ~ poly(a, 2) + soil + s(z), toy$data, seed = 1)
places <- toy_table[c(1, 200, 400, 600), ]
saved <- list(
  fit = fit, confint = confint(fit), places = places, predictions = predict(fit, places),
  curve = nuisance_curves(fit)[[1]]$estimate, upper = nuisance_curves(fit)[[1]]$upper,
  scales = diagnose(fit)$scales
)
path <- file.path("tests", "testthat", "fixtures", paste0("format-", fit$format, ".rds"))
stopifnot(!file.exists(path))
saveRDS(saved, path, compress = "xz")
