"""The Python package's speed, as Markdown rows. Run from the repository's root:

    python examples/benchmarks/python_ratios.py [--small] [CASE ...]

--small shrinks the work, to check that the script runs. Its figures mean nothing.
"""

import argparse
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd

import spcrossfit
from spcrossfit import _bridge

BEI = Path("build/data/bei")
PLOT = (0, 0, 1000, 500)
FIRST_SUMMARY = f"""
import spcrossfit
covariates = {{"elev": "{BEI}/elev.tif", "grad": "{BEI}/grad.tif"}}
print(spcrossfit.fit("elev + s(grad)", "{BEI}/points.csv", {PLOT}, covariates, seed=1).summary())
"""

Work = Callable[[], object]


def seconds(work: Work) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def side_by_side(*works: Work, runs: int, warm_up: int) -> list[float]:
    """The median time of each. They take turns, so that a busy moment slows them alike."""
    times = [[seconds(work) for work in works] for _ in range(warm_up + runs)]
    return [statistics.median(column) for column in zip(*times[warm_up:], strict=True)]


def run(*command: str) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def r_seconds(script: str, small: bool) -> float:
    return float(run("Rscript", f"examples/benchmarks/{script}", "seconds", *["--small"] * small))


def bei_covariates() -> dict[str, spcrossfit.Raster]:
    if not (BEI / "points.csv").exists():
        run("Rscript", "examples/export-data.R", str(BEI.parent), "bei")
    return {name: spcrossfit.Raster.read(BEI / f"{name}.tif") for name in ("elev", "grad")}


class Benchmarks:
    def __init__(self, small: bool) -> None:
        self.small = small
        self.covariates = bei_covariates()

    def warm(self) -> None:
        """As in R, the data are already in memory."""
        trees = pd.read_csv(BEI / "points.csv")
        count = 1 if self.small else 30
        [ours] = side_by_side(
            lambda: spcrossfit.fit("elev + s(grad)", trees, PLOT, self.covariates, seed=1).vcov,
            runs=count,
            warm_up=count,
        )
        theirs = r_seconds("bei.R", self.small)
        self.cost("bei, default cross-fit, from Python", ours, "the R call", theirs)

    def startup(self) -> None:
        [ours] = side_by_side(
            lambda: run(sys.executable, "-c", FIRST_SUMMARY), runs=1 if self.small else 9, warm_up=3
        )
        theirs = r_seconds("startup.R", self.small)
        self.speedup("new Python process to first summary", ours, "kppm + vcov", theirs)

    def groups(self) -> None:
        elev, grad = self.covariates.values()
        rate = 0.002 * np.exp(0.03 * (elev.values - 145) + 3 * grad.values)
        count = 5 if self.small else 100
        patterns = spcrossfit.simulate_pattern(
            spcrossfit.Raster(rate, elev.bounds),
            PLOT,
            "Thomas",
            kappa=2e-4,
            scale=15,
            nsim=count,
            seed=1,
        )
        forest = pd.concat([trees.assign(species=k) for k, trees in enumerate(patterns)])

        def together() -> pd.Series:
            fits = spcrossfit.fit(
                "elev + s(grad)", forest, PLOT, self.covariates, by="species", seed=1
            )
            return fits.table["se"]

        def loop() -> list[float]:
            fits = (
                spcrossfit.fit("elev + s(grad)", p, PLOT, self.covariates, seed=1) for p in patterns
            )
            return [fit.se["elev"] for fit in fits]

        np.testing.assert_allclose(together(), loop(), rtol=1e-10)
        ours, theirs = side_by_side(together, loop, runs=1 if self.small else 3, warm_up=0)
        self.speedup("100 patterns with `by`, from Python", ours, "a loop of fits", theirs)

    def transfer(self) -> None:
        """Everything that Python does besides waiting for the core counts as moving the data."""
        pixels, events, square = *((200, 1e4) if self.small else (2000, 1e6)), (0, 0, 1, 1)
        fields = {
            name: spcrossfit.simulate_field(square, 0.02, resolution=pixels, seed=seed)
            for seed, name in enumerate("abcz", 1)
        }
        a, b, c, z = (field.values for field in fields.values())
        shape = np.exp(0.3 * a - 0.2 * b + 0.1 * c + np.sin(z) / 2)
        rate = spcrossfit.Raster(events * shape / shape.mean(), square)
        [points] = spcrossfit.simulate_pattern(
            rate, None, "Thomas", kappa=2000, scale=0.005, seed=5
        )
        invoke, waits = _bridge._Call.invoke, []

        def timed(call: _bridge._Call, method: str, *arguments: object) -> object:
            start = time.perf_counter()
            result = invoke(call, method, *arguments)
            waits.append((method == "await") * (time.perf_counter() - start))
            return result

        with mock.patch.object(_bridge._Call, "invoke", timed):
            for _ in range(2):
                waits.clear()
                whole = seconds(
                    lambda: spcrossfit.fit("a + b + c + s(z)", points, square, fields, seed=1)
                )
        work = f"moving {4 * a.nbytes / 1e6:.0f} MB of covariates from Python"
        self.cost(work, whole - sum(waits), "the whole fit", whole)

    def speedup(self, work: str, ours: float, beside: str, theirs: float) -> None:
        self.row(work, ours, beside, theirs, f"{theirs / ours:.3g} times as fast")

    def cost(self, work: str, ours: float, beside: str, theirs: float) -> None:
        self.row(work, ours, beside, theirs, f"{ours / theirs:.3g} times as much")

    def row(self, work: str, ours: float, beside: str, theirs: float, result: str) -> None:
        def show(value: float) -> str:
            return f"{1000 * value:.3g} ms" if value < 1 else f"{value:.3g} s"

        print("|", " | ".join([work, show(ours), beside, show(theirs), result]), "|", flush=True)


def main() -> None:
    cases = ["warm", "startup", "groups", "transfer"]
    parser = argparse.ArgumentParser(description="Measures the Python package's speed.")
    parser.add_argument("--small", action="store_true")
    parser.add_argument("case", nargs="*", help=", ".join(cases))
    arguments = parser.parse_args()
    if not set(arguments.case) <= set(cases):
        parser.error(f"The cases are: {', '.join(cases)}")
    benchmarks = Benchmarks(arguments.small)
    print("| work | ours | beside | theirs | result |\n" + "|---" * 5 + "|")
    for case in arguments.case or cases:
        getattr(benchmarks, case)()


if __name__ == "__main__":
    main()
