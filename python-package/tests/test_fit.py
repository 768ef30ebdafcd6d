import numpy as np
import pandas as pd
import pytest
from landscape import (
    BOX,
    COVARIATES,
    POINTS,
    RATE,
    SOIL,
    A,
    X,
    Y,
    Z,
    assert_same,
    counts_of,
    fit,
    glm,
    pixel_of,
    scatter,
)
from scipy import stats
from sklearn.ensemble import (
    GradientBoostingRegressor,
    HistGradientBoostingRegressor,
    RandomForestRegressor,
)
from sklearn.neighbors import KNeighborsRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import spcrossfit
from spcrossfit import InputError, Raster, SpcrossfitError, simulate_pattern


@pytest.fixture(scope="module")
def clustered():
    [points] = spcrossfit.simulate_pattern(
        Raster(RATE, BOX), clusters="Thomas", kappa=0.04, scale=1, seed=1
    )
    return fit("a + s(z)", points, clusters="Thomas", repeats=3)


def test_everything_about_a_poisson_fit_follows_from_its_glm(linear):
    coef, vcov = glm([A, Z])
    intensity, counts = np.exp(coef[0] + coef[1] * A + coef[2] * Z), counts_of(POINTS)
    close = {"rtol": 1e-5, "atol": 1e-7}
    np.testing.assert_allclose(linear.vcov, vcov, **close)
    np.testing.assert_allclose(linear.predict(), intensity, **close)
    np.testing.assert_allclose(linear.predict(POINTS), intensity[pixel_of(POINTS)], **close)
    np.testing.assert_allclose(linear.fitted(), intensity[pixel_of(POINTS)], **close)
    np.testing.assert_allclose(linear.residuals(), counts - 2 * intensity, atol=1e-5)
    interval = stats.norm.interval(0.9, coef, np.sqrt(np.diag(vcov)))
    np.testing.assert_allclose(linear.confint(0.9).T, interval, **close)
    assert linear.loglik() == pytest.approx((counts * np.log(intensity) - 2 * intensity).sum())
    assert linear.nobs == len(POINTS)
    assert linear.predict().bounds == BOX
    glance = linear.glance().iloc[0]
    assert (glance["measure"], glance["edf"], glance["loglik"]) == (2400, 3, linear.loglik())
    assert np.isnan(linear.predict([(-5, 5)])[0])
    assert linear.K([0, 2]) == pytest.approx([0, 4 * np.pi])


def test_a_scenario_changes_the_map_as_the_coefficient_says(smooth):
    raised = smooth.predict(covariates={"a": Raster(A + 1, BOX)})
    np.testing.assert_allclose(raised.values / smooth.predict().values, np.exp(smooth.coef["a"]))


def test_wald_tests(smooth):
    soil = ["soil[T.loam]", "soil[T.sand]"]
    coef = smooth.coef[soil]
    statistic = coef @ np.linalg.solve(smooth.vcov.loc[soil, soil], coef)
    test = smooth.wald_test("soil")
    assert (test.statistic, test.df) == (pytest.approx(statistic), 2)
    assert test.p == pytest.approx(stats.chi2.sf(statistic, 2), abs=1e-15)
    assert smooth.wald_test(soil) == test
    assert smooth.wald_test(["a", "soil"]).df == 3
    assert smooth.drop1().loc["soil", "statistic"] == pytest.approx(statistic)
    with pytest.raises(InputError, match="Choose from: a, soil"):
        smooth.wald_test("z")


def test_the_nuisance_curve_follows_the_truth(smooth):
    curve = smooth.nuisance_curves()["s(z)"].query("abs(z) < 1.7")
    error = curve["estimate"] + 0.3 * curve["z"] ** 2
    assert np.ptp(error) < 0.3 < np.ptp(curve["estimate"])
    assert ((curve["lower"] < curve["estimate"]) & (curve["estimate"] < curve["upper"])).all()


def test_clustered_intervals_use_t(clustered):
    row = clustered.tidy().iloc[0]
    assert np.isfinite(row["df"])
    expected = stats.t.interval(0.95, row["df"], row["estimate"], row["se"])
    assert (row["lower"], row["upper"]) == pytest.approx(expected)
    assert row["p"] == pytest.approx(2 * stats.t.sf(abs(row["statistic"]), row["df"]))
    assert clustered.update(pcf_correction=False, repeats=1).tidy()["df"][0] == np.inf
    with pytest.raises(InputError, match="no likelihood"):
        clustered.loglik()


