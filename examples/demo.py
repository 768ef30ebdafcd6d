"""The effect of elevation on rainforest trees, whatever the effect of slope.

Run from the repository's root, after examples/demo.R has written the data to build/demo.
"""

from pathlib import Path

import spcrossfit

directory = Path("build/demo")
fit = spcrossfit.fit(
    "elev + s(grad)",
    points=directory / "trees.csv",
    window=(0, 0, 1000, 500),
    covariates={"elev": directory / "elev.tif", "grad": directory / "grad.tif"},
    seed=1,
)
print(fit.summary())

fit.plot().savefig(directory / "python-1.png", dpi=110)
fit.diagnose().plot().savefig(directory / "python-2.png", dpi=110)
print(f"\nThe plots are python-1.png and python-2.png in {directory}")
