"""Python's times, as the core takes them. It alone decides what they mean."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from . import _bridge
from ._errors import warn
from ._message import Floats, Message, prefixed
from ._saving import record

_NUMBERS = ("integer", "floating", "mixed-integer-float", "decimal", "empty")


@record
@dataclass(frozen=True)
class Clock:
    """How the events' times were given: ``kind`` is number, date or datetime."""

    kind: str
    zone: str | None = None

    def message(self) -> Message:
        return {"clock/kind": self.kind, "clock/zone": self.zone or ""}

    def restore(self, t: Floats) -> Any:
        """The core's t, in the form of the events' times."""
        if self.kind == "number":
            return np.array(t)
        days = np.floor(t) if self.kind == "date" else t
        stamps = pd.to_datetime(np.round(days * 86_400_000), unit="ms")
        zoned = self.kind == "datetime" and self.zone is not None
        return stamps.tz_localize("UTC").tz_convert(self.zone) if zoned else stamps

    def describe(self, t: float) -> str:
        if self.kind == "number":
            return f"{t:.10g}"
        pattern = "%Y-%m-%d" if self.kind == "date" else "%Y-%m-%d %H:%M"
        return str(self.restore(np.array([t]))[0].strftime(pattern))


def call(
    operation: str, parts: Sequence[Any], clock: Clock | None, what: str, **more: Any
) -> Message:
    """Runs one of the core's operations on times, which may come in parts of different types."""
    request = {"what": what, **more, **(clock.message() if clock else {})}
    for k, part in enumerate(parts):
        request |= prefixed(f"times/{k}", _entries(part))
    return _bridge.call(operation, request)


def instants(values: Any, clock: Clock | None) -> Floats:
    """The t at which to predict."""
    reply = call("instants", [values], clock, "the prediction")
    for message in reply["warnings"]:
        warn(message)
    t: Floats = reply["t"]
    return t


def period_parts(ends: Any) -> list[Any]:
    """Two texts stay together, since one may show whether the other has its day or month first."""
    is_pair = pd.api.types.is_list_like(ends) and len(ends) == 2
    return list(ends) if is_pair and not all(isinstance(end, str) for end in ends) else [ends]


def _entries(values: Any) -> Message:
    series = _series(values)
    if isinstance(series.dtype, pd.CategoricalDtype):
        if pd.api.types.infer_dtype(series.cat.categories) == "string":
            return _text(series.cat.codes, series.cat.categories)
        series = series.astype(object)
    if isinstance(series.dtype, pd.PeriodDtype):
        series = series.dt.start_time
    kind = pd.api.types.infer_dtype(series, skipna=True)
    if kind in _NUMBERS:
        numbers = pd.to_numeric(series).to_numpy(dtype=np.float64, na_value=np.nan)
        return {"kind": "number", "values": numbers}
    if kind == "string":
        return _text(*pd.factorize(series))
    if kind == "date" or getattr(values, "dtype", None) == np.dtype("datetime64[D]"):
        return {"kind": "date", "values": _seconds(pd.to_datetime(series.astype(object))) / 86_400}
    if kind not in ("datetime", "datetime64"):
        return {"kind": kind}
    try:
        stamps = pd.to_datetime(series)
    except ValueError:  # several time zones, which text can hold
        return _entries(series.map(lambda time: time.isoformat(), na_action="ignore"))
    if stamps.dt.tz is None:
        return {"kind": "local", "values": _seconds(stamps)}
    seconds = _seconds(stamps.dt.tz_convert(None))
    offsets = np.round(_seconds(stamps.dt.tz_localize(None)) - seconds)
    return {"kind": "zoned", "values": seconds, "offsets": offsets, "zone": str(stamps.dt.tz)}


def _text(codes: Any, levels: Any) -> Message:
    return {"kind": "text", "codes": np.asarray(codes, np.int32), "levels": list(levels)}


def _seconds(stamps: pd.Series) -> Floats:
    since = stamps.to_numpy(dtype="datetime64[us]") - np.datetime64(0, "us")
    seconds: Floats = since / np.timedelta64(1, "s")
    return seconds


def _series(values: Any) -> pd.Series:
    if not isinstance(values, pd.Series) and hasattr(values, "to_pandas"):
        values = values.to_pandas()
    return pd.Series(values if pd.api.types.is_list_like(values) else [values])
