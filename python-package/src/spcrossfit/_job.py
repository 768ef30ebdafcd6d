"""Everything that a fit was asked for, as plain data that can be sent to Java again."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from . import _bridge, _design, _formula, _options, _time
from ._crs import project, stated
from ._errors import InputError, warn
from ._events import Events
from ._expressions import Evaluator, Memory, PatternSites, Sites, TableSites
from ._formula import Formula
from ._geometries import Distance
from ._layers import Covariate, Function, Layer, Remarks, read_covariate
from ._learners import Regressors
from ._message import Floats, Message, prefixed, split_numbered, under
from ._saving import Held, record
from ._study import Study
from ._study_covariates import ByImage, Constant, Mark
from ._window import Window


@record
@dataclass(frozen=True)
class Job:
    """``covariates`` are those in use. ``spare`` are the others, kept for ``update``.
    ``variables`` are the names that an intensity expression reads. ``crs`` is the system of data
    that state none.
    """

    formula: Formula
    test_function: Formula | None
    variables: list[str]
    events: Events
    window: Window | None
    period: Floats | None
    period_given: bool
    covariates: dict[str, Covariate]
    spare: dict[str, Covariate | Held]
    options: dict[str, Any]
    crs: str | None
    notes: list[str]
    warnings: list[str]
    memory: Memory
    test_memory: Memory
    study: Study | None = None
    # The names of covariates that a scenario reads beside the formula's.
    further: tuple[str, ...] = ()

    def call(
        self,
        operation: str,
        extra: Message,
        regressors: Regressors,
        progress: bool | None = None,
        given: Mapping[str, Any] | None = None,
        scenario: "Job | None" = None,
        more: _bridge.Answerers | None = None,
    ) -> Message:
        """``given`` has a user's own values of some covariates, for each place of a prediction.

        If ``extra`` names an ``image``, only that one is sent. ``scenario`` is this job with
        further covariates, and ``more`` answers the questions of a single operation.
        """
        unseen: dict[str, list[str]] = {}
        if scenario is not None:
            extra = extra | prefixed("scenario", scenario._request(None))

        def about(question: Message) -> Job:
            return scenario if scenario is not None and "scenario" in question else self

        answerers: _bridge.Answerers = {
            "design": lambda question: about(question)._design(unseen, given or {}, question),
            "covariates": lambda question: about(question)._covariates(question),
            "pixels": lambda question: about(question)._pixels(question),
            **(more or {}),
            "project": project,
            "pcf": lambda question: _options.answer_pcf(self.options["pcf"], question),
            "learn": regressors.learn,
            "apply": regressors.apply,
        }
        reply = _bridge.call(
            operation, self._request(extra.get("image")) | extra, answerers, progress
        )
        for label, levels in unseen.items():
            warn(_bridge.explain("unseen_levels", label, *levels))
        return reply

    def regressors(self, stored: Held | None = None) -> Regressors:
        template = self.options.get("learner")
        seed = self.options["seed"]
        return Regressors(template if isinstance(template, Held) else None, seed, stored)

    def with_covariates(self, sources: Mapping[str, Any]) -> "Job":
        """The same fitted design on other values of its covariates."""
        if unused := [name for name in sources if name not in self.covariates]:
            text = _bridge.explain("not_used", "covariates", *unused)
            if not any(name in self.covariates or name in self.spare for name in sources):
                raise InputError(text)
            warn(text)
        remarks = Remarks([], [])
        sources = {name: self._replacement(name, source) for name, source in sources.items()}
        covariates = _read(list(self.covariates), {**self.covariates, **sources}, self, remarks)
        for message in remarks.warnings:
            warn(message)
        return replace(self, covariates=covariates)

    def with_further(self, sources: Mapping[str, Any]) -> "Job":
        """With more covariates, which the formula does not use."""
        remarks = Remarks([], [])
        further = _read(list(sources), sources, self, remarks)
        for message in remarks.warnings:
            warn(message)
        return replace(self, covariates=self.covariates | further, further=tuple(further))

    def _replacement(self, name: str, source: Any) -> Any:
        """One value may stand in for a column of the images or of the events."""
        value = source.get() if isinstance(source, Held) else None
        if isinstance(self.covariates.get(name), Mark | ByImage):
            value = value.name if isinstance(value, Path) and not value.exists() else value
            return Constant.each([value], name)[0] if np.isscalar(value) else source
        return source

    def names_read(self) -> list[str]:
        """The covariates and coordinates that the model reads."""
        return list(dict.fromkeys(name for term in self._terms() for name in term))

    def _in_image(self, number: int) -> dict[str, Covariate]:
        return {
            name: one.each[number] if isinstance(one, ByImage) else one
            for name, one in self.covariates.items()
        }

    def _terms(self) -> list[list[str]]:
        """The variables of each term, smooth and offset."""
        tests = self.test_function.variables_by_term() if self.test_function else []
        further = [[name] for name in self.further]
        return [*self.formula.variables_by_term(), *tests, self.variables, *further]

    def _request(self, only: str | None) -> Message:
        terms = self._terms()
        request = self.events.message() | _options.to_message(self.options)
        request |= {"formula": self.formula.text, "notes": self.notes, "warnings": self.warnings}
        request |= {f"reads/{i}/names": names for i, names in enumerate(terms)}
        request["crs"] = stated(self.crs)
        if self.study is None or not self.study.names:
            request |= self._places(self.covariates, self.window)
        if self.study is not None:
            request |= self._study_entries(self.study, only)
        if self.period is not None:
            request["period"] = self.period
        if self.events.clock is not None:
            request |= self.events.clock.message()
        if self.test_function is not None:
            request["options/test_function"] = 1
        return request

    def _places(self, covariates: Mapping[str, Covariate], window: Window | None) -> Message:
        """Where the events were sought, and where each covariate is known."""
        request = {} if window is None else window.entries()
        distances = {n: c for n, c in covariates.items() if isinstance(c, Distance)}
        for i, (name, distance) in enumerate(distances.items()):
            entries = {"name": name, "crs": stated(distance.crs), **distance.features}
            request |= prefixed(f"distances/{i}", entries)
        computed = {name: covariates.get(name) for name in self.names_read()}
        arguments = {
            name: [name] if function is None else function.axes
            for name, function in computed.items()
            if function is None or isinstance(function, Function)
        }
        for i, name in enumerate(arguments):
            request |= prefixed(f"functions/{i}", {"name": name, "arguments": arguments[name]})
        layers = {name: c for name, c in covariates.items() if isinstance(c, Layer)}
        for i, (name, layer) in enumerate(layers.items()):
            entries = {"name": name, **layer.message(list(layers.values())[:i])}
            request |= prefixed(f"layers/{i}", entries)
        return request

    def _study_entries(self, study: Study, only: str | None) -> Message:
        request = dict(study.entries)
        marks = {name: c for name, c in self.covariates.items() if isinstance(c, Mark)}
        for i, (name, mark) in enumerate(marks.items()):
            request |= prefixed(f"marks/{i}", mark.message(name))
        for k, name in enumerate(study.names):
            if only in (None, name):
                entries = self._places(self._in_image(k), study.windows[k] or self.window)
                request |= prefixed(f"images/{k}", {**entries, "events/crs": stated(study.crs[k])})
        return request

    def _sites(self, given: Mapping[str, Any], question: Message) -> list[PatternSites]:
        return [
            PatternSites(own, self._in_image(number), given)
            for own, number in zip(
                split_numbered(question, "images") or [question],
                question.get("numbers", [0]),
                strict=True,
            )
        ]

    def _pixels(self, question: Message) -> Message:
        layer = self._in_image(question["number"][0])[question["name"][0]]
        assert isinstance(layer, Layer) and layer.unread is not None
        return {"values": layer.unread.read(question["column"], question["row"])}

    def _covariates(self, question: Message) -> Message:
        return _design.covariates(self.names_read(), Sites(self._sites({}, question), {}))

    def _design(
        self, unseen: dict[str, list[str]], given: Mapping[str, Any], question: Message
    ) -> Message:
        table = under(question, "table")
        parts = [] if table else self._sites(given, question)
        sites = Sites(parts or [TableSites(table)], self.memory.types)
        evaluator = Evaluator(self.formula, sites, self.memory)
        answer = _design.targets(evaluator, self.memory) | _design.smooths(evaluator)
        unseen |= evaluator.unseen
        if "sample" in question:
            answer |= _design.samples(parts[0].layers, sites)
        if "intensity" in self.options:
            answer |= _design.variables(self.variables, sites)
        if self.test_function is not None:
            columns, _ = _design.model_matrix(
                Evaluator(self.test_function, sites, self.test_memory)
            )
            answer |= prefixed("test", columns)
        return answer


def make_job(
    formula: str,
    test_function: str | None,
    events: Events,
    window: Window | None,
    period: Message | None,
    sources: Mapping[str, Covariate | Held],
    options: Mapping[str, Any],
    crs: str | None,
    study: Study | None,
) -> Job:
    """``period`` is the core's reply on it, or None if it was not given."""
    known = list(dict.fromkeys([*sources, "x", "y", *["t", "hour"] * (events.clock is not None)]))
    options = _options.normalise(options)
    parsed = _formula.parse(formula, known, events.marks)
    variables = _expression_variables(options, known)
    # A bare term that the expression names is one of its variables, and no log-linear term.
    terms = [t for t in parsed.terms if len(t) > 1 or parsed.label(t[0]) not in variables]
    job = Job(
        formula=replace(parsed, terms=terms),
        test_function=_parse_test_function(test_function, known),
        variables=variables,
        events=events,
        window=window,
        period=None,
        period_given=period is not None,
        covariates={},
        spare={},
        options=options,
        crs=crs,
        notes=list(events.notes),
        warnings=list(events.warnings),
        memory=Memory(),
        test_memory=Memory(),
        study=study,
    )
    used = [name for name in sources if name in job.names_read()]
    remarks = Remarks(job.notes, job.warnings)
    covariates = _read(used, sources, job, remarks)
    if events.marks:
        job.notes.append(_bridge.explain("unused_columns", *events.marks))
    if events.clock is not None:
        period = period or _time.call("period", [], events.clock, "period", t=events.columns["t"])
        remarks.add(period)
        job = replace(job, period=period["period"])
    # The events' other columns may be private, so a fit does not keep them.
    spare: dict[str, Covariate | Held] = {
        name: one for name, one in sources.items() if name not in used and not isinstance(one, Mark)
    }
    return replace(job, covariates=covariates, spare=spare)


