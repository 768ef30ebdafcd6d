"""Synthetic data made without the package, and a Poisson regression to check it against."""

from pathlib import Path

import numpy as np
import pandas as pd

import spcrossfit

ROOT = Path(__file__).parents[2]
BOX = (0, 0, 80, 30)
ROWS, COLUMNS = 30, 40  # pixels of 2 by 1, stored from north to south
X, Y = np.meshgrid(1 + 2 * np.arange(COLUMNS), 29.5 - np.arange(ROWS))

Z = np.sin(X / 9) + np.cos(Y / 5 + X / 20)
A = 0.5 * Z + np.random.default_rng(1).normal(size=Z.shape)
SOIL = np.array(["clay", "loam", "sand"])[(X // 10 + Y // 6).astype(int) % 3]
RATE = 0.6 * np.exp(0.4 * A - 0.3 * Z**2 + 0.5 * (SOIL == "sand"))

COVARIATES = {
    name: spcrossfit.Raster(values, BOX) for name, values in {"a": A, "z": Z, "soil": SOIL}.items()
}


def scatter(rate, seed):
    """A Poisson pattern with this intensity on the pixels."""
    rng = np.random.default_rng(seed)
    counts = rng.poisson(2 * rate).ravel()
    x, y = (np.repeat(centres.ravel(), counts) for centres in (X, Y))
    return pd.DataFrame(
        {"x": x + rng.uniform(-1, 1, len(x)), "y": y + rng.uniform(-0.5, 0.5, len(y))}
    )


POINTS = scatter(RATE, 2)


def pixel_of(points):
    return (30 - points["y"].to_numpy()).astype(int), (points["x"].to_numpy() / 2).astype(int)


def counts_of(points):
    counts = np.zeros(Z.shape)
    np.add.at(counts, pixel_of(points), 1)
    return counts


def glm(columns, counts=None, exposure=2.0, where=True):
    """The coefficients and their covariance, with the intercept first, by Newton's method."""
    counts = counts_of(POINTS) if counts is None else counts
    where = np.broadcast_to(where, counts.shape)
    design = np.column_stack([np.broadcast_to(c, counts.shape)[where] for c in [1.0, *columns]])
    counts, exposure = counts[where], np.broadcast_to(exposure, counts.shape)[where]
    coef = np.zeros(design.shape[1])
    coef[0] = np.log(counts.sum() / exposure.sum())
    for _ in range(30):
        mean = exposure * np.exp(design @ coef)
        information = design.T @ (mean[:, None] * design)
        coef += np.linalg.solve(information, design.T @ (counts - mean))
    return coef, np.linalg.inv(information)


def fit(formula="a + z", points=POINTS, window=BOX, covariates=COVARIATES, **options):
    options = {"clusters": "Poisson", "seed": 1, **options}
    return spcrossfit.fit(formula, points, window, covariates, **options)


def assert_matches_glm(result, *arguments, **keywords):
    coef, vcov = glm(*arguments, **keywords)
    np.testing.assert_allclose(result.coef, coef, rtol=1e-6, atol=1e-8)
    np.testing.assert_allclose(result.se, np.sqrt(np.diag(vcov)), rtol=1e-5)


def assert_same(one, other, rtol=1e-10):
    np.testing.assert_allclose(one.coef, other.coef, rtol=rtol)
    np.testing.assert_allclose(one.se, other.se, rtol=rtol)
