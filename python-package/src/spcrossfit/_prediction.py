"""Predictions from a fit, for each of its images and types."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from . import _bridge, _tables, _time
from ._crs import stated
from ._errors import InputError, listing, warn
from ._job import Job
from ._message import Floats, Message, prefixed
from ._values import level_name

# Runs the operation "predict" with some entries, and a user's own values at the places.
Predictor = Callable[[Message, Message], Message]


def views(job: Job, types: list[str], image: Any, type: Any) -> dict[str, Message]:
    """The entries that choose each of some images and types, by a title. None means all."""
    names = [] if job.study is None else job.study.names
    images = names if image is None else _names(image)
    if not set(images) <= set(names):
        raise InputError(f"image must be among the fit's images, which are: {listing(names)}.")
    types = types if type is None else _names(type)
    return {
        ": ".join([*own.values(), *(kind.values() if len(types) > 1 else [])]): own | kind
        for own in [{"image": name} for name in images] or [{}]
        for kind in [{"type": name} for name in types] or [{}]
    }


def _names(given: Any) -> list[str]:
    return [level_name(name) for name in ([given] if np.ndim(given) == 0 else given)]


def one_or_all(results: dict[str, Any]) -> Any:
    return next(iter(results.values())) if len(results) == 1 else results


def rates_at(
    predictor: Predictor, job: Job, at: Message, given: Message, types: list[str], image: Any
) -> Floats | pd.DataFrame:
    """``image`` is one for all the places, or one for each. Several types give a column each."""
    count = at["count"]
    has_images = job.study is not None and bool(job.study.names)
    if has_images and (image is None or np.size(image) not in (1, count)):
        raise InputError("Say which image each location is in: give image, or a column of it.")
    images = np.broadcast_to(np.array([""] if image is None else _names(image)), count)
    rates = np.full((count, max(1, len(types))), np.nan)
    for name in np.unique(images):
        rows = np.flatnonzero(images == name)
        some = {
            k: v[rows] if k in ("x", "y", "t") and len(v) == count else v for k, v in at.items()
        }
        own = {key: values.iloc[rows] for key, values in given.items()}
        entries = prefixed("at", {**some, "count": len(rows), "given": list(given)})
        for k, view in enumerate(views(job, types, None if image is None else name, None).values()):
            rates[rows, k] = predictor(entries | view, own)["intensity"]
    return pd.DataFrame(rates, columns=types) if len(types) > 1 else rates[:, 0]


def read_places(locations: Any, time: Any, job: Job) -> tuple[Message, Message, Any]:
    """The entries for some locations, their columns that are covariates, and their images."""
    name = job.events.time_name if time is None else time
    named = [name] if isinstance(name, str) else []
    used = job.names_read()
    key = [job.study.column] if job.study is not None and job.study.names else []
    places = _tables.locate(locations, "the locations", [*named, *used], key, needs="nothing")
    table, image = places.columns, None
    if key and key[0] in table:
        table, image = table.drop(columns=key), table[key[0]]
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
    at: Message = {"count": len(table)}
    if len(places.x) == len(table):
        at |= {"x": places.x, "y": places.y, "crs": stated(places.crs)}
    if time is not None:
        at["t"] = _time.instants(time, job.events.clock)
    return at, given, image
