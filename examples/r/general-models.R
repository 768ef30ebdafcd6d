# Two models that are not log-linear, on simulated cases of a disease.

library(spcrossfit)

field <- function(seed) simulate_field(c(0, 0, 10, 10), scale = 1, seed = seed)
population <- exp(field(1) / 2)
poverty <- field(2)
background <- 15 * population * exp(0.4 * sin(poverty))

# Additive excess risk: each unit of dose adds 80% of the background rate.
dose <- exp(field(3) / 2 + poverty / 4)
cases <- simulate_pattern(background * (1 + 0.8 * dose), seed = 4)
excess <- spcrossfit(
  cases ~ s(poverty) + offset(log(population)),
  intensity = "exp(eta) * (1 + b * dose)", start = c(b = 0.5), clusters = "Poisson", seed = 1
)
print(summary(excess))

# Raised incidence around a point source: a = 3 at the source, fading at the rate b = 0.5.
distance <- function(x, y) sqrt((x - 4)^2 + (y - 6)^2)
raised <- 1 + 3 * exp(-0.5 * spatstat.geom::as.im(distance, poverty)^2)
cases <- simulate_pattern(background * raised, seed = 5)
source <- spcrossfit(
  cases ~ s(poverty) + offset(log(population)),
  intensity = "exp(eta) * (1 + a * exp(-b * distance^2))", start = c(a = 1, b = 1),
  clusters = "Poisson", seed = 1
)
print(summary(source))
plot(source)
