# Thirty simulated species on the rainforest plot, each with its own response to elevation.

library(spatstat.geom)
library(spcrossfit)

effects <- seq(-0.08, 0.08, length.out = 30)
forest <- do.call(rbind, lapply(seq_along(effects), function(i) {
  rate <- 0.002 * exp(effects[i] * (bei.extra$elev - 145) + 2 * sqrt(bei.extra$grad))
  trees <- simulate_pattern(rate, bei$window, "Thomas", kappa = 3e-4, scale = 12, seed = i)
  data.frame(x = trees$x, y = trees$y, species = sprintf("Species %02d", i))
}))

fits <- spcrossfit(
  forest ~ elev + s(grad), bei.extra,
  window = bei$window, by = "species", seed = 1
)
print(cbind(fits[c("group", "events", "estimate", "se", "p_fdr", "clusters")], truth = effects))
plot(fits)
print(summary(group_fit(fits, "Species 30")))
