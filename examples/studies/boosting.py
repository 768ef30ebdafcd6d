"""Coverage of the intervals when gradient boosting learns a nuisance of five covariates.

    python examples/studies/boosting.py [--runs 200] [--process Poisson]

The target and the log intensity both depend on the nuisance covariates through products, so an
additive nuisance is wrong. The covariates stay fixed, and each run draws a new pattern. Two
comparisons are fitted to the same patterns: a linear nuisance, which shows the confounding that
there is to remove, and the true nuisance as an offset, which shows the best that can be done.
"""

import argparse
import os
from typing import Any

os.environ.setdefault("OMP_NUM_THREADS", "1")  # trees this small gain nothing from threads

import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingRegressor

import spcrossfit

EFFECT = 0.3
EVENTS = 2000
SQUARE = (0, 0, 1, 1)
PROCESSES: dict[str, dict[str, Any]] = {"Poisson": {}, "Thomas": {"kappa": 200, "scale": 0.02}}
BOOSTING = HistGradientBoostingRegressor(
    loss="poisson", learning_rate=0.2, max_iter=30, max_leaf_nodes=8, max_bins=32
)
MODELS: dict[str, dict[str, Any]] = {
    "boosting": {"formula": "target + s(z1, z2, z3, z4, z5)", "learner": BOOSTING},
    "linear": {"formula": "target + z1 + z2 + z3 + z4 + z5"},
    "true offset": {"formula": "target + offset(eta)"},
}


def landscape() -> dict[str, spcrossfit.Raster]:
    z1, z2, z3, z4, z5, noise = (
        spcrossfit.simulate_field(SQUARE, scale=0.05, resolution=64, seed=seed).values
        for seed in range(1, 7)
    )
    target = noise + 0.7 * np.tanh(z1 * z2) + 0.5 * np.sin(z3) * (z4 > 0) + 0.3 * z5
    eta = 0.4 * np.tanh(z1 * z2) + 0.4 * np.sin(z3) * (z4 > 0) - 0.1 * z5**2
    shape = np.exp(EFFECT * target + eta)
    arrays = {"target": target, "eta": eta, "rate": EVENTS * shape / shape.mean()}
    arrays |= {"z1": z1, "z2": z2, "z3": z3, "z4": z4, "z5": z5}
    return {name: spcrossfit.Raster(values, SQUARE) for name, values in arrays.items()}


def report(process: str, model: str, runs: pd.DataFrame) -> None:
    count, sd = len(runs), runs["estimate"].std()
    bias = runs["estimate"].mean() - EFFECT
    covered = ((runs["lower"] <= EFFECT) & (runs["upper"] >= EFFECT)).mean()
    print(
        f"| {process} | {model} | {count} | {bias:+.4f} | {sd:.4f} "
        f"| {bias / sd:+.2f} ± {count**-0.5:.2f} | {runs['se'].mean():.4f} "
        f"| {100 * covered:.1f} ± {100 * np.sqrt(covered * (1 - covered) / count):.1f} |",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description="Coverage with a boosted nuisance.")
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--process", choices=PROCESSES)
    arguments = parser.parse_args()
    covariates = landscape()
    print("| process | nuisance | runs | bias | SD | bias / SD | mean SE | 95% coverage |")
    print("|---" * 8 + "|")
    for process in [arguments.process] if arguments.process else PROCESSES:
        patterns = spcrossfit.simulate_pattern(
            covariates["rate"], SQUARE, process, nsim=arguments.runs, seed=1, **PROCESSES[process]
        )
        for name, model in MODELS.items():
            fits = (
                spcrossfit.fit(
                    points=points, window=SQUARE, covariates=covariates, seed=run, **model
                )
                for run, points in enumerate(patterns)
            )
            report(process, name, pd.concat(fit.tidy() for fit in fits).query("term == 'target'"))


if __name__ == "__main__":
    main()
