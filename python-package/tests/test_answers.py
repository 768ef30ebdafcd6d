"""The answers, beside closed forms and a Poisson regression on plain arrays."""

import pickle
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from landscape import BOX, COVARIATES, POINTS, SOIL, A, X, Z, counts_of, fit, glm
from test_study import IMAGES, PEOPLE

import spcrossfit
from spcrossfit import InputError, Raster, SpcrossfitWarning

LIMITS = ["ratio", "lower", "upper"]


def interval(result, term, step=1):
    return np.exp(step * np.array([result.coef[term], *result.confint().loc[term]]))


def test_a_linear_target_gives_its_coefficient_back_after_saving():
    saved = pickle.loads(pickle.dumps(fit("a + soil + s(z)", clusters="auto")))
    curve = saved.dose_response("a", 0, at={"a": [0.5, 2]})
    np.testing.assert_allclose(curve[LIMITS].iloc[1], interval(saved, "a", 2))
    np.testing.assert_allclose(curve["band_upper"], curve["upper"], rtol=1e-6)
    with pytest.warns(SpcrossfitWarning, match="outside the values seen"):
        shift = saved.what_if({"a": COVARIATES["a"] + 2})
    np.testing.assert_allclose(shift[LIMITS].iloc[0], interval(saved, "a", 2))
    (change,) = shift.maps.values()
    np.testing.assert_allclose(2 * change.values.sum(), shift["difference"][0])
    assert "Rate ratio for a rise of 1 in a" in repr(saved)
    assert pickle.loads(pickle.dumps(shift)).notes == shift.notes


def test_a_curve_follows_polynomials_and_interactions():
    curve = fit("a + I(a**2) + a:soil").dose_response("a", reference=1)
    coef, vcov = glm([A, A**2, A * (SOIL == "loam"), A * (SOIL == "sand")])
    a = curve["value"].to_numpy()
    by_soil = [(a - 1) * (curve["soil"] == level) for level in ("loam", "sand")]
    contrast = np.column_stack([0 * a, a - 1, a**2 - 1, *by_soil])
    se = np.sqrt(np.sum(contrast @ vcov * contrast, axis=1))
    np.testing.assert_allclose(np.log(curve["upper"]), contrast @ coef + 1.959964 * se, atol=1e-5)
    assert curve["events"][curve["soil"] == "sand"].sum() == counts_of(POINTS)[SOIL == "sand"].sum()
    assert (curve["band_upper"] >= curve["upper"]).all()


def test_regions_may_be_polygons_a_map_or_a_name(linear):
    lowered = {"a": Raster(np.minimum(A, 0), BOX)}
    coef, _ = glm([A, Z])
    before, after = (
        2 * np.exp(coef[0] + coef[1] * a + coef[2] * Z) for a in (A, lowered["a"].values)
    )
    parks = geopandas.GeoDataFrame(
        {"name": ["west", "east"]}, geometry=[shapely.box(0, 0, 20, 30), shapely.box(60, 0, 80, 30)]
    )
    by_park = linear.what_if(lowered, parks).set_index("region")
    np.testing.assert_allclose(by_park.loc["east", "scenario"], after[X > 60].sum(), rtol=1e-6)
    by_soil = linear.what_if(lowered, COVARIATES["soil"]).set_index("region")
    np.testing.assert_allclose(
        by_soil.loc["loam", "expected"], before[SOIL == "loam"].sum(), rtol=1e-6
    )
    cleared = fit("a + soil").what_if({"soil": "clay"}, "soil")
    assert repr(cleared).splitlines()[0].split() == list(cleared.columns)
    np.testing.assert_allclose(
        cleared["ratio"][2], np.exp(-glm([A, SOIL == "loam", SOIL == "sand"])[0][3])
    )


def test_images_and_types_take_their_own_scenarios():
    study = spcrossfit.fit("cells ~ arm + vessel", IMAGES, unit="patient")
    with pytest.warns(SpcrossfitWarning, match="outside the values seen"):
        more = study.what_if({"vessel": [image["vessel"] + 1 for image in IMAGES]}, "image")
    np.testing.assert_allclose(more[LIMITS].iloc[3], interval(study, "vessel"))
    assert list(more["region"]) == [image["image"] for image in IMAGES]
    treated = study.what_if({"arm": "treated"}, "arm")
    np.testing.assert_allclose(treated[LIMITS].iloc[0], interval(study, "arm[T.treated]"))
    people = spcrossfit.fit("age + s(x)", PEOPLE, controls="well", type="kind", seed=1)
    with pytest.warns(SpcrossfitWarning, match="outside the values seen"):
        older = people.what_if({"age": PEOPLE["age"] + 0.1}).set_index("type")
    np.testing.assert_allclose(older.loc["flu", LIMITS], interval(people, "flu:age", 0.1))
    assert list(people.placebo(20, seed=1)["term"]) == ["age"]


def test_the_bias_formula_gives_the_shift_from_leaving_a_covariate_out(linear):
    checks = linear.confounding()
    rows = checks.robustness.set_index(["term", "factor"])
    shift = glm([A])[0][1] - glm([A, Z])[0][1]
    assert rows.loc[("a", "z"), "bias"] == pytest.approx(shift, rel=0.2)
    assert list(checks.p.index) == ["a", "z"]
    assert "Neither check can detect" in repr(checks)


def test_placebos_are_found_as_often_as_they_should_be_under_independence(smooth):
    tested = smooth.placebo(400, seed=1)
    np.testing.assert_allclose(tested["false_rate"], 0.05, atol=0.035)
    np.testing.assert_allclose(tested["p"], 1 / 401)


def test_each_answer_draws(smooth):
    answers = {
        "rate ratio, against clay": smooth.dose_response("soil"),
        "soil = sand": fit("a * soil").dose_response("a"),
        "change in expected events": smooth.what_if({"a": 0}, "soil"),
        "To explain away a": smooth.confounding(),
        "Placebos like a": smooth.placebo(20, seed=1),
    }
    for text, answer in answers.items():
        figure = answer.plot()
        figure.canvas.draw()
        labels = [(a.get_title(), a.get_xlabel(), a.get_ylabel()) for a in figure.axes]
        assert text in np.ravel(labels)
    assert type(answers["soil = sand"].head()) is pd.DataFrame


@pytest.mark.parametrize("path", sorted(Path(__file__).parent.glob("fixtures/fit-format-*.pickle")))
def test_saved_fits_of_every_format_answer(path):
    saved = pickle.loads(path.read_bytes())
    saved = saved["fit"] if isinstance(saved, dict) else saved
    term = "soil[T.sand]"
    np.testing.assert_allclose(saved.dose_response("soil")[LIMITS].iloc[2], interval(saved, term))
    assert term in set(saved.confounding().robustness["term"])


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda f: f.dose_response("z"), r"in the nuisance s\(z\)"),
        (lambda f: f.dose_response("a", "low"), "must be finite numbers"),
        (lambda f: f.what_if({"z": COVARIATES["z"] * 0.5}), "which is a nuisance"),
        (lambda f: f.what_if({"elev": 1}), "does not use these names"),
        (lambda f: f.what_if({"a": COVARIATES["soil"]}), "was numeric in the fit"),
        (lambda f: f.confounding(level=95), "level must be"),
        (lambda f: f.placebo(2.5), "whole number"),
    ],
)
def test_questions_with_no_answer_say_why(smooth, ask, message):
    with pytest.raises(InputError, match=message):
        ask(smooth)
