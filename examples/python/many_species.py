"""Thirty simulated species on one plot, each with its own response to elevation."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import spcrossfit

plot = (0, 0, 1000, 500)
elevation = spcrossfit.simulate_field(plot, scale=60, seed=1)
slope = spcrossfit.simulate_field(plot, scale=40, seed=2)

effects = np.linspace(-0.6, 0.6, 30)
species = []
for number, effect in enumerate(effects, 1):
    rate = spcrossfit.Raster(0.002 * np.exp(effect * elevation.values - slope.values**2 / 4), plot)
    [trees] = spcrossfit.simulate_pattern(rate, plot, "Thomas", kappa=3e-4, scale=12, seed=number)
    species.append(trees.assign(species=f"Species {number:02}"))

fits = spcrossfit.fit(
    "elevation + s(slope)",
    pd.concat(species),
    plot,
    {"elevation": elevation, "slope": slope},
    by="species",
    seed=1,
)
print(fits.table[["group", "events", "estimate", "se", "p_fdr", "clusters"]].assign(truth=effects))
print(fits["Species 30"].summary())
fits.plot()
plt.show()
