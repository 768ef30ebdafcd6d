"""The small reference pattern, whose answers come from dense sums, glm, mgcv and gplm."""

import json

import numpy as np
import pytest
from landscape import ROOT

import spcrossfit

SMALL = ROOT / "java" / "core" / "src" / "test" / "resources" / "small"
EXPECTED = json.loads((SMALL / "expected.json").read_text())
BIWEIGHT = spcrossfit.learner_kernel(0.8, "biweight")


def thomas(r):
    return 1 + np.exp(-(r**2) / (4 * 0.05**2)) / (4 * np.pi * 50 * 0.05**2)


def fit(formula, **options):
    return spcrossfit.fit(
        formula, SMALL / "points.csv", (0, 0, 1, 1), SMALL / "grid.csv", **options
    )


def test_parametric():
    expected = EXPECTED["parametric"]
    poisson = fit("target + nuisance", clusters="Poisson")
    assert list(poisson.coef.index) == ["(Intercept)", "target", "nuisance"]
    assert list(poisson.coef) == pytest.approx(expected["coef"], abs=1e-6)
    assert list(poisson.se) == pytest.approx(expected["se_poisson"], abs=1e-6)
    known = fit("target + nuisance", pcf=thomas)
    assert list(known.se) == pytest.approx(expected["se_thomas"], rel=0.01)
    assert known.pcf([0.03, 0.1]) == pytest.approx(thomas(np.array([0.03, 0.1])), rel=1e-3)


def test_quasi_likelihood():
    result = fit("target + nuisance", pcf=thomas, method="ql")
    assert list(result.coef) == pytest.approx(EXPECTED["quasi_likelihood"]["coef"], rel=0.01)
    assert list(result.se) == pytest.approx(EXPECTED["quasi_likelihood"]["se"], rel=0.01)


def test_spline_agrees_with_mgcv():
    result = fit("target + s(nuisance)", folds=1, clusters="Poisson")
    assert result.coef["target"] == pytest.approx(EXPECTED["mgcv"]["coef"], abs=1e-3)
    assert result.se["target"] == pytest.approx(EXPECTED["mgcv"]["se"], rel=0.02)


def test_kernel_without_splitting():
    expected = EXPECTED["kernel"]
    result = fit("target + s(nuisance)", learner=BIWEIGHT, folds=1, clusters="Poisson")
    assert result.coef["target"] == pytest.approx(expected["no_split"], abs=1e-3)
    assert result.coef["target"] == pytest.approx(EXPECTED["gplm"]["coef"], abs=3e-3)
    assert result.se["target"] == pytest.approx(expected["no_split_se_poisson"], rel=0.01)
    assert list(result.bandwidth) == [0.8]
    clustered = result.update(pcf=thomas, clusters=None)
    assert clustered.se["target"] == pytest.approx(expected["no_split_se_thomas"], rel=0.01)


def test_kernel_on_given_folds():
    expected = EXPECTED["kernel"]
    result = fit("target + s(nuisance)", learner=BIWEIGHT, folds="fold", clusters="Poisson")
    assert result.coef["target"] == pytest.approx(expected["cross_fitted"], abs=1e-3)
    assert list(result.diagnose().folds["target"]) == pytest.approx(expected["by_fold"], abs=1e-3)
