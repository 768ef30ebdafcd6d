"""A fitted model."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from . import _bridge, _formula, _saving, _time
from ._analyses import Analyses
from ._crs import as_wkt
from ._errors import InputError, warn
from ._events import read_events, split_folds
from ._job import Job, make_job, read_period
from ._large_rasters import band_writer
from ._layers import collect
from ._learners import Regressors
from ._message import Floats, Message, numbered, prefixed, under
from ._options import draw_seed, plain_value
from ._prediction import one_or_all, rates_at, read_places, views
from ._raster import Raster, from_reply
from ._results import Diagnostics, Summary, WaldTest, read_diagnostics
from ._saving import Held
from ._simulate import split_patterns, with_warnings
from ._study_covariates import Mark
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


class Fit(Analyses):
    """A fitted model, as ``spcrossfit.fit`` returns it.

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
        if not 0 < level < 1:
            raise InputError(f"level must be between 0 and 1, such as 0.95, but is {level}.")
        half = self.se * self._quantiles(level)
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

        The columns are those of ``WaldTest``. ``wald_test`` tests any other term.
        """
        tests = under(self._reply, "tests")
        columns = {name: tests[name] for name in ("statistic", "df", "df2", "p")}
        table = pd.DataFrame(columns, index=pd.Index(tests["term"], name="term"))
        return table.astype({"df": int})[tests["droppable"] == 1]

    def wald_test(self, terms: str | Sequence[str]) -> WaldTest:
        """Tests that some terms or single coefficients, given by name, are all zero.

        With controls, a term covers every type, so this asks if its effect differs between them.
        """
        term_of = {name: term for term, names in self._job.memory.columns.items() for name in names}
        request = self._estimates_entries()
        own = [term_of.get(name, name) for name in request["names"]]
        request["term_of"] = self._reply.get("term_of", own)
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
        if changes.keys() & {"controls", "type", "image", "unit"} or (
            job.study is not None and "points" in changes
        ):
            raise InputError("update() cannot change the images, units or types. Call fit() again.")
        new_folds, labels = "folds" in changes, split_folds(changes)
        if "points" in changes:
            time = changes.pop("time", job.events.time_name)
            count = changes.pop("count", job.events.count_name)
            events, _ = read_events(changes.pop("points"), time, None, labels, count)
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
        changed = make_job(
            text, test_function, events, window, period, sources, options, crs, job.study
        )
        return run_fit(changed, progress)

    # The fitted intensity

    @overload
    def predict(
        self,
        locations: None = None,
        *,
        time: Any = None,
        covariates: Any = None,
        image: Any = None,
        type: Any = None,
        file: Any = None,
    ) -> Raster | Any: ...
    @overload
    def predict(
        self,
        locations: Any,
        *,
        time: Any = None,
        covariates: Any = None,
        image: Any = None,
        type: Any = None,
    ) -> Floats | Any: ...
    def predict(
        self,
        locations: Any = None,
        *,
        time: Any = None,
        covariates: Any = None,
        image: Any = None,
        type: Any = None,
        file: Any = None,
    ) -> Raster | Floats | Any:
        """The fitted intensity, as a map or at ``locations``; NaN where it is undefined.

        With controls it is the relative risk: a type's intensity over theirs. Several images or
        types give a dictionary of maps, and at locations several types give a DataFrame.

        Args:
            locations: Places in any form that ``points`` takes. A column with a covariate's name
                gives that covariate's value there.
            time: In space-time, one time, or for ``locations`` a column or a time for each. A map
                with no time is the total over the period.
            covariates: Other values of some covariates, for a scenario.
            image: Some of the images; by default all. ``locations`` may have a column of them.
            type: Some of the types that are compared with the controls; by default all.
            file: A new GeoTIFF to which one map is also written. With a raster of over 100 million
                pixels, the file has that raster's own pixels, and is written block by block.
        """
        job = self._job
        self._recall_design()
        if locations is not None or covariates is not None:
            self._require_pointwise()
        if covariates is not None:
            job = job.with_covariates(collect(covariates))
        if file is not None and locations is not None:
            raise InputError("Only a map can be written to file: leave out locations.")
        if locations is not None:
            at, given, images = read_places(locations, time, job)
            return self._rates(job, at, given, images if image is None else image, type)
        at = {} if time is None else {"at/t": _time.instants(time, job.events.clock)}
        if file is not None:
            return self._write(Path(file).expanduser(), at, job, image, type)
        return self._maps("predict", "intensity", at, job, image, type)

    def fitted(self) -> pd.Series | Any:
        """The fitted intensity at each event that was used, by its position among the points."""
        job, events = self._job, self._events()
        given = {
            name: pd.Series(one.decoded()[events["source"]])
            for name, one in job.covariates.items()
            if isinstance(one, Mark)
        }
        names = job.study.names if job.study else []
        image = np.array(names)[events["replicate"]] if names else None
        at: Message = {axis: events[axis] for axis in ("x", "y", "t") if axis in events}
        rates = self._rates(job, {**at, "count": self.nobs}, given, image, None)
        index = self._reply.get("kept", pd.RangeIndex(self.nobs))
        if isinstance(rates, pd.DataFrame):
            return rates.set_axis(index)
        return pd.Series(rates, index=index, name="intensity")

    def residuals(self, type: str = "raw") -> Raster | Any:
        """A map of observed minus expected events: ``"raw"`` by pixel, or ``"smoothed"``."""
        if type not in ("raw", "smoothed"):
            raise InputError(f'type must be "raw" or "smoothed", but is {type!r}.')
        return self._maps("diagnose", "residual" if type == "raw" else type, {}, self._job)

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

    def quadrature_points(self, image: Any = None) -> pd.DataFrame:
        """The rows of the scheme that stood in for the integral, with weights and event counts.

        The logistic scheme adds ``rho``, the intensity of its dummy points. Dates are days since
        1970, as in formulas.
        """
        reply = self._inspect("nodes", self._in_image(image))
        timed = ["t"] * (self._job.events.clock is not None)
        names = ["x", "y", *timed, "weight", "count", "rho"]
        return pd.DataFrame({name: reply[name] for name in names if name in reply})

    def plot(self, time: Any = None, *, image: Any = None, type: Any = None) -> Figure:
        """Draws the intensity with the events, and each nuisance term with its band.

        In space-time, ``time`` gives one or more times at which to draw the map. ``image`` and
        ``type`` choose among those; by default all types are drawn, in the first six images.
        """
        from ._plots import plot_fit

        job, clock = self._job, self._job.events.clock
        if image is None and job.study is not None and job.study.names:
            image = job.study.names[:6]
        chosen = views(job, self._types(), image, type)
        maps = [
            panel for title, view in chosen.items() for panel in self._panels(title, view, time)
        ]
        curves = self.nuisance_curves() if self._job.formula.smooths else {}
        dated = clock is not None and clock.kind != "number" and "t" not in self._job.covariates
        return plot_fit(maps, curves, dated)

    # The clustering

    def pcf(self, r: ArrayLike, lag: ArrayLike | None = None) -> Floats:
        """The fitted pair correlation at distances ``r`` and, in space-time, time lags."""
        return self._second_order("g", r, lag)

    def K(self, r: ArrayLike) -> Floats:
        """The fitted K function at distances ``r``."""
        return self._second_order("K", r, None)

    def diagnose(self, sigma: float | None = None, *, image: Any = None) -> Diagnostics:
        """The clustering by scale, the K functions, residual maps and the spread between splits."""
        entries = self._in_image(image) | ({} if sigma is None else {"sigma": sigma})
        estimates = self.confint().assign(estimate=self.coef)[["estimate", "lower", "upper"]]
        spread = self._by_term("split_sd") if len(self._reply.get("split_sd", [])) else np.nan
        return read_diagnostics(
            self._inspect("diagnose", entries),
            self._estimates("fold_coef"),
            self._estimates("split_coef"),
            estimates.assign(split_sd=spread),
        )

    def simulate(self, nsim: int = 1, seed: int | None = None) -> list[pd.DataFrame]:
        """Draws ``nsim`` patterns from the fitted model, each a table that ``fit`` accepts."""
        request = {"nsim": nsim, "seed": plain_value("seed", draw_seed(seed))}
        reply = with_warnings(self._inspect("simulate_fit", request))
        columns = {"x": reply["x"], "y": reply["y"]}
        if (clock := self._job.events.clock) is not None:
            columns[self._job.events.time_name or "t"] = clock.restore(reply["t"])
        return split_patterns(columns, reply["pattern"], nsim)

    def _types(self) -> list[str]:
        """Those that are compared with the controls."""
        return list(self._reply.get("model/types", [])[1:])

    def _in_image(self, image: Any) -> Message:
        return {} if image is None else next(iter(views(self._job, [], image, None).values()))

    def _maps(
        self,
        operation: str,
        name: str,
        extra: Message,
        job: Job,
        image: Any = None,
        type: Any = None,
    ) -> Any:
        chosen = views(job, self._types(), image, type)
        replies = {k: self._inspect(operation, extra | view, job) for k, view in chosen.items()}
        return one_or_all({title: from_reply(reply, name) for title, reply in replies.items()})

    def _write(self, path: Path, at: Message, job: Job, image: Any, type: Any) -> Raster:
        view, *others = views(job, self._types(), image, type).values()
        if others:
            raise InputError("A file holds one map. Choose it with image and type.")
        if path.exists():
            raise InputError(f"The file {path} exists. Remove it, or choose another name.")
        with band_writer(path) as write:
            entries, more = at | view | {"write": 1}, {"write": write}
            raster = from_reply(self._inspect("predict", entries, job, more=more), "intensity")
        if not path.exists():
            raster.to_geotiff(path)
        return raster

    def _rates(self, job: Job, at: Message, given: Message, image: Any, type: Any) -> Any:
        types = self._types() if type is None else [type] if np.ndim(type) == 0 else list(type)
        return rates_at(
            lambda entries, own: self._inspect("predict", entries, job, own),
            job,
            at,
            given,
            types,
            image,
        )

    def _second_order(self, name: str, r: ArrayLike, lag: ArrayLike | None) -> Floats:
        given = np.broadcast_arrays(*(np.asarray(v, np.float64) for v in (r, lag) if v is not None))
        request = prefixed("clusters", under(self._reply, "model/clusters"))
        reply = _bridge.call(
            "pair_correlation", request | dict(zip(("r", "lag"), given, strict=False))
        )
        return np.array(reply[name]).reshape(given[0].shape)

    def _quantiles(self, level: float) -> Any:
        """Those for 95% come with the fit, since scipy takes as long to load as a fit takes."""
        if level == 0.95 and "t95" in self._reply:
            return self._reply["t95"]
        from scipy.special import ndtri, stdtrit

        df, upper = self._reply["df"], (1 + level) / 2
        return np.where(np.isinf(df), ndtri(upper), stdtrit(df, upper))

    def _by_term(self, name: str) -> pd.Series:
        return pd.Series(self._reply[name], index=self._reply["names"], name=name, copy=True)

    def _estimates(self, name: str) -> pd.DataFrame:
        names = self._reply["names"]
        values = np.array(self._reply.get(name, []), dtype=np.float64)
        return pd.DataFrame(values.reshape(-1 if names else 0, len(names)), columns=names)

    def _events(self) -> Message:
        """The columns of the events that were used."""
        kept = self._reply.get("kept", slice(None))
        return {name: values[kept] for name, values in self._job.events.columns.items()}

    def _panels(self, title: str, view: Message, time: Any) -> list[Any]:
        """A title, map, events and outlines for each time. Events lie within 1% of the period."""
        job, events, window = self._job, self._events(), self._job.window
        shown = np.ones(self.nobs, bool)
        if job.study is not None and "image" in view:
            number = job.study.names.index(view["image"])
            shown, window = events["replicate"] == number, job.study.windows[number] or window
        if job.study is not None and "type" in view:
            shown &= events["type"] == job.study.entries["types"].index(view["type"])
        if drawing := self._inspect("drawing", view):
            events["x"] = drawing["x"][self._reply.get("kept", slice(None))]
            window = from_rings(under(drawing, "window"), None) if "window/x" in drawing else None
        clock, panels = job.events.clock, []
        for when in time if np.ndim(time) else [time]:
            near, at = shown, {}
            label = "Relative risk" if "type" in view else "Fitted intensity"
            if when is not None:
                at["at/t"] = _time.instants(when, clock)
                assert clock is not None and job.period is not None
                near = shown & (np.abs(events["t"] - at["at/t"][0]) <= np.ptp(job.period) / 100)
                label = label.removeprefix("Fitted ").capitalize()
                label += f" at {clock.describe(at['at/t'][0])}"
            elif clock is not None and "type" not in view:
                label += " over the period"
            raster = from_reply(self._inspect("predict", at | view), "intensity")
            places = {axis: events[axis][near] for axis in ("x", "y")}
            panels.append(
                (
                    f"{title}: {label}" if title else label,
                    raster,
                    places,
                    window.rings() if window else [],
                )
            )
        return panels
