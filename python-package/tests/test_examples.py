"""The scripts in examples/python run. `make test-docs` runs the manual."""

import runpy

import pytest
from landscape import ROOT

pytestmark = [
    pytest.mark.filterwarnings("ignore::spcrossfit.SpcrossfitWarning"),
    pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive"),
]


@pytest.fixture(autouse=True)
def beside_the_data(spatstat_data, monkeypatch):
    monkeypatch.chdir(spatstat_data.parents[1])


@pytest.mark.parametrize(
    ("script", "truths"),
    [
        ("boosting", {"fit": [0.3]}),
        ("general_models", {"excess": [0.8], "source": [3, 0.5]}),
    ],
)
def test_examples_recover_what_they_simulate(script, truths):
    results = runpy.run_path(ROOT / "examples" / "python" / f"{script}.py")
    for name, truth in truths.items():
        assert (abs(results[name].coef - truth) < 3 * results[name].se).all()


def test_many_species():
    results = runpy.run_path(ROOT / "examples" / "python" / "many_species.py")
    table = results["fits"].table
    assert (
        (table["lower"] < results["effects"]) & (results["effects"] < table["upper"])
    ).sum() >= 25


def test_fires():
    fit = runpy.run_path(ROOT / "examples" / "python" / "fires.py")["fit"]
    assert fit.nobs > 8400
    assert list(fit.drop1().index) == ["landuse", "slope"]
    assert (
        fit.predict(time="2005-08-01").values[100, 100]
        > fit.predict(time="2005-12-15").values[100, 100]
    )
