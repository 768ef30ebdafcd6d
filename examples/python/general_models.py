"""Two models that are not log-linear, on simulated cases of a disease."""

import matplotlib.pyplot as plt
import numpy as np

import spcrossfit

window = (0, 0, 10, 10)
poverty, density, exposure = (spcrossfit.simulate_field(window, 1, seed=seed) for seed in (2, 1, 3))
population = np.exp(density.values / 2)
background = 15 * population * np.exp(0.4 * np.sin(poverty.values))
dose = np.exp(exposure.values / 2 + poverty.values / 4)


def distance(x, y):
    return np.hypot(x - 4, y - 6)


covariates = {
    "poverty": poverty,
    "population": spcrossfit.Raster(population, window),
    "dose": spcrossfit.Raster(dose, window),
    "distance": distance,
}


def simulate_and_fit(relative_risk, seed, **model):
    rate = spcrossfit.Raster(background * relative_risk, window)
    [cases] = spcrossfit.simulate_pattern(rate, seed=seed)
    formula = "s(poverty) + offset(log(population))"
    return spcrossfit.fit(formula, cases, window, covariates, clusters="Poisson", seed=1, **model)


# Additive excess risk: each unit of dose adds 80% of the background rate.
excess = simulate_and_fit(
    1 + 0.8 * dose, seed=4, intensity="exp(eta) * (1 + b * dose)", start={"b": 0.5}
)
print(excess.summary(), end="\n\n")

# Raised incidence around a point source: a = 3 at the source, fading at the rate b = 0.5.
raised = 1 + 3 * np.exp(-0.5 * distance(*np.meshgrid(poverty.x, poverty.y)) ** 2)
source = simulate_and_fit(
    raised, seed=5, intensity="exp(eta) * (1 + a * exp(-b * distance^2))", start={"a": 1, "b": 1}
)
print(source.summary())
source.plot()
plt.show()
