"""One model fitted to each group of events."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from . import _saving
from ._errors import InputError, SpcrossfitError, listing, warn
from ._fit import Fit, fitted_learner
from ._job import Job
from ._message import Message, split_numbered, under
from ._saving import Held
from ._values import level_name

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLUMNS = (
    *("group", "term", "events", "estimate", "se", "df", "lower", "upper"),
    *("p", "p_holm", "p_fdr", "clusters", "error"),
)


def run_groups(job: Job, progress: bool | None) -> GroupFits:
    regressors = job.regressors()
    reply = job.call("fit_groups", {}, regressors, progress)
    replies = split_numbered(reply, "fits")
    learners = [fitted_learner(one, regressors) for one in replies]
    fits = GroupFits(job, under(reply, "table"), replies, learners, reply["warnings"])
    for message in fits.warnings:
        warn(message)
    return fits


class GroupFits(Mapping[str, Fit]):
    """The fits that ``by`` asked for: one table, and each group's ``Fit`` under its name.

    A group that failed has its reason in the table and in ``errors``, and is not among the keys.
    """

    def __init__(
        self,
        job: Job,
        table: Message,
        replies: list[Message],
        learners: list[Held | None],
        warnings: list[str],
    ) -> None:
        self._warnings = warnings
        self._job = job
        self._table = table
        self._replies = replies
        self._learners = learners

    def __getstate__(self) -> dict[str, Any]:
        return _saving.pack(**self.__dict__)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(_saving.unpack(state))

    def __getitem__(self, group: str) -> Fit:
        name = level_name(group)
        if name not in self._names():
            raise KeyError(f"There is no group {name}. The groups are: {listing(self._names())}.")
        position = self._names().index(name)
        reply = self._replies[position]
        if "error" in reply:
            raise SpcrossfitError(f"The group {name} could not be fitted. {reply['error'][0]}")
        job = replace(self._job, events=self._job.events.of_group(position))
        return Fit(job, reply, self._learners[position])

    def __contains__(self, group: object) -> bool:
        return level_name(group) in list(self)

    def __iter__(self) -> Iterator[str]:
        failed = self.errors
        return (name for name in self._names() if name not in failed)

    def __len__(self) -> int:
        return len(self._names()) - len(self.errors)

    def __repr__(self) -> str:
        return f"{self._title()}\n{self.table!r}"

    def _repr_html_(self) -> str:
        return str(self.table.to_html(border=0, max_rows=60, index=False))

    @property
    def table(self) -> pd.DataFrame:
        """A row for each group and coefficient, with its 95% interval.

        ``p_holm`` and ``p_fdr`` are adjusted over the groups, by Holm's method and by Benjamini
        and Hochberg's.
        """
        table = pd.DataFrame({name: self._table[name] for name in _COLUMNS})
        return table.replace({"clusters": {"": None}, "error": {"": None}})

    @property
    def errors(self) -> dict[str, str]:
        """Why each group that failed did so."""
        pairs = zip(self._names(), self._replies, strict=True)
        return {name: reply["error"][0] for name, reply in pairs if "error" in reply}

    @property
    def warnings(self) -> list[str]:
        """The warnings of all groups, each given once with the groups that it concerns."""
        return list(self._warnings)

    def tidy(self) -> pd.DataFrame:
        """The same as ``table``."""
        return self.table

    def plot(self, term: str | None = None) -> Figure:
        """Draws a forest plot of one coefficient, or by default of each but the intercept."""
        from ._plots import plot_forest

        table = self.table.dropna(subset="estimate")
        terms = list(dict.fromkeys(table["term"]))
        if not terms or (term is not None and term not in terms):
            raise InputError(f"Cannot plot {term or 'anything'}. The terms are: {listing(terms)}.")
        slopes = [name for name in terms if name != "(Intercept)"] or terms
        return plot_forest(table, slopes if term is None else [term])

    def _names(self) -> list[str]:
        return self._job.events.groups or []

    def _title(self) -> str:
        return f"{self._job.formula.text}, fitted to {len(self)} of {len(self._names())} groups"