def test_pcf_and_k_are_those_of_the_fitted_family(clustered):
    kappa, scale = (clustered.cluster_parameters[name] for name in ("kappa", "scale"))
    assert 0.5 < kappa / 0.04 < 2 and 0.7 < scale < 1.4
    r = np.array([0.5, 2, 5])
    decay = np.exp(-(r**2) / (4 * scale**2))
    np.testing.assert_allclose(clustered.pcf(r), 1 + decay / (4 * np.pi * kappa * scale**2))
    np.testing.assert_allclose(clustered.K(r), np.pi * r**2 + (1 - decay) / kappa, rtol=1e-5)


def test_diagnostics(clustered):
    checks = clustered.diagnose(sigma=4)
    gaps = checks.K[["fitted", "poisson"]].sub(checks.K["empirical"], axis=0).abs().mean()
    assert gaps["fitted"] < gaps["poisson"] / 3
    assert checks.sigma == 4
    assert checks.splits["a"].mean() == pytest.approx(clustered.coef["a"])
    assert checks.splits["a"].std() == pytest.approx(checks.estimates.loc["a", "split_sd"])
    assert "empirical" in repr(checks)
    assert len(checks.plot().axes) == 3


def test_the_diagnostics_show_which_scales_an_interval_rests_on(clustered):
    assert fit().diagnose().scales is None
    measured, poisson = (clustered.update(clusters=name) for name in ("auto", "Poisson"))
    checks = measured.diagnose()
    assert list(checks.scales["distance"]) == [80 / 2**k for k in range(len(checks.scales))]
    np.testing.assert_allclose(checks.shares.sum(), 1 - (poisson.se / measured.se) ** 2)
    assert "by scale" in repr(checks)
    titles = {axes.get_title() for axes in checks.plot().axes}
    assert {"Clustering by scale", "What the intervals rest on"} <= titles


def test_the_summary_as_text_and_in_a_notebook():
    result = fit("`<b>` + s(z)", covariates={**COVARIATES, "<b>": COVARIATES["a"]})
    [row] = [line.split() for line in str(result.summary()).splitlines() if line.startswith("<b>")]
    shown = result.tidy().iloc[0][["estimate", "se", "lower", "upper"]]
    assert [float(cell) for cell in row[1:5]] == pytest.approx(list(shown), rel=1e-3)
    assert "&lt;b&gt;" in result._repr_html_() and "<b>" not in result._repr_html_()


@pytest.mark.parametrize("nuisance", ["s(z)", "s(z) + s(soil)", "s(x, y)"])
def test_the_plot_has_the_map_the_events_and_each_curve(nuisance):
    result = fit(f"a + {nuisance}")
    figure = result.plot()
    figure.canvas.draw()
    titles = [axes.get_title() for axes in figure.axes if axes.get_title()]
    assert titles == ["Fitted intensity", *nuisance.split(" + ")]
    np.testing.assert_array_equal(figure.axes[0].images[0].get_array(), result.predict())
    np.testing.assert_array_equal(figure.axes[0].collections[0].get_offsets(), POINTS)


def test_rasters_plot():
    figure = COVARIATES["soil"].plot()
    labels = figure.axes[0].child_axes[0].get_yticklabels()
    assert [label.get_text() for label in labels] == ["clay", "loam", "sand"]


def test_the_seed_comes_from_numpy_and_threads_change_nothing():
    def seeded(seed, **options):
        np.random.seed(seed)  # noqa: NPY002
        return fit("a + s(z)", seed=None, **options)

    first = seeded(1, threads=1)
    assert_same(first, seeded(1, threads=4), rtol=0)
    assert_same(first, fit("a + s(z)", seed=first.seed), rtol=0)
    assert first.coef["a"] != seeded(2).coef["a"]


def test_update_changes_options_and_data(smooth):
    labels = np.arange(len(POINTS)) % 3
    relabelled = smooth.update(folds=labels)
    assert_same(relabelled, fit(smooth.formula, folds=labels))
    assert_same(relabelled.update(folds=None), smooth)
    assert_same(
        smooth.update(points=POINTS[::2], folds=2), fit(smooth.formula, POINTS[::2], folds=2)
    )


