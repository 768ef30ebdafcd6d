"""Ten years of forest fires in Castilla-La Mancha: the effect of land use and slope, whatever the
effects of elevation and season.

First export the data: Rscript examples/export-data.R build/data clmfires
"""

from pathlib import Path

import matplotlib.pyplot as plt

import spcrossfit

data = Path("build/data/clmfires")
fit = spcrossfit.fit(
    "landuse + slope + s(elevation) + s(t, period=365.25)",
    points=data / "points.csv",
    window=data / "window.gpkg",
    covariates={name: data / f"{name}.tif" for name in ("landuse", "slope", "elevation")},
    time="date",
    period=("1998-01-01", "2007-12-31"),
    approx="logistic",
    seed=1,
)
print(fit.summary(), end="\n\n")
print(fit.drop1())
fit.plot(time=["2005-01-15", "2005-08-01"])
plt.show()
