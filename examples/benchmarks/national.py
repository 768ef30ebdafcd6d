"""A tiled GeoTIFF of 2.5 billion pixels, fitted from R and from Python.

It needs Linux and 3 GB of disk.

python examples/benchmarks/national.py [--small]
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import rasterio

import spcrossfit

SIDE = 10_240 if "--small" in sys.argv else 50_000
METRES, TILE, EFFECT = 30, 512, 0.01

# Each prints its estimate, its error and the sum of its processes' peak memory in kB.
FITS = {
    "R": [
        "Rscript",
        "-e",
        """library(spcrossfit)
        fit <- spcrossfit("events.csv" ~ cover + s(x, y), list(cover = "cover.tif"), seed = 1)
        peak <- grep("^VmHWM", readLines("/proc/self/status"), value = TRUE)
        cat(coef(fit), fit$se, gsub("[^0-9]", "", peak))""",
    ],
    "Python": [
        sys.executable,
        "-c",
        """if True:
        import spcrossfit
        fit = spcrossfit.fit("cover + s(x, y)", "events.csv", None, {"cover": "cover.tif"}, seed=1)
        processes = "self", spcrossfit._gateway.current().process.pid
        lines = [line for pid in processes for line in open(f"/proc/{pid}/status")]
        peak = sum(int(line.split()[1]) for line in lines if "VmHWM" in line)
        print(*fit.coef, *fit.se, peak)""",
    ],
}


def cover(column: Any, row: Any) -> Any:
    """From 0 to 255: waves of several lengths, and noise from pixel to pixel."""
    across = 60 + 35 * np.sin(column / 1900) + 20 * np.sin(column / 37)
    down = 40 + 35 * np.cos(row / 410)
    noise = (column * 7919 % 64).astype(np.uint8) ^ (row * 104_729 % 64).astype(np.uint8)
    return across.astype(np.uint8) + down.astype(np.uint8) + noise


def write_raster(path: Path) -> None:
    transform = rasterio.Affine(METRES, 0, 0, 0, -METRES, SIDE * METRES)
    tiles = {"tiled": True, "blockxsize": TILE, "blockysize": TILE, "bigtiff": "yes"}
    with rasterio.open(
        path, "w", "GTiff", SIDE, SIDE, 1, None, transform, "uint8", **tiles
    ) as file:
        for top in range(0, SIDE, TILE):
            rows = np.arange(top, min(SIDE, top + TILE))
            band = cover(np.arange(SIDE), rows[:, None])
            file.write(band, 1, window=((top, top + len(rows)), (0, SIDE)))


def draw_events(side: int) -> pd.DataFrame:
    """100,000 clustered events in the north-western square of so many pixels."""
    random = np.random.default_rng(1)
    parents = random.uniform(0, side, (5000, 2))
    places = (
        random.choice(parents, 1_000_000) + random.normal(0, side / 400, (1_000_000, 2))
    ) % side
    chance = np.exp(EFFECT * (cover(*places.astype(np.int64).T) - 255.0))
    column, row = places[random.random(len(places)) < chance][:100_000].T
    return pd.DataFrame({"x": METRES * column, "y": METRES * (SIDE - row)})


def both_ways(raster: Path) -> None:
    side = 2000
    window = (0, METRES * (SIDE - side), METRES * side, METRES * SIDE)
    exact, logistic = (
        spcrossfit.fit(
            "cover + s(x, y)", draw_events(side), window, {"cover": raster}, approx=how, seed=1
        )
        for how in ("exact", "logistic")
    )
    ours, theirs = logistic.coef["cover"], exact.coef["cover"]
    noise = logistic.se["cover"] * logistic.dummy_share["cover"] ** 0.5
    result = f"{abs(ours - theirs) / noise:.2g} times the dummy points' noise apart"
    work = "4 million of its pixels, by dummy points"
    print(f"| {work} | {ours:.5f} | exactly | {theirs:.5f} | {result} |")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        directory = Path(name)
        write_raster(directory / "cover.tif")
        draw_events(SIDE).to_csv(directory / "events.csv", index=False)
        for language, command in FITS.items():
            start = time.perf_counter()
            run = subprocess.run(command, cwd=directory, check=True, stdout=subprocess.PIPE)
            estimate, se, peak = map(float, run.stdout.split())
            print(
                f"| 100,000 events on 2.5 billion pixels, from {language} | "
                f"{time.perf_counter() - start:.3g} s | | | peak {peak / 1000:.0f} MB; "
                f"{estimate:.5f} (SE {se:.5f}) for {EFFECT} |"
            )
        both_ways(directory / "cover.tif")


if __name__ == "__main__":
    main()
