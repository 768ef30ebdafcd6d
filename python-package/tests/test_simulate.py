import numpy as np
import pandas as pd
import pytest
import shapely
from landscape import BOX, POINTS, RATE, counts_of
from scipy import stats

from spcrossfit import InputError, Raster, simulate_field, simulate_pattern

SQUARE = (0, 0, 1, 1)


def test_poisson_counts_follow_the_raster():
    patterns = simulate_pattern(Raster(RATE, BOX), nsim=40, seed=1)
    expected = 40 * 2 * RATE
    pearson = ((counts_of(pd.concat(patterns)) - expected) ** 2 / expected).sum()
    assert 0.001 < stats.chi2.cdf(pearson, RATE.size) < 0.999


def test_a_function_on_a_polygon():
    triangle = shapely.Polygon([(0, 0), (1, 0), (0, 1)])
    [points] = simulate_pattern(lambda x, y: 60000 * x, triangle, seed=1)
    assert (points.x + points.y <= 1).all()
    assert len(points) == pytest.approx(10000, abs=400)
    assert points.x.mean() == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize(
    ("clusters", "parameters", "excess"),
    [
        ("Poisson", {}, 0),
        ("Thomas", {"kappa": 50, "scale": 0.005}, 1 / 50),
        ("MatClust", {"kappa": 50, "scale": 0.01}, 1 / 50),
        ("LGCP", {"var": 0.5, "scale": 0.03}, 2 * np.pi * 0.03**2 * 0.5337),
    ],
)
def test_counts_have_the_mean_and_variance_of_their_process(clusters, parameters, excess):
    """``excess`` is the integral of g - 1."""
    patterns = simulate_pattern(500, SQUARE, clusters, nsim=200, seed=1, **parameters)
    counts = np.array([len(points) for points in patterns])
    variance = 500 + 500**2 * excess
    assert counts.mean() == pytest.approx(500, abs=4 * np.sqrt(variance / 200))
    assert counts.var() == pytest.approx(variance, rel=0.35)


def test_empty_patterns_keep_their_place():
    sizes = [len(points) for points in simulate_pattern(0.5, SQUARE, nsim=50, seed=1)]
    assert len(sizes) == 50 and 0 in sizes and max(sizes) > 0


def test_a_field_has_its_covariance():
    field = simulate_field((0, 0, 2, 1), 0.02, var=4, resolution=200, seed=1)
    assert (field.values.shape, field.bounds) == ((100, 200), (0, 0, 2, 1))
    assert field.values.var() == pytest.approx(4, rel=0.15)
    assert np.mean(field.values[2:] * field.values[:-2]) == pytest.approx(4 / np.e, rel=0.25)


def test_a_fit_simulates_its_own_intensity(linear):
    patterns = linear.simulate(50, seed=1)
    assert np.mean([len(points) for points in patterns]) == pytest.approx(len(POINTS), rel=0.015)
    assert (abs(linear.update(points=patterns).coef - linear.coef) < 0.6 * linear.se).all()
    pd.testing.assert_frame_equal(linear.simulate(seed=1)[0], patterns[0])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((100,), "window"),
        ((-1, SQUARE), "intensity"),
        (([1, 2], SQUARE), "intensity must be"),
        ((100, SQUARE, "Thomas"), "kappa"),
    ],
)
def test_bad_settings_are_explained(arguments, message):
    with pytest.raises(InputError, match=message):
        simulate_pattern(*arguments)
