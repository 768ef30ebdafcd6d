"""Predictions use what they are given, or say that they do not."""

import numpy as np
import pandas as pd
import pytest
import sklearn
from landscape import BOX, COVARIATES, POINTS, A, assert_same, fit, pixel_of
from sklearn.linear_model import Ridge
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from spcrossfit import InputError, Raster, SpcrossfitWarning

PLACES = POINTS.head(3)


def test_a_column_that_names_a_covariate_gives_its_value():
    result = fit("a + soil")
    values = pd.DataFrame({"a": [1, 2, 3], "soil": ["clay", "clay", "sand"]})
    intercept, slope, _, sand = result.coef
    expected = np.exp(intercept + slope * values.a + [0, 0, sand])
    np.testing.assert_allclose(result.predict(values), expected)
    np.testing.assert_allclose(result.predict(values.assign(x=1e6, y=0)), expected)
    shift = np.exp(slope * (1 - A[pixel_of(PLACES)]))
    np.testing.assert_allclose(result.predict(PLACES.assign(a=1)), result.predict(PLACES) * shift)
    with pytest.raises(InputError, match=r"columns named x and y.*soil"):
        result.predict(values[["a"]])


def test_what_is_not_used_is_named(linear):
    with pytest.warns(SpcrossfitWarning, match=r"change nothing: A\."):
        linear.predict(PLACES.assign(A=1))
    with pytest.warns(SpcrossfitWarning, match="change nothing: soil"):
        linear.predict(covariates=COVARIATES)


def test_a_covariate_whose_type_has_changed_is_refused(smooth):
    with pytest.raises(InputError, match=r"z was numeric .* now a factor"):
        smooth.predict(covariates={"z": lambda x, y: np.where(x < 9, "p", "q")})
    with pytest.raises(InputError, match=r"soil was a factor .* now numeric"):
        smooth.predict(PLACES.assign(soil=1))


@pytest.mark.parametrize(
    "formula",
    [
        "I((a - a.mean()) / a.std()) + I(a**2 / np.max(a))",
        "scale(a) + I(scale(a)**2)",
        "I(a - np.quantile(a, [0.1, 0.9])[0]) + I((a - a.sum() / len(a))**2)",
    ],
)
def test_a_term_that_is_built_from_the_data_predicts_with_the_fits_constants(formula):
    def answers(result):
        raised = {"a": Raster(A + 1, BOX)}
        return [result.predict(PLACES), result.predict(PLACES, covariates=raised)]

    np.testing.assert_allclose(answers(fit(formula)), answers(fit("a + I(a**2)")), rtol=1e-6)


def test_a_rank_cannot_be_predicted():
    with pytest.raises(InputError, match="depends on all the others"):
        fit("I(a.argsort().argsort() / 1000)").predict(PLACES)


def test_terms_within_an_interaction_are_not_dropped():
    assert list(fit("a * soil + z").drop1().index) == ["z", "a:soil"]


def test_a_backtick_in_an_intensity():
    options = {"intensity": "exp(eta + p * `a``b`)", "start": {"p": 0}}
    result = fit("1", covariates={"a`b": COVARIATES["a"]}, **options)
    assert result.coef["p"] == pytest.approx(fit("a").coef["a"], rel=1e-5)


def test_weights_reach_the_last_step_of_any_pipeline():
    def fit_with(learner):
        return fit("a + s(z)", learner=learner, folds=2)

    plain = fit_with(make_pipeline(StandardScaler(), Ridge()))
    assert_same(fit_with(make_pipeline(StandardScaler(), make_pipeline(Ridge()))), plain)
    with sklearn.config_context(enable_metadata_routing=True):
        scaler = StandardScaler().set_fit_request(sample_weight=False)
        routed = make_pipeline(scaler, Ridge().set_fit_request(sample_weight=True))
        assert_same(fit_with(routed), plain)
