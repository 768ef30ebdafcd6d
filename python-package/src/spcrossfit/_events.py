"""The events: coordinates, times, replicates, groups and fold labels."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from . import _tables, _time
from ._crs import stated
from ._errors import InputError
from ._message import Ints, Message
from ._saving import record
from ._time import Clock
from ._values import as_factor, as_floats


@record
@dataclass(frozen=True)
class Events:
    """``columns`` holds an array with an entry for each event under each of x and y, and where they
    apply t, count, replicate, group, fold, type and source. ``marks`` names the columns that are
    not in use.
    """

    columns: Message
    replicates: int
    groups: list[str] | None
    clock: Clock | None
    time_name: str | None
    crs: list[str] | str | None
    marks: list[str]
    notes: list[str]
    warnings: list[str]
    count_name: str | None = None

    def select(self, rows: Any) -> "Events":
        return replace(self, columns={name: v[rows] for name, v in self.columns.items()})

    def of_group(self, group: int) -> "Events":
        events = self.select(self.columns["group"] == group)
        del events.columns["group"]
        return replace(events, groups=None)

    def with_folds(self, labels: Any) -> "Events":
        """The same events with these fold labels, or with none."""
        columns = {name: values for name, values in self.columns.items() if name != "fold"}
        if labels is not None:
            columns["fold"] = _fold_codes(_per_event(labels, len(columns["x"]), "folds"))
        return replace(self, columns=columns)

    def message(self) -> Message:
        message: Message = {
            "options/fold_labels" if name == "fold" else f"events/{name}": values
            for name, values in self.columns.items()
        }
        message["events/crs"] = stated(self.crs)
        if "replicate" in self.columns:
            message["replicates"] = self.replicates
        if self.groups is not None:
            message["groups"] = self.groups
        return message


def read_events(
    points: Any, time: Any, by: Any, folds: Any, count: Any, labels: Sequence[Any] | None = None
) -> tuple[Events, "Marks"]:
    """Each argument from ``time`` to ``count`` is None, a column's name, or a value for each event.

    ``labels`` name the columns of types, images and units. With them, any column may be wanted.
    """
    wanted = [name for name in (time, folds, count) if isinstance(name, str)]
    as_text = [name for name in (by, *(labels or [])) if isinstance(name, str)]
    replicated = _is_replicated(points)
    patterns = [
        _tables.locate(source, "the points", wanted if labels is None else None, as_text)
        for source in (points if replicated else [points])
    ]
    columns: Message = {
        "x": np.concatenate([pattern.x for pattern in patterns]),
        "y": np.concatenate([pattern.y for pattern in patterns]),
    }
    if replicated:
        sizes = [len(pattern.x) for pattern in patterns]
        columns["replicate"] = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
    marks = Marks(patterns)
    clock = groups = None
    notes, warnings = [], [warning for pattern in patterns for warning in pattern.warnings]
    if time is not None:
        reply = _time.call("event_times", marks.parts(time, "time"), None, "the events")
        clock = Clock(reply["clock/kind"][0], reply["clock/zone"][0] or None)
        columns["t"], notes = np.array(reply["t"]), reply["notes"]
        warnings += reply["warnings"]
    if by is not None:
        codes, groups = as_factor(marks.take(by, "by"))
        columns["group"] = np.nan_to_num(codes, nan=-1).astype(np.int32)
    if count is not None:
        columns["count"] = as_floats(marks.take(count, "count"), "count")
    if folds is not None:
        columns["fold"] = _fold_codes(marks.take(folds, "folds"))
    events = Events(
        columns=columns,
        replicates=len(patterns),
        groups=groups,
        clock=clock,
        time_name=time if isinstance(time, str) else None,
        crs=stated(*(pattern.crs for pattern in patterns)),
        marks=marks.unused,
        notes=notes,
        warnings=warnings,
        count_name=count if isinstance(count, str) else None,
    )
    return events, marks


def split_folds(options: dict[str, Any]) -> Any:
    """Takes ``folds`` out of the options, unless it is their number."""
    folds = options.get("folds", 0)
    return options.pop("folds") if isinstance(folds, str) or np.ndim(folds) > 0 else None


class Marks:
    """The patterns' other columns, and which of them have been used."""

    def __init__(self, patterns: list[_tables.Located]) -> None:
        self.crs = [pattern.crs for pattern in patterns]
        self._tables = [p.columns for p in patterns if len(p.x)] or [patterns[0].columns]
        self.unused = [str(name) for name in self._tables[0].columns if str(name)]

    def parts(self, given: Any, argument: str) -> list[pd.Series]:
        """The named column of each pattern, or the values as given."""
        if not isinstance(given, str):
            return [_per_event(given, sum(len(table) for table in self._tables), argument)]
        names = [_tables.find_column(t.columns, given, argument=argument) for t in self._tables]
        self.unused = [mark for mark in self.unused if mark != str(names[0])]
        return [_tables.column(*pair) for pair in zip(self._tables, names, strict=True)]

    def peek(self, name: str) -> pd.Series:
        """A column, which does not count as used."""
        unused = self.unused
        values, self.unused = self.take(name, "a covariate"), unused
        return values

    def read_by(self, text: str) -> list[str]:
        """The unused columns whose names occur in some text, which now count as used."""
        names = [n for n in self.unused if re.search(rf"(?<!\w){re.escape(n)}(?![\w(])", text)]
        self.unused = [name for name in self.unused if name not in names]
        return names

    def take(self, given: Any, argument: str) -> pd.Series:
        return pd.concat(self.parts(given, argument), ignore_index=True)


def _is_replicated(points: Any) -> bool:
    def is_pattern(item: Any) -> bool:
        if _tables.is_path(item) or _tables.is_table(item) or isinstance(item, dict):
            return True
        return hasattr(item, "geometry") or getattr(item, "ndim", None) == 2

    return isinstance(points, list | tuple) and len(points) > 0 and is_pattern(points[0])


def _per_event(values: Any, count: int, argument: str) -> pd.Series:
    series = pd.Series(values.to_pandas() if hasattr(values, "to_pandas") else values)
    if len(series) != count:
        raise InputError(
            f"{argument} must name a column of the points, or have a value for each of the {count} "
            f"events, but has {len(series)}."
        )
    return series


def _fold_codes(labels: pd.Series) -> Ints:
    if labels.isna().any():
        raise InputError(f"{labels.isna().sum()} of the fold labels are missing.")
    return np.asarray(pd.Categorical(labels).codes, dtype=np.int32)
