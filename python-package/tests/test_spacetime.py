import datetime as dt

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from landscape import (
    BOX,
    COVARIATES,
    RATE,
    A,
    Z,
    assert_matches_glm,
    assert_same,
    counts_of,
    fit,
    pixel_of,
    scatter,
)
from sklearn.linear_model import LogisticRegression

from spcrossfit import InputError, Raster, SpcrossfitWarning, TimeStack, TimeTable

DAYS = pd.date_range("2020-02-25", periods=12)
PERIOD = ("2020-02-25", "2020-03-07")
HEAT = np.sin(np.arange(12.0))
DAILY = [scatter(RATE * np.exp(0.5 * heat) / 8, day) for day, heat in enumerate(HEAT)]
EVENTS = pd.concat([p.assign(date=day) for p, day in zip(DAILY, DAYS, strict=True)])
COUNTS = np.array([counts_of(points) for points in DAILY])
WET = HEAT[:, None, None] * Z
FIRST_DAY = (dt.date(2020, 2, 25) - dt.date(1970, 1, 1)).days


def fit_in_time(formula="a + heat", events=EVENTS, heat=None, period=PERIOD, **options):
    covariates = {**COVARIATES, "heat": TimeTable(DAYS, HEAT) if heat is None else heat}
    return fit(formula, events, covariates=covariates, time="date", period=period, **options)


@pytest.fixture(scope="module")
def daily():
    return fit_in_time()


def test_a_time_table_equals_a_glm_on_daily_counts(daily):
    assert_matches_glm(daily, [A, HEAT[:, None, None]], COUNTS)


def test_an_interaction_of_space_and_time():
    assert_matches_glm(fit_in_time("a:heat"), [A * HEAT[:, None, None]], COUNTS)


def test_stacks():
    rasters = [Raster(values, BOX) for values in WET]
    cube = xr.concat([raster.to_xarray() for raster in rasters], pd.Index(DAYS, name="time"))
    for stack in (TimeStack(DAYS[::-1], rasters[::-1]), cube.transpose("x", "time", "y")):
        assert_matches_glm(fit_in_time(heat=stack), [A, WET], COUNTS)


def test_time_tables_in_other_forms(daily, tmp_path):
    table = pd.DataFrame({"date": DAYS, "heat": HEAT, "rain": 0})
    table.to_csv(tmp_path / "weather.csv", index=False)
    series = pd.Series(HEAT, DAYS)
    for heat in (table, tmp_path / "weather.csv", series, series.to_frame("heat")):
        assert_same(fit_in_time(heat=heat), daily)


@pytest.mark.parametrize(
    "events",
    [
        EVENTS.assign(date=EVENTS.date.dt.date),
        EVENTS.assign(date=EVENTS.date.dt.strftime("%Y-%m-%d")),
        EVENTS.assign(date=EVENTS.date.dt.strftime("%d/%m/%Y")),
        EVENTS.assign(date=EVENTS.date.dt.strftime("%m/%d/%Y")),
        EVENTS.assign(date=EVENTS.date.dt.strftime("%d %b %Y")),
        EVENTS.assign(date=EVENTS.date + pd.Timedelta(hours=23)),
        EVENTS.assign(date=(EVENTS.date + pd.Timedelta(hours=1)).dt.tz_localize("Asia/Tokyo")),
        pl.from_pandas(EVENTS).with_columns(pl.col("date").cast(pl.Date)),
    ],
    ids=["date", "ISO", "day first", "month first", "month name", "hours", "zone", "polars"],
)
def test_dates_in_any_form(events, daily):
    assert_same(fit_in_time(events=events), daily, rtol=1e-8)


def test_numeric_times(daily):
    events = EVENTS.assign(date=(EVENTS.date - DAYS[0]).dt.days + 0.25)
    assert_same(
        fit_in_time(events=events, heat=TimeTable(range(12), HEAT), period=(0, 12)), daily, 1e-8
    )


def test_missing_dates_and_events_outside_the_period_are_counted(daily):
    strays = EVENTS.head(7).assign(date=[pd.NaT] * 3 + [pd.Timestamp("2020-03-08")] * 4)
    with pytest.warns(SpcrossfitWarning) as caught:
        result = fit_in_time(events=pd.concat([EVENTS, strays]))
    assert_same(result, daily)
    messages = [str(warning.message) for warning in caught]
    assert any("3 " in text and "time" in text for text in messages)
    assert any("4 events outside the period, 2020-02-25 to 2020-03-07" in text for text in messages)


def test_the_default_period_is_announced(daily):
    with pytest.warns(SpcrossfitWarning, match="2020-02-25 to 2020-03-07"):
        result = fit_in_time(period=None)
    assert_same(result, daily)
    assert "No period" in str(result.summary())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"heat": TimeTable(DAYS[:8], HEAT[:8])}, "heat.* to 2020-03-03.*period.* to 2020-03-07"),
        ({"heat": TimeTable(DAYS[:8], HEAT)}, "8 times but 12"),
        ({"heat": TimeTable(range(12), HEAT)}, "dates.*heat are numbers"),
        ({"period": (0, 12)}, "dates.*period are numbers"),
        ({"period": "2020"}, "pair"),
        ({"period": PERIOD[::-1]}, "period"),
        ({"events": EVENTS.rename(columns={"date": "day"})}, '"date" is not a column.*day'),
    ],
)
def test_bad_times_are_explained(arguments, message):
    with pytest.raises(InputError, match=message):
        fit_in_time(**arguments)


