"""Everything that a fit was asked for, as plain data that can be sent to Java again."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from . import _bridge, _design, _formula, _options, _time
from ._crs import project, stated
from ._errors import InputError, warn
from ._events import Events
from ._expressions import Evaluator, Memory, Sites
from ._formula import Formula
from ._geometries import Distance
from ._layers import Covariate, Function, Layer, Remarks, read_covariate
from ._learners import Regressors
from ._message import Floats, Message, prefixed
from ._saving import Held, record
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

    def call(
        self,
        operation: str,
        extra: Message,
        regressors: Regressors,
        progress: bool | None = None,
        given: Mapping[str, Any] | None = None,
    ) -> Message:
        """``given`` has a user's own values of some covariates, for each place of a prediction."""
        unseen: dict[str, list[str]] = {}
        answerers: _bridge.Answerers = {
            "design": partial(self._design, unseen, given or {}),
            "project": project,
            "pcf": lambda question: _options.answer_pcf(self.options["pcf"], question),
            "learn": regressors.learn,
            "apply": regressors.apply,
        }
        reply = _bridge.call(operation, self._request() | extra, answerers, progress)
        for label, levels in unseen.items():
            warn(_bridge.explain("unseen_levels", label, *levels))
        return reply

    def regressors(self, stored: Held | None = None) -> Regressors:
        template = self.options.get("learner")
        seed = self.options["seed"]
        return Regressors(template if isinstance(template, Held) else None, seed, stored)

    def with_covariates(self, sources: Mapping[str, Held]) -> "Job":
        """The same fitted design on other values of its covariates."""
        if unused := [name for name in sources if name not in self.covariates]:
            text = _bridge.explain("not_used", "covariates", *unused)
            if not any(name in self.covariates or name in self.spare for name in sources):
                raise InputError(text)
            warn(text)
        remarks = Remarks([], [])
        covariates = _read(list(self.covariates), {**self.covariates, **sources}, self, remarks)
        for message in remarks.warnings:
            warn(message)
        return replace(self, covariates=covariates)

    def names_read(self) -> list[str]:
        """The covariates and coordinates that the model reads."""
        return list(dict.fromkeys(name for term in self._terms() for name in term))

    def _layers(self) -> dict[str, Layer]:
        return {name: c for name, c in self.covariates.items() if isinstance(c, Layer)}

    def _terms(self) -> list[list[str]]:
        """The variables of each term, smooth and offset."""
        tests = self.test_function.variables_by_term() if self.test_function else []
        return [*self.formula.variables_by_term(), *tests, self.variables]

    def _request(self) -> Message:
        layers, terms = self._layers(), self._terms()
        request = self.events.message() | _options.to_message(self.options)
        request |= {"formula": self.formula.text, "notes": self.notes, "warnings": self.warnings}
        request |= {f"reads/{i}/names": names for i, names in enumerate(terms)}
        request["crs"] = stated(self.crs)
        distances = {n: c for n, c in self.covariates.items() if isinstance(c, Distance)}
        for i, (name, distance) in enumerate(distances.items()):
            entries = {"name": name, "crs": stated(distance.crs), **distance.features}
            request |= prefixed(f"distances/{i}", entries)
        for i, name in enumerate(n for n in self.names_read() if n not in layers | distances):
            function = self.covariates.get(name)
            arguments = function.axes if isinstance(function, Function) else [name]
            request |= prefixed(f"functions/{i}", {"name": name, "arguments": arguments})
        for i, (name, layer) in enumerate(layers.items()):
            request |= prefixed(
                f"layers/{i}", {"name": name, **layer.message(list(layers.values())[:i])}
            )
        if self.window is not None:
            request |= self.window.entries()
        if self.period is not None:
            request["period"] = self.period
        if self.events.clock is not None:
            request |= self.events.clock.message()
        if self.test_function is not None:
            request["options/test_function"] = 1
        return request

    def _design(
        self, unseen: dict[str, list[str]], given: Mapping[str, Any], question: Message
    ) -> Message:
        sites = Sites(question, list(self._layers()), self.covariates, given, self.memory.types)
        evaluator = Evaluator(self.formula, sites, self.memory)
        answer = _design.targets(evaluator, self.memory) | _design.smooths(evaluator)
        unseen |= evaluator.unseen
        if "sample" in question:
            answer |= _design.samples(list(self._layers()), sites)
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
    spare = {name: source for name, source in sources.items() if name not in used}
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
    box = None if job.window is None else job.window.box
    return {
        name: source
        if isinstance(source := sources[name], Covariate)
        else read_covariate(name, source.get(), box, job.events.clock, remarks)
        for name in names
    }
