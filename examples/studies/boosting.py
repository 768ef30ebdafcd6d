"""Coverage of the intervals when trees learn a nuisance of five covariates.

    python examples/studies/boosting.py [--runs 200] [--process Poisson] [--eta additive]
        [--learner forest]

The target depends on the nuisance covariates through products. The log intensity is either additive
in them, or holds the same products, which the learner must then find in both of its regressions.
The covariates stay fixed, and each run draws a new pattern. Two comparisons are fitted to the same
patterns: a linear nuisance shows the confounding that there is to remove, and a learner that is
given the true products shows how much of any bias is the trees' doing rather than the method's.
"""

import argparse
import os
from typing import Any

os.environ.setdefault("OMP_NUM_THREADS", "1")  # trees this small gain nothing from threads

import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingRegressor, RandomForestRegressor
from sklearn.linear_model import PoissonRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

import spcrossfit

EFFECT = 0.3
EVENTS = 2000
SQUARE = (0, 0, 1, 1)
ETAS = ("additive", "products")
PROCESSES: dict[str, dict[str, Any]] = {"Poisson": {}, "Thomas": {"kappa": 200, "scale": 0.02}}
SMOOTH = "target + s(z1, z2, z3, z4, z5)"


def products(z: np.ndarray) -> np.ndarray:
    z1, z2, z3, z4, _ = z.T
    return np.column_stack([np.tanh(z1 * z2), np.sin(z3) * (z4 > 0), np.sin(z3)])


# Rounding spares the trees their search for weighted quantiles, which is most of their time.
BOOSTING = make_pipeline(
    FunctionTransformer(lambda z: np.round(4 * z)),
    HistGradientBoostingRegressor(loss="poisson", learning_rate=0.2, max_iter=30, max_leaf_nodes=8),
)
FOREST = RandomForestRegressor(30, min_samples_leaf=10, max_features=2, max_samples=0.5)
ORACLE = make_pipeline(
    FunctionTransformer(products), PoissonRegressor(alpha=0, solver="newton-cholesky")
)
MODELS: dict[str, dict[str, Any]] = {
    "boosting": {"formula": SMOOTH, "learner": BOOSTING},
    "boosting, ql": {"formula": SMOOTH, "learner": BOOSTING, "method": "ql"},
    "forest": {"formula": SMOOTH, "learner": FOREST},
    "given the products": {"formula": SMOOTH, "learner": ORACLE},
    "linear": {"formula": "target + z1 + z2 + z3 + z4 + z5"},
}


def landscape(eta: str) -> dict[str, spcrossfit.Raster]:
    *z, noise = (
        spcrossfit.simulate_field(SQUARE, scale=0.05, resolution=64, seed=seed).values.ravel()
        for seed in range(1, 7)
    )
    first, second, _ = products(np.column_stack(z)).T
    target = noise + 0.7 * first + 0.5 * second + 0.3 * z[4]
    shared = first + second if eta == "products" else np.tanh(z[0]) + np.sin(z[2])
    shape = np.exp(EFFECT * target + 0.4 * shared - 0.1 * z[4] ** 2)
    arrays = {f"z{k}": values for k, values in enumerate(z, 1)}
    arrays |= {"target": target, "rate": EVENTS * shape / shape.mean()}
    return {name: spcrossfit.Raster(v.reshape(64, 64), SQUARE) for name, v in arrays.items()}


def report(setting: str, runs: pd.DataFrame) -> None:
    count, sd = len(runs), runs["estimate"].std()
    bias = runs["estimate"].mean() - EFFECT
    covered = ((runs["lower"] <= EFFECT) & (runs["upper"] >= EFFECT)).mean()
    print(
        f"| {setting} | {count} | {bias:+.4f} | {sd:.4f} "
        f"| {bias / sd:+.2f} ± {count**-0.5:.2f} | {runs['se'].mean():.4f} "
        f"| {100 * covered:.1f} ± {100 * np.sqrt(covered * (1 - covered) / count):.1f} |",
        flush=True,
    )


def study(eta: str, process: str, learners: list[str], runs: int) -> None:
    covariates = landscape(eta)
    patterns = spcrossfit.simulate_pattern(
        covariates["rate"], SQUARE, process, nsim=runs, seed=1, **PROCESSES[process]
    )
    for name in learners:
        model = MODELS[name]
        fits = (
            spcrossfit.fit(points=points, window=SQUARE, covariates=covariates, seed=run, **model)
            for run, points in enumerate(patterns)
        )
        estimates = pd.concat(fit.tidy() for fit in fits).query("term == 'target'")
        report(f"{eta} | {process} | {name}", estimates)


def main() -> None:
    parser = argparse.ArgumentParser(description="Coverage with a boosted nuisance.")
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--process", choices=PROCESSES)
    parser.add_argument("--eta", choices=ETAS)
    parser.add_argument("--learner", choices=MODELS, action="append")
    arguments = parser.parse_args()
    print("| η | process | learner | runs | bias | SD | bias / SD | mean SE | 95% coverage |")
    print("|---" * 9 + "|")
    for eta in [arguments.eta] if arguments.eta else ETAS:
        for process in [arguments.process] if arguments.process else PROCESSES:
            study(eta, process, arguments.learner or list(MODELS), arguments.runs)


if __name__ == "__main__":
    main()
