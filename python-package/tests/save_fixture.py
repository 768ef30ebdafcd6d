"""Saves a fit in the current format. Run it once for each new format, and keep the older files."""

import pickle
from pathlib import Path

from landscape import BOX, RATE, fit

from spcrossfit import Raster, simulate_pattern
from spcrossfit._saving import FORMAT_VERSION

[points] = simulate_pattern(Raster(RATE, BOX), clusters="Thomas", kappa=0.04, scale=1, seed=1)
result = fit("scale(a) + soil + s(z)", points, clusters="auto")
saved = {"fit": result, "map": result.predict().values, "pcf": result.pcf([1, 2])}
saved |= {"shares": result.diagnose().shares.to_numpy()}
with (Path(__file__).parent / "fixtures" / f"fit-format-{FORMAT_VERSION}.pickle").open(
    "xb"
) as file:
    pickle.dump(saved, file, protocol=4)