def test_a_fit_does_not_change_with_its_inputs_or_results(linear):
    values, points = A.copy(), POINTS.copy()
    result = fit(points=points, covariates={**COVARIATES, "a": Raster(values, BOX)})
    coef = result.coef
    values[:], points.iloc[:], coef["a"] = 0, 1, 99
    assert_same(result, linear)
    np.testing.assert_array_equal(result.fitted(), linear.fitted())


@pytest.mark.parametrize(
    "options",
    [
        {"learner": "kernel"},
        {"learner": spcrossfit.learner_spline(6)},
        {"learner": spcrossfit.learner_kernel(0.9, "epanechnikov", 4)},
        {"learner": HistGradientBoostingRegressor(loss="poisson", max_iter=10, max_bins=16)},
        {"approx": "quadrature", "tiles": "counting"},
        {"approx": "logistic", "dummies": "poisson", "dummy_count": 20000},
        {"method": "wcl", "pcf": lambda r: 1 + 0.1 * np.exp(-r), "clusters": None},
        {
            "method": "ql",
            "pcf": lambda r: 1 + 0.1 * np.exp(-r),
            "clusters": None,
            "working_grid": (20, 10),
        },
    ],
    ids=lambda options: str(next(iter(options.values())))[:20],
)
def test_other_estimators_agree_with_the_default(options, smooth):
    result = smooth.update(**options)
    assert result.coef["a"] != smooth.coef["a"]
    assert result.coef["a"] == pytest.approx(smooth.coef["a"], abs=smooth.se["a"])
    assert result.se["a"] == pytest.approx(smooth.se["a"], rel=0.25)
    assert 2 * result.predict().values.sum() == pytest.approx(len(POINTS), rel=0.05)


def test_a_random_learner_follows_the_seed_and_is_left_unfitted():
    forest = RandomForestRegressor(3, max_depth=3)
    pipeline = make_pipeline(StandardScaler(), forest)
    first = fit("a + s(z)", learner=pipeline, folds=2)
    assert_same(first, first.update(threads=1), rtol=0)
    assert forest.random_state is None and not hasattr(forest, "estimators_")


@pytest.mark.parametrize("method", ["cl", "ql"])
@pytest.mark.parametrize(
    "learner",
    [GradientBoostingRegressor(n_estimators=30), RandomForestRegressor(15, min_samples_leaf=5)],
)
def test_trees_remove_confounding_by_a_product(learner, method):
    u, v = np.sin(X / 7 + Y / 9), np.cos(Y / 3 - X / 40)
    a = u * v + np.random.default_rng(1).normal(scale=0.5, size=u.shape)
    maps = {name: Raster(values, BOX) for name, values in {"a": a, "u": u, "v": v}.items()}
    rate = Raster(2 * np.exp(0.3 * a + 0.6 * u * v), BOX)
    [points] = simulate_pattern(rate, clusters="Thomas", kappa=0.5, scale=1, seed=1)
    additive = fit("a + s(u) + s(v)", points, covariates=maps, clusters="auto")
    assert additive.coef["a"] - 0.3 > 5 * additive.se["a"]
    result = additive.update("a + s(u, v)", learner=learner, method=method)
    assert result.coef["a"] == pytest.approx(0.3, abs=3 * result.se["a"])
    assert result.se["a"] < 2 * additive.se["a"]


def test_an_exception_in_the_users_code_reaches_the_user(linear):
    with pytest.raises(ZeroDivisionError):
        fit("d", covariates={"d": lambda x, y: 1 / 0})
    assert_same(fit(), linear)


def test_a_log_linear_expression_equals_the_formula():
    expected = fit("a + soil + s(z)", folds=1)
    general = {"intensity": "exp(eta + b * a)", "start": {"b": 0}, "folds": 1}
    result = fit("soil + s(z)", **general)
    assert result.coef["b"] == pytest.approx(expected.coef["a"], abs=1e-3)
    assert result.coef["soil[T.sand]"] == pytest.approx(expected.coef["soil[T.sand]"], abs=1e-3)
    assert_same(fit("a + soil + s(z)", **general), result)


