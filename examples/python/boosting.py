"""A machine-learning nuisance: gradient boosting on five covariates. The true effect is 0.3."""

import numpy as np
from sklearn.ensemble import HistGradientBoostingRegressor

import spcrossfit

window = (0, 0, 1, 1)
z1, z2, z3, z4, z5, noise = (
    spcrossfit.simulate_field(window, scale=0.05, resolution=64, seed=seed).values
    for seed in range(1, 7)
)
dose = noise + np.sin(z1) + 0.5 * abs(z2)
rate = 3000 * np.exp(0.3 * dose + 0.5 * np.sin(z1) - 0.3 * abs(z2) + 0.2 * np.tanh(z3 * z4))
[events] = spcrossfit.simulate_pattern(spcrossfit.Raster(rate, window), seed=7)

arrays = {"dose": dose, "z1": z1, "z2": z2, "z3": z3, "z4": z4, "z5": z5}
fit = spcrossfit.fit(
    "dose + s(z1, z2, z3, z4, z5)",
    events,
    window,
    {name: spcrossfit.Raster(values, window) for name, values in arrays.items()},
    learner=HistGradientBoostingRegressor(loss="poisson", max_depth=3, max_iter=60, max_bins=32),
    seed=1,
)
print(fit.summary())
