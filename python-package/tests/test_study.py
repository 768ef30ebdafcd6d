"""Many images, and cases against controls, beside Newton's method on plain arrays."""

import pickle

import numpy as np
import pandas as pd
import pytest

import spcrossfit
from spcrossfit import InputError, Raster


def make_images():
    random = np.random.default_rng(1)
    images, pixels = [], []
    for k, patient in enumerate("aabccdeff"):
        width, arm = 1 + k % 3, "treated" if patient in "ace" else "control"
        vessel = random.normal(size=(4, 5))
        count = random.poisson(width * 4 * np.exp(0.4 * vessel + random.normal(0, 0.3))) * (k != 4)
        row, column = np.divmod(np.repeat(np.arange(20), count.ravel()), 5)
        x, y = (column + random.random(len(row))) / 5, 1 - (row + random.random(len(row))) / 4
        images.append(
            {
                "cells": pd.DataFrame({"x": x * width, "y": y}),
                "window": (0, 0, width, 1),
                "vessel": Raster(vessel, (0, 0, width, 1)),
                "arm": arm,
                "patient": patient,
                "image": f"slide {k}",
            }
        )
        own = {"count": count.ravel(), "vessel": vessel.ravel(), "area": width / 20}
        pixels.append(pd.DataFrame({**own, "treated": arm == "treated", "patient": patient}))
    return images, pd.concat(pixels)


IMAGES, PIXELS = make_images()


def make_people():
    random = np.random.default_rng(2)
    people = pd.DataFrame(random.random((1500, 3)), columns=["x", "y", "age"])
    odds = np.exp(np.column_stack([0 * people.x, people.age - 1, 1 - 2 * people.x]))
    kind = (random.random((1500, 1)) * odds.sum(1, keepdims=True) > odds.cumsum(1)).sum(1)
    return people.assign(kind=np.array(["well", "cold", "flu"])[kind]), kind


PEOPLE, KIND = make_people()


def test_the_variance_between_patients_is_a_dense_cr2():
    fit = spcrossfit.fit("cells ~ arm + vessel", IMAGES, unit="patient")
    x = np.column_stack([np.ones(len(PIXELS)), PIXELS.treated, PIXELS.vessel])
    mean = PIXELS.area.to_numpy() * np.exp(x @ fit.coef.to_numpy())
    scaled, residual = x * mean[:, None] ** 0.5, (PIXELS["count"].to_numpy() - mean) / mean**0.5
    bread = np.linalg.inv(scaled.T @ scaled)
    np.testing.assert_allclose(bread @ scaled.T @ residual, 0, atol=1e-8)
    shifts = []
    for patient in "abcdef":
        rows = (PIXELS.patient == patient).to_numpy()
        values, vectors = np.linalg.eigh(np.eye(rows.sum()) - scaled[rows] @ bread @ scaled[rows].T)
        shifts.append(bread @ scaled[rows].T @ vectors @ (vectors.T @ residual[rows] / values**0.5))
    np.testing.assert_allclose(fit.vcov, np.array(shifts).T @ np.array(shifts), rtol=1e-6)


def test_every_form_of_the_images_gives_one_fit():
    expected = spcrossfit.fit("cells ~ arm + vessel", IMAGES, unit="patient")
    table = pd.DataFrame(IMAGES)
    long = pd.concat(one["cells"].assign(image=one["image"]) for one in IMAGES)
    with pytest.warns(match="no events"):
        fits = [
            spcrossfit.fit(
                "arm + vessel", table.rename(columns={"cells": "points"}), unit="patient"
            ),
            spcrossfit.fit("arm + vessel", long, None, table.drop(columns="cells"), unit="patient"),
        ]
    for fit in fits:
        pd.testing.assert_frame_equal(fit.tidy(), expected.tidy())


