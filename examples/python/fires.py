"""Ten years of forest fires in Castilla-La Mancha: the effect of land use and slope, whatever the
effects of elevation and season.

First export the data: Rscript examples/export-data.R build/data clmfires
"""

from pathlib import Path

import matplotlib.pyplot as plt

import spcrossfit

data = Path("build/data/clmfires")

# No fire fell on artificial green space, so its effect alone would be infinite.
landuse = spcrossfit.Raster.read(data / "landuse.tif")
landuse.levels = {
    k: "urban" if name == "artifgreen" else name for k, name in landuse.levels.items()
}

fit = spcrossfit.fit(
    "landuse + slope + s(elevation) + s(t, period=365.25)",
    points=data / "points.csv",
    window=data / "window.gpkg",
    covariates={
        "landuse": landuse,
        "slope": data / "slope.tif",
        "elevation": data / "elevation.tif",
    },
    time="date",
    period=("1998-01-01", "2007-12-31"),
    approx="logistic",
    seed=1,
)
print(fit.summary(), end="\n\n")
print(fit.drop1())
fit.plot(time=["2005-01-15", "2005-08-01"])
plt.show()