def read_period(period: Any, events: Events) -> Message | None:
    if period is None:
        return None
    return _time.call("period", _time.period_parts(period), events.clock, "period")


def _parse_test_function(text: str | None, known: list[str]) -> Formula | None:
    if text is None:
        return None
    formula = _formula.parse(text, known)
    if formula.smooths or formula.offsets:
        raise InputError("test_function takes ordinary terms only, with no s() or offset().")
    return formula


def _expression_variables(options: Mapping[str, Any], known: list[str]) -> list[str]:
    """The covariates that ``intensity`` names. The core reports any name that is left over."""
    if "intensity" not in options:
        return []
    names = _bridge.call("names", {"expression": options["intensity"]})["names"]
    return [name for name in names if name in known and name not in options.get("start", {})]


def _read(
    names: list[str], sources: Mapping[str, Covariate | Held], job: Job, remarks: Remarks
) -> dict[str, Covariate]:
    def read(name: str, source: Covariate | Held, window: Window | None) -> Covariate:
        if isinstance(source, Held):
            box = None if window is None else window.box
            return read_covariate(name, source.get(), box, job.events.clock, remarks)
        if not isinstance(source, ByImage) or job.study is None:
            return source
        images = list(zip(job.study.names, source.each, job.study.windows, strict=True))
        if lacking := [image for image, own, _ in images if own is None]:
            raise InputError(_bridge.explain("not_in_image", name, *lacking))
        each = []
        for image, own, own_window in images:
            try:
                each.append(read(name, own, own_window or window))
            except InputError as error:
                raise InputError(f"In the image {image}: {error}") from None
        return ByImage(each)

    return {name: read(name, sources[name], job.window) for name in names}