def test_excess_risk():
    dose = np.exp(A / 2)
    points = scatter(np.exp(-0.3 * Z**2) * (1 + 0.8 * dose), 5)
    covariates = {**COVARIATES, "dose": Raster(dose, BOX)}
    options = {"intensity": "exp(eta) * (1 + b * dose)", "start": {"b": 0.3}}
    result = fit("s(z)", points, covariates=covariates, **options)
    assert abs(result.coef["b"] - 0.8) < 3 * result.se["b"] < 0.6


def test_a_test_function_solves_its_own_equation():
    result = fit("a", test_function="I(a + z)")
    residuals = counts_of(POINTS) - 2 * result.predict().values
    assert [residuals.sum(), (residuals * (A + Z)).sum()] == pytest.approx([0, 0], abs=1e-4)
    assert abs((residuals * A).sum()) > 1


def test_replicates_pool(linear):
    patterns = [POINTS, scatter(RATE, 6), POINTS.head(0)]
    result = fit(points=patterns)
    coef, vcov = glm([A, Z], counts_of(pd.concat(patterns)), exposure=6)
    np.testing.assert_allclose(result.coef, coef, rtol=1e-6)
    np.testing.assert_allclose(result.vcov, vcov, rtol=1e-5)


@pytest.mark.filterwarnings("ignore::spcrossfit.SpcrossfitWarning")
def test_awkward_patterns_give_finite_answers(linear):
    lattice = np.mgrid[1.3:80:2.1, 0.7:30:1.9].reshape(2, -1).T
    for points in (POINTS.iloc[:: len(POINTS) // 5 + 1], lattice):
        assert np.isfinite(fit("a", points, clusters="auto").confint()).all(axis=None)
    thomas = linear.update(clusters="Thomas")
    assert linear.se["a"] <= thomas.se["a"] * (1 + 1e-9) < 1.3 * linear.se["a"]
    few_values = fit("a + s(sand)", covariates={**COVARIATES, "sand": 1.0 * (SOIL == "sand")})
    assert few_values.coef["a"] == pytest.approx(glm([A, SOIL == "sand"])[0][1], abs=0.01)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"cluster": "Thomas"}, "(?i)unknown option.*cluster"),
        ({"clusters": "Tomas"}, "Tomas.*Thomas"),
        ({"folds": 2.5}, "folds"),
        ({"folds": [1, 2]}, "value for each"),
        ({"seed": "one"}, "seed"),
        ({"repeats": {}}, "repeats"),
        ({"data": COVARIATES}, "(?i)unknown option.*data"),
        ({"seed": 2**70}, "seed must be at most"),
        ({"pcf": 3}, "pcf must be a function"),
        ({"points": POINTS.head(0)}, "(?i)no (events|points)"),
        ({"formula": "I(0 * a) + s(z)"}, r"I\(0 \* a\).*constant"),
        ({"formula": "I(z**2) + s(z)"}, r"I\(z \*\* 2\).*nuisance"),
        ({"formula": "a + I(2 * a)"}, r"I\(2 \* a\)"),
        ({"formula": "a + s(z)", "learner": "forest"}, "forest"),
        ({"formula": "a + s(z)", "learner": RandomForestRegressor}, "instance"),
        ({"formula": "a + s(z)", "learner": KNeighborsRegressor()}, "sample weights"),
        ({"formula": "a + s(z)", "learner": spcrossfit.learner_kernel(-1)}, "bandwidth"),
        ({"intensity": "exp(eta) * (1 + b * dose)", "start": {"b": 1}}, "dose"),
        ({"intensity": "exp(eta) * b * a", "start": {"b": 1}}, "positive"),
        ({"intensity": "exp(eta) * b * soil", "start": {"b": 1}}, "soil is a factor"),
        ({"intensity": "(" * 500 + "eta" + ")" * 500}, "(?i)deep|depth|long|nest"),
        ({"intensity": "exp(eta + b * a)", "start": [1]}, "start must map"),
    ],
)
def test_bad_input_names_its_cause_and_the_next_fit_works(arguments, message, linear):
    with pytest.raises(InputError, match=message) as caught:
        fit(**arguments)
    assert "org.spcrossfit" not in str(caught.value) and "java." not in str(caught.value)
    assert_same(fit(), linear)


def test_no_convergence():
    with pytest.raises(SpcrossfitError, match="max_iterations") as caught:
        fit(max_iterations=1)
    assert caught.value.kind == "convergence"
