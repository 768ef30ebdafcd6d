import pickle

import numpy as np
import pandas as pd
import pytest
from landscape import POINTS, A, Z, assert_same, fit, scatter
from scipy import stats

from spcrossfit import SpcrossfitError, SpcrossfitWarning

EFFECTS = {"ash": 0.5, "Épicéa": 0, "fir": -0.1, "oak": -0.5}
PATTERNS = {
    name: scatter(0.2 * np.exp(effect * A - Z**2 / 3), seed)
    for seed, (name, effect) in enumerate(EFFECTS.items())
}
FOREST = pd.concat([points.assign(species=name) for name, points in PATTERNS.items()])


@pytest.fixture(scope="module")
def fits():
    return fit("a + s(z)", FOREST, by="species", clusters="auto")


def test_each_group_equals_its_single_fit(fits):
    table = fits.table.set_index("group")
    assert set(fits) == set(PATTERNS)
    for name, points in PATTERNS.items():
        single = fit("a + s(z)", points, clusters="auto")
        assert_same(fits[name], single)
        row, expected = table.loc[name], single.tidy().iloc[0]
        for column in ("estimate", "se", "lower", "upper", "p"):
            assert row[column] == pytest.approx(expected[column], rel=1e-7)
        assert row["events"] == len(points)
    np.testing.assert_allclose(fits["oak"].fitted(), single.fitted())
    assert_same(fits["oak"].update(folds=2), single.update(folds=2))


def test_p_values_are_adjusted(fits):
    table = fits.table.sort_values("p")
    np.testing.assert_allclose(table["p_fdr"], stats.false_discovery_control(table["p"]))
    holm = np.maximum.accumulate(table["p"] * [4, 3, 2, 1]).clip(upper=1)
    np.testing.assert_allclose(table["p_holm"], holm)


def test_a_failed_group_has_its_reason_and_stops_no_other(fits):
    lost = pd.DataFrame({"x": [-9.0, 5, 6], "y": 5.0, "species": ["yew", None, None]})
    with pytest.warns(SpcrossfitWarning) as caught:
        result = fit("a + s(z)", pd.concat([lost, FOREST]), by="species", clusters="auto")
    messages = " ".join(str(warning.message) for warning in caught)
    assert (
        "Dropped 2 events with no group" in messages
        and "1 of 5 groups could not be fitted (yew)" in messages
    )
    failed = result.table.dropna(subset="error")
    assert dict(zip(failed["group"], failed["error"], strict=True)) == result.errors
    assert "yew" not in result and list(result.errors) == ["yew"]
    assert_same(result["fir"], fits["fir"])
    with pytest.raises(SpcrossfitError, match="yew could not be fitted"):
        result["yew"]


def test_groups_from_an_array_and_dropped_events():
    points = pd.concat([pd.DataFrame({"x": [-1.0], "y": 1.0}), POINTS])
    with pytest.warns(SpcrossfitWarning, match="outside"):
        result = fit(points=points, by=np.arange(len(points)) % 2)
    np.testing.assert_allclose(result[0].fitted(), fit(points=POINTS[1::2]).fitted())


def test_the_forest_plot_sorts_the_groups(fits):
    labels = [label.get_text() for label in fits.plot().axes[0].get_yticklabels()]
    assert labels == list(fits.table.sort_values("estimate")["group"])


def test_groups_survive_pickling(fits):
    loaded = pickle.loads(pickle.dumps(fits))
    pd.testing.assert_frame_equal(loaded.table, fits.table)
    np.testing.assert_array_equal(loaded["ash"].predict(), fits["ash"].predict())
