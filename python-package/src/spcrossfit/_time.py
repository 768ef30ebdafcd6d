"""Times as the core wants them: plain numbers, or days since 1970."""

import datetime as dt
import re
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ._csv import MISSING
from ._errors import InputError
from ._message import Floats, Ints
from ._saving import record

_DAY = np.timedelta64(86_400_000_000, "us")
_EPOCH = np.datetime64("1970-01-01", "us")
_YEAR_FIRST = re.compile(r"\d{4}[-/.]\d{1,2}[-/.]\d{1,2}(?!\d)")
_YEAR_LAST = re.compile(r"(\d{1,2})[-/.](\d{1,2})[-/.](\d{4})(?!\d)")
_WITH_MONTH_NAME = re.compile(
    r"(?=.*[A-Za-z]{3})(?=.*(?<!\d)\d{4}(?!\d))(?=.*(?<![\d:])\d\d?(?![\d:]))"
)
_OFFSET = r"\d:\d\d(?::\d\d(?:\.\d+)?)? ?(?:Z|UTC|[-+]\d\d(?::?\d\d)?)$"
_USE_ISO = "Write dates as 2020-04-03, or convert them with pandas.to_datetime(..., format=...)."


@record
@dataclass(frozen=True)
class Clock:
    """How the events' times were given: ``kind`` is number, date or datetime.

    Other times that name no time zone are read in the events' zone, where they have one.
    """

    kind: str
    zone: str | None = None

    def instants(self, values: Any, what: str) -> Floats:
        """Times of events or predictions. A date stands for the middle of its day."""
        times = self._matching(values, what)
        return self._days(times, 0.5 if self._whole_days(values, times) else 0)

    def starts(self, values: Any, what: str) -> Floats:
        """Times at which something begins. A date stands for the start of its day."""
        return self._days(self._matching(values, what), 0)

    def period(self, ends: Any) -> Floats:
        """A period of dates includes its last day."""
        if isinstance(ends, str) or not hasattr(ends, "__len__") or len(ends) != 2:
            raise InputError(f"period must be a pair (start, end), but is {ends!r}.")
        start, end = ends
        last = self._matching(end, "period")
        whole = self._whole_days(end, last)
        return np.append(self.starts(start, "period"), self._days(last, 1 if whole else 0))

    def restore(self, days: Floats) -> Any:
        """The inverse of :meth:`instants`."""
        if self.kind == "number":
            return np.array(days)
        if self.kind == "date":
            days = np.floor(days)
        stamps = pd.to_datetime(np.round(days * 86_400_000), unit="ms")
        return stamps if self.zone is None else stamps.tz_localize("UTC").tz_convert(self.zone)

    def describe(self, day: float) -> str:
        if self.kind == "number":
            return f"{day:.10g}"
        pattern = "%Y-%m-%d" if self.kind == "date" else "%Y-%m-%d %H:%M"
        return str(self.restore(np.array([day]))[0].strftime(pattern))

    def _matching(self, values: Any, what: str) -> pd.Series:
        times = parse_times(values, what)
        if _is_number(times) != (self.kind == "number") and times.notna().any():
            events, other = ("numbers", "dates") if self.kind == "number" else ("dates", "numbers")
            raise InputError(
                f"The events' times are {events}, but those of {what} are {other}. Give both in "
                "the same way."
            )
        return times

    def _whole_days(self, values: Any, times: pd.Series) -> bool:
        """pandas has no type for dates, so among dated events a midnight counts as one."""
        if _is_number(times) or not _all_midnight(times):
            return False
        first = _series(values).dropna().head(1).tolist()
        return self.kind == "date" or any(
            ":" not in value if isinstance(value, str) else not isinstance(value, dt.datetime)
            for value in first
        )

    def _days(self, times: pd.Series, later: float) -> Floats:
        if _is_number(times):
            return np.array(times.to_numpy(dtype=np.float64, na_value=np.nan))
        if later:
            times = times + pd.Timedelta(days=later)
        if self.kind == "datetime" and self.zone is not None and times.dt.tz is None:
            summer = np.ones(len(times), bool)
            times = times.dt.tz_localize(self.zone, ambiguous=summer, nonexistent="shift_forward")
        if times.dt.tz is not None:
            times = times.dt.tz_localize(None) if self.kind == "date" else times.dt.tz_convert(None)
        days: Floats = (times.to_numpy(dtype="datetime64[us]") - _EPOCH) / _DAY
        return days


def read_clock(values: Any, what: str) -> tuple[Clock, Floats]:
    """The events' times, and the way in which they were given."""
    times = parse_times(values, what)
    if _is_number(times):
        clock = Clock("number")
    elif _all_midnight(times):
        clock = Clock("date")
    else:
        clock = Clock("datetime", None if times.dt.tz is None else str(times.dt.tz))
    return clock, clock.instants(times, what)