def test_a_saved_fit_answers_by_image():
    fit = spcrossfit.fit("cells ~ vessel + s(x) + s(image)", IMAGES, unit="patient", seed=1)
    fit = pickle.loads(pickle.dumps(fit))
    maps, checks = fit.predict(), fit.diagnose()
    totals = [one.values.mean() * one.bounds[2] for one in maps.values()]
    np.testing.assert_allclose(totals, checks.images.expected)
    assert list(checks.images.observed) == [len(one["cells"]) for one in IMAGES]
    first = IMAGES[0]["cells"]
    np.testing.assert_allclose(fit.fitted()[: len(first)], fit.predict(first, image="slide 0"))
    np.testing.assert_allclose(
        fit.fitted()[: len(first)], fit.predict(first.assign(image="slide 0"))
    )
    assert list(fit.residuals()) == list(maps)
    assert len(fit.plot().axes) == 8
    assert len(checks.plot().axes) == 3
    assert "slide 8" in repr(checks)
    again = spcrossfit.fit("cells ~ arm", IMAGES, unit="patient")
    pd.testing.assert_frame_equal(fit.update("arm").tidy(), again.tidy())


def test_types_are_the_multinomial_fit():
    fit = spcrossfit.fit("x + age", PEOPLE, controls="well", clusters="Poisson")
    assert list(fit.coef.index[[1, 5]]) == ["cold:x", "flu:age"]
    x = np.column_stack([np.ones(len(PEOPLE)), PEOPLE.x, PEOPLE.age])
    odds = np.exp(x @ fit.coef.to_numpy().reshape(2, 3).T)
    p = odds / (1 + odds.sum(1, keepdims=True))
    np.testing.assert_allclose(x.T @ (np.eye(3)[KIND][:, 1:] - p), 0, atol=1e-6)
    blocks = [
        [x.T @ (x * (p[:, a] * ((a == b) - p[:, b]))[:, None]) for b in (0, 1)] for a in (0, 1)
    ]
    np.testing.assert_allclose(fit.vcov, np.linalg.inv(np.block(blocks)), rtol=1e-6)
    np.testing.assert_allclose(fit.fitted(), odds)
    assert fit.wald_test("age").df == 2


def test_a_saved_comparison_gives_relative_risks():
    from sklearn.ensemble import HistGradientBoostingRegressor

    learner = HistGradientBoostingRegressor(max_iter=10, min_samples_leaf=100)
    fit = spcrossfit.fit(
        "age + s(x)", PEOPLE, controls="well", type="kind", seed=1, learner=learner
    )
    fit = pickle.loads(pickle.dumps(fit))
    assert (abs(fit.coef - [1, 0]) < 3 * fit.se).all()
    young, old = (fit.predict(type="cold", covariates={"age": age}).values for age in (0, 1))
    np.testing.assert_allclose(old / young, np.exp(fit.coef["cold:age"]))
    assert list(fit.predict()) == ["cold", "flu"]
    assert list(fit.nuisance_curves()) == ["cold:s(x)", "flu:s(x)"]
    assert len(fit.plot().axes) == 4
    assert len(fit.diagnose().plot().axes) == 3


@pytest.mark.parametrize(
    ("formula", "points", "arguments", "message"),
    [
        (
            "cells ~ vessel",
            [IMAGES[0] | {"vessel": None}, *IMAGES[1:]],
            {},
            "from the image slide 0",
        ),
        ("cells ~ arm + s(image)", IMAGES, {}, "constant within every level"),
        ("cells ~ vessel", [IMAGES[0] | {"vessel": object()}, *IMAGES[1:]], {}, "In the image"),
        ("age", PEOPLE, {"controls": "ill"}, "no event is of that type"),
        ("age", PEOPLE, {"image": "kind", "window": (0, 0, 1, 1)}, "same for a whole image"),
    ],
)
def test_bad_input_names_the_cause(formula, points, arguments, message):
    with pytest.raises(InputError, match=message):
        spcrossfit.fit(formula, points, **arguments)
