import io
import pickle
import threading
from pathlib import Path

import numpy as np
import pytest
from landscape import COVARIATES, POINTS, Z, assert_same, fit
from sklearn.tree import DecisionTreeRegressor

from spcrossfit import Fit, InputError, SpcrossfitWarning
from spcrossfit._saving import FORMAT_VERSION


def rich_fit():
    covariates = {**COVARIATES, "d": lambda x, y: np.hypot(x - 40, y - 15)}
    options = {"learner": DecisionTreeRegressor(max_depth=3), "folds": 2, "resolution": 80}
    options |= {"pcf": lambda r: 1 + np.exp(-r), "clusters": None}
    return fit("scale(a) + soil + d + s(z)", covariates=covariates, **options)


def test_a_fit_predicts_in_a_new_process(tmp_path, run_python):
    original = rich_fit()
    (tmp_path / "fit.pickle").write_bytes(pickle.dumps(original))
    run_python("""
        import pickle, numpy as np
        fit = pickle.load(open("fit.pickle", "rb"))
        np.savez("results", map=fit.predict(), few=fit.predict([(3, 4)]), se=fit.update().se)
    """)
    with np.load(tmp_path / "results.npz") as results:
        np.testing.assert_array_equal(results["map"], original.predict())
        np.testing.assert_array_equal(results["few"], original.predict([(3, 4)]))
        np.testing.assert_array_equal(results["se"], original.se)


def test_loading_needs_no_library_but_numpy():
    needed = set()

    class Watcher(pickle.Unpickler):
        def find_class(self, module, name):
            needed.add(module.partition(".")[0])
            return super().find_class(module, name)

    Watcher(io.BytesIO(pickle.dumps(rich_fit()))).load()
    assert needed == {"numpy", "spcrossfit"}


def test_covariates_outside_the_formula_are_kept(linear):
    assert_same(pickle.loads(pickle.dumps(linear)).update(". + soil"), fit("a + z + soil"))


def test_a_function_that_cannot_be_saved_is_announced_and_can_be_given_again():
    lock = threading.Lock()
    original = fit("d", covariates={"d": lambda x, y: x + lock.locked()})
    with pytest.warns(SpcrossfitWarning, match="covariate d cannot be saved"):
        loaded = pickle.loads(pickle.dumps(original))
    assert str(loaded) == str(original)
    with pytest.raises(InputError, match=r"covariates=\{'d'"):
        loaded.predict()
    again = loaded.predict(POINTS, covariates={"d": lambda x, y: x})
    np.testing.assert_array_equal(again, original.fitted())


def test_code_saved_by_another_python_is_not_run(monkeypatch):
    saved = pickle.dumps(fit("d", covariates={"d": lambda x, y: x}))
    monkeypatch.setattr("spcrossfit._saving._PYTHON", "3.99")
    with pytest.raises(InputError, match=r"saved as code for Python .* this is 3\.99"):
        pickle.loads(saved).predict()


def test_an_unknown_format_is_refused(linear):
    with pytest.raises(InputError, match=r"format 99.*Upgrade"):
        Fit.__new__(Fit).__setstate__({**linear.__getstate__(), "format": 99})


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_fit_saved_in_each_format_still_works(version):
    """save_fixture.py made the file, from synthetic data."""
    path = Path(__file__).parent / "fixtures" / f"fit-format-{version}.pickle"
    saved = pickle.loads(path.read_bytes())
    loaded = saved["fit"]
    assert "soil[T.sand]" in str(loaded.summary())
    np.testing.assert_allclose(loaded.predict(), saved["map"], rtol=1e-9)
    np.testing.assert_allclose(loaded.pcf([1, 2]), saved["pcf"], rtol=1e-9)
    np.testing.assert_array_equal(loaded.diagnose().shares, saved.get("shares"))
    assert (abs(loaded.update().coef - loaded.coef) < 0.5 * loaded.se).all()


def test_groups_of_dated_events_that_were_saved_in_format_1_still_work():
    saved = pickle.loads(
        (Path(__file__).parent / "fixtures" / "groups-format-1.pickle").read_bytes()
    )
    loaded = saved["fits"]["b"]
    day = loaded.predict(time="2020-02-03").values
    # The saved map took a.mean() over its own pixels, so it is out by a shift in that one constant.
    shift = np.log(day / saved["map"]) / (loaded.coef.iloc[0] + loaded.coef.iloc[2] * Z)
    np.testing.assert_allclose(shift, shift[0, 0], rtol=1e-6)
    share = day / loaded.predict().values
    np.testing.assert_allclose(share, share[0, 0], rtol=1e-9)
    np.testing.assert_allclose(loaded.predict([(1, 29.5)], time="2020-02-03"), day[0, 0])
    assert list(loaded.drop1().index) == ["I(a - a.mean()):z"]
    assert loaded.loglik() == saved["loglik"]
    assert "No period" in saved["fits"].warnings[0]
