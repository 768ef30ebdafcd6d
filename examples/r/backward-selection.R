# Backward selection by Wald tests under quasi-likelihood, as in Guan, Jalilian and Waagepetersen.
# The two "soil" maps are noise. These tests rely on the cluster family being right at short
# distances, so the family is left to be chosen: with Thomas clusters, bei's tests are too liberal.

library(spcrossfit)
data(bei, package = "spatstat.data")

noise <- function(seed) simulate_field(bei.extra$elev, scale = 50, resolution = 201, seed = seed)
covariates <- c(bei.extra, list(soil1 = noise(1), soil2 = noise(2)))

fit <- spcrossfit(bei ~ elev + grad + soil1 + soil2, covariates, method = "ql")
repeat {
  tests <- drop1(fit)
  print(tests)
  if (all(tests$`Pr(>F)` < 0.05)) break
  weakest <- rownames(tests)[which.max(tests$`Pr(>F)`)]
  fit <- update(fit, paste(". ~ . -", weakest))
}
print(summary(fit))
