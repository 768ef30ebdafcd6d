"""A fitted model."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from . import _bridge, _formula, _saving, _tables, _time
from ._crs import as_wkt, stated
from ._errors import InputError, warn
from ._events import read_events, split_folds
from ._job import Job, make_job, read_period
from ._layers import collect
from ._learners import Regressors
from ._message import Floats, Message, numbered, prefixed, under
from ._options import draw_seed, plain_value
from ._raster import Raster, from_reply
from ._results import Diagnostics, Summary, WaldTest
from ._saving import Held
from ._simulate import split_patterns, with_warnings
from ._window import from_rings, read_window

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def run_fit(job: Job, progress: bool | None) -> Fit:
    regressors = job.regressors()
    reply = job.call("fit", {}, regressors, progress)
    fit = Fit(job, reply, fitted_learner(reply, regressors))
    for message in fit.warnings:
        warn(message)
    return fit


def fitted_learner(reply: Message, regressors: Regressors) -> Held | None:
    """The one regression, of all those that the core asked for, that predictions need."""
    if "learner" not in reply:
        return None
    fitted = regressors.fitted[int(reply["learner"][0])]
    return Held(fitted, "The fitted learner", "Fit it again with update().")


def _places(locations: Any, time: Any, job: Job) -> tuple[Message, Message]:
    """The request for a prediction at some locations, and their columns that are covariates."""
    name = job.events.time_name if time is None else time
    named = [name] if isinstance(name, str) else []
    used = job.names_read()
    places = _tables.locate(locations, "the locations", [*named, *used], needs="nothing")
    table = places.columns
    if isinstance(name, str):
        # Text with a digit in it may be a date, and otherwise names a column.
        rule = {"argument": "time"} if time is not None and not any(map(str.isdigit, name)) else {}
        if (column := _tables.find_column(table.columns, name, **rule)) is not None:
            time, table = _tables.column(table, column), table.drop(columns=column)
    given = {name: _tables.column(table, name) for name in table if name in used}
    unused = [name for name in table if name not in used]
    for message in places.warnings:
        warn(message)
    if unused:
        warn(_bridge.explain("not_used", "the locations", *unused))
    at: Message = {"count": len(table), "given": list(given)}
    if len(places.x) == len(table):
        at |= {"x": places.x, "y": places.y, "crs": stated(places.crs)}
    if time is not None:
        at["t"] = _time.instants(time, job.events.clock)
    return prefixed("at", at), given


class Fit:
    """A fitted model, as :func:`spcrossfit.fit` returns it.

    It holds its data and no reference to Java, so it can be pickled and used in another process.
    """

    def __init__(self, job: Job, reply: Message, learner: Held | None) -> None:
        self._job = job
        self._reply = reply
        self._learner = learner

    def __getstate__(self) -> dict[str, Any]:
        return _saving.pack(_job=self._job, _reply=self._reply, _learner=self._learner)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(_saving.unpack(state))

    def __repr__(self) -> str:
        return repr(self.summary())

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()

    # What was estimated

    @property
    def formula(self) -> str:
        """The model's formula."""
        return self._job.formula.text

    @property
    def nobs(self) -> int:
        """The number of events used."""
        return int(self._reply["events"][0])

    @property
    def seed(self) -> int:
        """The seed that reproduces the fit."""
        return int(self._job.options["seed"])

    @property
    def coef(self) -> pd.Series:
        """The targets' coefficients, with the intercept if the formula has no ``s()``."""
        return self._by_term("coef")

    @property
    def se(self) -> pd.Series:
        """The coefficients' standard errors."""
        return self._by_term("se")

    @property
    def vcov(self) -> pd.DataFrame:
        """The coefficients' covariance matrix."""
        return self._estimates("vcov").set_axis(self._reply["names"])

    @property
    def clusters(self) -> str:
        """The cluster family in use, or ``"Poisson"`` or ``"known"``."""
        return str(self._reply["clusters/family"][0])

    @property
    def cluster_parameters(self) -> dict[str, float]:
        """The cluster family's parameters, under spatstat's names."""
        names, values = self._reply["clusters/names"], self._reply["clusters/values"]
        return {name: float(value) for name, value in zip(names, values, strict=True)}

    @property
    def dummy_share(self) -> pd.Series | None:
        """For the logistic scheme, the share of each variance that the dummy points cause."""
        return self._by_term("dummy_share") if "dummy_share" in self._reply else None

    @property
    def bandwidth(self) -> Floats | None:
        """For the kernel learner, the bandwidth of each nuisance variable."""
        return np.array(self._reply["bandwidth"]) if "bandwidth" in self._reply else None

    @property
    def notes(self) -> list[str]:
        """Choices that were made for you."""
        return list(self._reply.get("notes", []))

    @property
    def warnings(self) -> list[str]:
        """What was dropped or is suspect."""
        return list(self._reply.get("warnings", []))

    def summary(self, level: float = 0.95) -> Summary:
        """The coefficient table, the model and all notes and warnings. Print it or display it."""
        bounds = {"lower": f"{50 * (1 - level):.4g}%", "upper": f"{50 * (1 + level):.4g}%"}
        table = self.tidy(level).set_index("term").rename(columns=bounds)
        if np.isinf(table["df"]).all():
            table = table.drop(columns="df")
        return Summary(list(self._reply["header"]), table, list(self._reply["footer"]))

    def confint(self, level: float = 0.95) -> pd.DataFrame:
        """Confidence intervals, from the t distribution with each term's degrees of freedom."""
        from scipy.special import ndtri, stdtrit

        if not 0 < level < 1:
            raise InputError(f"level must be between 0 and 1, such as 0.95, but is {level}.")
        df, upper = self._reply["df"], (1 + level) / 2
        half = self.se * np.where(np.isinf(df), ndtri(upper), stdtrit(df, upper))
        return pd.DataFrame({"lower": self.coef - half, "upper": self.coef + half})

    def tidy(self, level: float = 0.95) -> pd.DataFrame:
        """A row for each coefficient: term, estimate, se, lower, upper, statistic, df and p."""
        interval = self.confint(level)
        return pd.DataFrame(
            {
                "term": self._reply["names"],
                "estimate": self._reply["coef"],
                "se": self._reply["se"],
                **{name: interval[name].to_numpy() for name in interval},
                **{name: self._reply[name] for name in ("statistic", "df", "p")},
            }
        )

    def glance(self) -> pd.DataFrame:
        """One row about the whole fit. ``measure`` is the area or volume that was used."""
        row = {"nobs": self.nobs, "measure": self._reply["measure"][0], "clusters": self.clusters}
        loglik = self._reply["loglik"][0] if self._reply["has_loglik"][0] else math.nan
        row |= {**self.cluster_parameters, "edf": self._reply["edf"][0], "loglik": loglik}
        return pd.DataFrame([row])

    def loglik(self) -> float:
        """The log-likelihood, which only a Poisson model has."""
        if not self._reply["has_loglik"][0]:
            raise InputError(
                "This fit maximises no likelihood. Compare models with wald_test() or drop1(), or "
                'fit with clusters="Poisson", the default method and no test function.'
            )
        return float(self._reply["loglik"][0])

    # Tests and other models

    def drop1(self) -> pd.DataFrame:
        """The Wald test for dropping each term that no interaction holds.

        The columns are those of :class:`WaldTest`. :meth:`wald_test` tests any other term.
        """
        tests = under(self._reply, "tests")
        columns = {name: tests[name] for name in ("statistic", "df", "df2", "p")}
        table = pd.DataFrame(columns, index=pd.Index(tests["term"], name="term"))
        return table.astype({"df": int})[tests["droppable"] == 1]

    def wald_test(self, terms: str | Sequence[str]) -> WaldTest:
        """Tests that some terms or single coefficients, given by name, are all zero."""
        term_of = {name: term for term, names in self._job.memory.columns.items() for name in names}
        request = {name: self._reply[name] for name in ("names", "coef", "vcov", "df")}
        request["term_of"] = [term_of.get(name, name) for name in request["names"]]
        request["terms"] = [terms] if isinstance(terms, str) else [str(term) for term in terms]
        reply = _bridge.call("wald", request)
        statistic, df, df2, p = (float(reply[k][0]) for k in ("statistic", "df", "df2", "p"))
        return WaldTest(statistic, int(df), df2, p)

    def update(self, formula: str = ".", **changes: Any) -> Fit:
        """Fits again, with the same seed, after changing the formula or other arguments of ``fit``.

        A dot in ``formula`` stands for the present terms, as in ``". - grad + s(elev)"``. New
        ``covariates`` are added to the old ones, and an option set to None returns to its default.
        """
        job = self._job
        if "by" in changes or (changes.keys() & {"time", "count"} and "points" not in changes):
            raise InputError(
                "update() cannot change by, nor time or count alone. Call fit() again."
            )
        new_folds, labels = "folds" in changes, split_folds(changes)
        if "points" in changes:
            time = changes.pop("time", job.events.time_name)
            count = changes.pop("count", job.events.count_name)
            events = read_events(changes.pop("points"), time, None, labels, count)
            if (events.clock is None) != (job.events.clock is None):
                raise InputError("The new points must have times if and only if the old ones did.")
        else:
            events = job.events.with_folds(labels) if new_folds else job.events
        old_test = job.test_function.text if job.test_function else None
        test_function = changes.pop("test_function", old_test)
        window = read_window(changes.pop("window")) if "window" in changes else job.window
        period = {"period": job.period} if job.period_given else None
        if "period" in changes:
            period = read_period(changes.pop("period"), events)
        sources = job.covariates | job.spare | collect(changes.pop("covariates", None))
        progress = changes.pop("progress", None)
        crs = as_wkt(changes.pop("crs", job.crs))
        options = job.options | ({} if labels is None else {"folds": None}) | changes
        text = _formula.updated(self.formula, formula)
        return run_fit(
            make_job(text, test_function, events, window, period, sources, options, crs), progress
        )

    # The fitted intensity

    @overload
    def predict(
        self, locations: None = None, *, time: Any = None, covariates: Any = None
    ) -> Raster: ...

    @overload
    def predict(self, locations: Any, *, time: Any = None, covariates: Any = None) -> Floats: ...

    def predict(
        self, locations: Any = None, *, time: Any = None, covariates: Any = None
    ) -> Raster | Floats:
        """The fitted intensity, as a map or at ``locations``; NaN where it is undefined.

        Args:
            locations: Places in any form that ``points`` takes. A column with a covariate's name
                gives that covariate's value there.
            time: In space-time, one time, or for ``locations`` a column or a time for each. A map
                with no time is the total over the period.
            covariates: Other values of some covariates, for a scenario.
        """
        job = self._job
        if not job.memory.types:
            # Format 1 kept neither types nor constants. The fit's own rows give them again.
            with contextlib.suppress(InputError):
                self._inspect("nodes", {})
        if job.memory.entangled and (locations is not None or covariates is not None):
            raise InputError(_bridge.explain("depends_on_other_places", job.memory.entangled[0]))
        if covariates is not None:
            job = job.with_covariates(collect(covariates))
        if locations is not None:
            at, given = _places(locations, time, job)
            return np.array(self._inspect("predict", at, job, given)["intensity"])
        at = {} if time is None else {"at/t": _time.instants(time, job.events.clock)}
        return from_reply(self._inspect("predict", at, job), "intensity")

    def fitted(self) -> pd.Series:
        """The fitted intensity at each event that was used, by its position among the points."""
        at = {**self._events(), "count": self.nobs}
        intensity = self._inspect("predict", prefixed("at", at))["intensity"]
        return pd.Series(intensity, index=self._reply.get("kept"), name="intensity", copy=True)

    def residuals(self, type: str = "raw") -> Raster:
        """A map of observed minus expected events: ``"raw"`` by pixel, or ``"smoothed"``."""
        if type not in ("raw", "smoothed"):
            raise InputError(f'type must be "raw" or "smoothed", but is {type!r}.')
        checks = self.diagnose()
        return checks.residuals if type == "raw" else checks.smoothed

    def nuisance_curves(self, level: float = 0.95) -> dict[str, pd.DataFrame]:
        """For each ``s()`` term, its ``estimate`` on a grid of its variables.

        The pointwise band from ``lower`` to ``upper`` allows for clustering. It is NaN where the
        learner gives none.
        """
        reply = self._inspect("curves", {"level": level})
        curves: dict[str, pd.DataFrame] = {}
        while curve := under(reply, f"curves/{len(curves)}"):
            grids = [
                grid.ravel("F") for grid in np.meshgrid(*numbered(curve, "axis"), indexing="ij")
            ]
            if len(curve.get("levels", [])) and len(grids) == 1:
                grids = [pd.Categorical.from_codes(grids[0].astype(int), curve["levels"])]
            band = [curve.get(end, np.full(len(grids[0]), np.nan)) for end in ("lower", "upper")]
            frame = pd.DataFrame(dict(enumerate([*grids, curve["value"], *band])))
            names = [*curve["names"], "estimate", "lower", "upper"]
            curves[curve["label"][0]] = frame.set_axis(names, axis="columns")
        return curves

    def quadrature_points(self) -> pd.DataFrame:
        """The rows of the scheme that stood in for the integral, with weights and event counts.

        The logistic scheme adds ``rho``, the intensity of its dummy points. Dates are days since
        1970, as in formulas.
        """
        reply = self._inspect("nodes", {})
        timed = ["t"] * (self._job.events.clock is not None)
        names = ["x", "y", *timed, "weight", "count", "rho"]
        return pd.DataFrame({name: reply[name] for name in names if name in reply})

    def plot(self, time: Any = None) -> Figure:
        """Draws the intensity with the events, and each nuisance term with its band.

        In space-time, ``time`` gives one or more times at which to draw the map.
        """
        from ._plots import plot_fit

        events, clock, window = self._events(), self._job.events.clock, self._job.window
        if drawing := self._inspect("drawing", {}):
            events["x"] = drawing["x"][self._reply.get("kept", slice(None))]
            window = from_rings(under(drawing, "window"), None) if "window/x" in drawing else None
        if time is None:
            title = "Fitted intensity" if clock is None else "Fitted intensity over the period"
            maps = [(title, self.predict(), events)]
        else:
            maps = [self._slice(when, events) for when in (time if np.ndim(time) else [time])]
        curves = self.nuisance_curves() if self._job.formula.smooths else {}
        dated = clock is not None and clock.kind != "number" and "t" not in self._job.covariates
        return plot_fit(maps, window.rings() if window else [], curves, dated)

    # The clustering

    def pcf(self, r: ArrayLike, lag: ArrayLike | None = None) -> Floats:
        """The fitted pair correlation at distances ``r`` and, in space-time, time lags."""
        return self._second_order("g", r, lag)

    def K(self, r: ArrayLike) -> Floats:
        """The fitted K function at distances ``r``."""
        return self._second_order("K", r, None)

    def diagnose(self, sigma: float | None = None) -> Diagnostics:
        """The clustering by scale, the K functions, residual maps and the spread between splits."""
        reply = self._inspect("diagnose", {} if sigma is None else {"sigma": sigma})
        curves = {name: reply[f"k_{name}"] for name in ("empirical", "fitted", "poisson")}
        estimates = self.confint().assign(estimate=self.coef)[["estimate", "lower", "upper"]]
        spread = self._by_term("split_sd") if len(self._reply.get("split_sd", [])) else np.nan
        bands = under(reply, "scales")
        shares = None
        if bands:
            names = self._reply["names"]
            shares = pd.DataFrame(
                bands.pop("share").reshape(len(names), -1).T, columns=names, copy=True
            )
        return Diagnostics(
            K=pd.DataFrame({"r": reply["r"], **curves}),
            residuals=from_reply(reply, "residual"),
            smoothed=from_reply(reply, "smoothed"),
            sigma=float(reply["sigma"][0]),
            folds=self._estimates("fold_coef"),
            splits=self._estimates("split_coef"),
            estimates=estimates.assign(split_sd=spread),
            scales=pd.DataFrame(bands) if bands else None,
            shares=shares,
        )

    def simulate(self, nsim: int = 1, seed: int | None = None) -> list[pd.DataFrame]:
        """Draws ``nsim`` patterns from the fitted model, each a table that ``fit`` accepts."""
        request = {"nsim": nsim, "seed": plain_value("seed", draw_seed(seed))}
        reply = with_warnings(self._inspect("simulate_fit", request))
        columns = {"x": reply["x"], "y": reply["y"]}
        if (clock := self._job.events.clock) is not None:
            columns[self._job.events.time_name or "t"] = clock.restore(reply["t"])
        return split_patterns(columns, reply["pattern"], nsim)

    def _inspect(
        self, operation: str, extra: Message, job: Job | None = None, given: Message | None = None
    ) -> Message:
        model = prefixed("model", under(self._reply, "model"))
        return (job or self._job).call(
            operation, model | extra, self._job.regressors(self._learner), given=given
        )

    def _second_order(self, name: str, r: ArrayLike, lag: ArrayLike | None) -> Floats:
        given = np.broadcast_arrays(*(np.asarray(v, np.float64) for v in (r, lag) if v is not None))
        request = prefixed("clusters", under(self._reply, "model/clusters"))
        reply = _bridge.call(
            "pair_correlation", request | dict(zip(("r", "lag"), given, strict=False))
        )
        return np.array(reply[name]).reshape(given[0].shape)

    def _by_term(self, name: str) -> pd.Series:
        return pd.Series(self._reply[name], index=self._reply["names"], name=name, copy=True)

    def _estimates(self, name: str) -> pd.DataFrame:
        names = self._reply["names"]
        values = np.array(self._reply.get(name, []), dtype=np.float64)
        return pd.DataFrame(values.reshape(-1 if names else 0, len(names)), columns=names)

    def _events(self) -> Message:
        """The coordinates and times of the events that were used."""
        kept = self._reply.get("kept", slice(None))
        columns = self._job.events.columns
        return {axis: columns[axis][kept] for axis in ("x", "y", "t") if axis in columns}

    def _slice(self, when: Any, events: Message) -> tuple[str, Raster, Message]:
        """The map at one time, with the events that lie within 1% of the period from it."""
        clock = self._job.events.clock
        instant = _time.instants(when, clock)[0]
        assert clock is not None and self._job.period is not None
        near = np.abs(events["t"] - instant) <= np.ptp(self._job.period) / 100
        shown = {axis: values[near] for axis, values in events.items()}
        return f"Intensity at {clock.describe(instant)}", self.predict(time=when), shown