def parse_times(values: Any, what: str) -> pd.Series:
    """A series of numbers or of timestamps."""
    series = _series(values)
    if isinstance(series.dtype, pd.CategoricalDtype):
        series = series.astype(object)
    if isinstance(series.dtype, pd.PeriodDtype):
        return series.dt.start_time
    kind = pd.api.types.infer_dtype(series, skipna=True)
    if kind in ("integer", "floating", "mixed-integer-float", "decimal", "empty"):
        return pd.to_numeric(series)
    if kind in ("date", "datetime", "datetime64"):
        try:
            return pd.to_datetime(series.astype(object) if kind == "date" else series)
        except ValueError:  # several time zones
            return pd.to_datetime(series, utc=True)
    if kind == "string":
        return _parse_text(series, what)
    raise InputError(f"The times of {what} must be numbers, dates or date-times, but are {kind}.")


def _series(values: Any) -> pd.Series:
    if isinstance(values, pd.Series):
        return values.reset_index(drop=True)
    if hasattr(values, "to_pandas"):
        values = values.to_pandas()
    return pd.Series(values if pd.api.types.is_list_like(values) else [values]).reset_index(
        drop=True
    )


def _is_number(times: pd.Series) -> bool:
    return bool(pd.api.types.is_numeric_dtype(times))


def _all_midnight(times: pd.Series) -> bool:
    known = times.dropna()
    return bool((known.dt.normalize() == known).all())


def _parse_text(series: pd.Series, what: str) -> pd.Series:
    codes, unique = pd.factorize(series.str.strip())
    texts = [None if text.lower() in MISSING else text for text in unique]
    given = [text for text in texts if text is not None]

    def refuse(text: str, problem: str) -> InputError:
        row = int(np.argmax(codes == texts.index(text))) + 1
        where = f" in row {row}" if len(codes) > 1 else ""
        return InputError(f'The time "{text}"{where} of {what} {problem}. {_USE_ISO}')

    year_last = {text: match for text in given if (match := _YEAR_LAST.match(text))}
    for text in given:
        if not (text in year_last or _YEAR_FIRST.match(text) or _WITH_MONTH_NAME.match(text)):
            raise refuse(text, "is not a date with a day, a month and a four-digit year")
    day_first = next((text for text, m in year_last.items() if int(m[1]) > 12), None)
    month_first = next((text for text, m in year_last.items() if int(m[2]) > 12), None)
    unsettled = next((text for text, m in year_last.items() if int(m[1]) != int(m[2])), None)
    if day_first and month_first:
        raise refuse(day_first, f'has the day first, but "{month_first}" has the month first')
    if unsettled and not day_first and not month_first:
        raise refuse(unsettled, "is ambiguous: either the day or the month could come first")
    order = r"\3-\2-\1" if day_first else r"\3-\1-\2"
    iso = pd.Series(
        [_YEAR_LAST.sub(order, t, 1) if t and t in year_last else t for t in texts], dtype=object
    )

    zoned = iso.dropna().str.contains(_OFFSET)
    if zoned.any() and not zoned.all():
        raise refuse(str(texts[zoned.idxmin()]), "has no time zone, but others have one")
    stamps = _timestamps(iso, utc=bool(zoned.any()))
    failed = stamps.isna() & iso.notna()
    if failed.any():
        raise refuse(str(texts[failed.idxmax()]), "is not a valid date")
    return stamps.reindex(codes).reset_index(drop=True)


def _timestamps(texts: pd.Series, utc: bool) -> pd.Series:
    stamps = pd.to_datetime(texts, format="ISO8601", errors="coerce", utc=utc)
    if (stamps.isna() & texts.notna()).any():
        # The lenient parser would take 2020-13-01 for 13 January, so it never sees such a text.
        swapped = texts.str.match(r"\d{4}[-/.](1[3-9]|[2-9]\d)", na=False)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            stamps = pd.to_datetime(texts.mask(swapped), format="mixed", errors="coerce", utc=utc)
    return stamps


def time_slices(times: Any, count: int, clock: Clock, what: str) -> tuple[Floats, Ints]:
    """The edges of ``count`` slices and the order that sorts the slices.

    ``times`` are their starts, and perhaps the end of the last. Otherwise the last slice is as long
    as the one before it, in months if all start on the first of a month.
    """
    given = parse_times(times, what)
    if count == 0 or len(given) not in (count, count + 1):
        raise InputError(f"There are {len(given)} times but {count} time slices in {what}.")
    if given.isna().any():
        raise InputError(f"The time in row {given.isna().idxmax() + 1} of {what} is missing.")
    if given.duplicated().any():
        raise InputError(f"The time {given[given.duplicated()].iloc[0]} is repeated in {what}.")
    starts = given.iloc[:count].sort_values()
    last = starts.iloc[-1]
    if len(given) > count or count == 1:
        end = given.iloc[-1]
    elif not _is_number(starts) and _all_midnight(starts) and (starts.dt.day == 1).all():
        before = starts.iloc[-2]
        end = last + pd.DateOffset(
            months=12 * (last.year - before.year) + last.month - before.month
        )
    else:
        end = last + (last - starts.iloc[-2])
    if end <= last:
        raise InputError(f"Add the time at which the last slice of {what} ends, after all starts.")
    return np.append(clock.starts(starts, what), clock.starts(end, what)), starts.index.to_numpy()