def test_the_logistic_scheme_is_a_logistic_regression():
    result = fit_in_time(approx="logistic", dummies="poisson")
    rows = result.quadrature_points()
    columns = np.column_stack([A[pixel_of(rows)], HEAT[(rows.t - FIRST_DAY).astype(int)]])
    peer = LogisticRegression(C=np.inf, solver="newton-cholesky", tol=1e-12)
    peer.fit(columns, rows["count"])
    expected = [peer.intercept_[0] + np.log(rows.rho[0]), *peer.coef_[0]]
    np.testing.assert_allclose(result.coef, expected, atol=1e-6)
    assert 0.1 < result.dummy_share["a"] < 0.4


def test_functions_of_time_and_a_known_pcf():
    by_formula = fit_in_time("a + sin(t)")
    assert_same(fit_in_time(heat=lambda t: np.sin(t)), by_formula)
    assert_same(fit_in_time(heat=lambda x, y, t: np.sin(t), resolution=40), by_formula, rtol=0.1)
    clustered = by_formula.update(pcf=lambda r, lag: 1 + 2 * np.exp(-r - lag), clusters=None)
    assert clustered.pcf(1, lag=0.5) == pytest.approx(1 + 2 * np.exp(-1.5), rel=0.01)
    assert (clustered.se > by_formula.se).all()


def test_predictions_by_time(daily):
    intensity = np.exp(
        daily.coef.iloc[0] + daily.coef["a"] * A + daily.coef["heat"] * HEAT[:, None, None]
    )
    np.testing.assert_allclose(daily.predict(time="2020-02-27"), intensity[2])
    np.testing.assert_allclose(daily.predict(), intensity.sum(axis=0))
    np.testing.assert_allclose(
        daily.predict(DAILY[2], time=DAYS[2]), intensity[2][pixel_of(DAILY[2])]
    )
    np.testing.assert_allclose(daily.predict(EVENTS), daily.fitted())
    with pytest.raises(InputError, match="need times"):
        daily.predict(DAILY[2])


def test_a_seasonal_nuisance_plots_by_time_slice():
    result = fit_in_time("a + soil + s(z) + s(t, period=2 * pi)")
    assert abs(result.coef["a"] - 0.4) < 3 * result.se["a"] < 0.1
    figure = result.plot(time=["2020-02-26", "2020-03-01"])
    figure.canvas.draw()
    titles = [axes.get_title() for axes in figure.axes]
    assert titles == ["Intensity at 2020-02-26", "Intensity at 2020-03-01", "s(z)", "s(t)"]
    assert len(figure.axes[0].collections[0].get_offsets()) == len(DAILY[1])


def test_simulations_can_be_fitted_again(daily):
    [events] = daily.simulate(seed=1)
    assert set(events["date"]) == set(DAYS)
    assert (abs(daily.update(points=events).coef - daily.coef) < 4 * daily.se).all()


@pytest.mark.parametrize("zone", ["Australia/Sydney", "dateutil/Australia/Sydney"])
def test_a_date_is_that_day_where_the_events_are(zone):
    """Sydney's clocks went back on the 4th of April, which had 25 hours."""
    days = pd.date_range("2021-04-03", periods=3)
    day, hour = np.resize([0, 1, 1, 1, 2], len(EVENTS)), np.resize([4.5, 23.5], len(EVENTS))
    events = EVENTS.assign(date=(days[day] + pd.to_timedelta(hour, "h")).tz_localize(zone))
    arguments = events, TimeTable(days, [0, 1, 0]), ("2021-04-03", "2021-04-05")

    def odds(chosen, hours):
        return pytest.approx(np.log(chosen.sum() / hours / ((~chosen).sum() / (73 - hours))))

    result = fit_in_time("heat", *arguments)
    assert result.coef["heat"] == odds(day == 1, 25)
    assert str(result.simulate(seed=1)[0]["date"].dt.tz) == "Australia/Sydney"
    assert fit_in_time("I(hour < 6)", *arguments).coef.iloc[1] == odds(hour < 6, 19)


def test_months_may_be_named_by_either_end_and_weeks_get_a_warning():
    days = pd.date_range("2020-01-01", "2020-04-30")
    wet = pd.Series(days.day_of_year % 17, days)
    by_start, *others = (fit_in_time(heat=wet.resample(r).mean()) for r in ("MS", "ME", "BME"))
    assert_same(others[0], by_start)
    assert "each end a month" in others[1].notes[0]
    with pytest.warns(SpcrossfitWarning, match="labels a week by its last day"):
        fit_in_time(heat=wet.resample("W").mean())


def test_parquet_and_a_name_outside_ascii(daily, tmp_path):
    EVENTS.to_parquet(tmp_path / "events.parquet")
    EVENTS.to_csv(tmp_path / "forêt.csv.gz")
    for name in ("events.parquet", "forêt.csv.gz"):
        assert_same(fit_in_time(events=tmp_path / name), daily)
