"""Divides the events into images, and into types that are compared with controls."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from . import _bridge, _tables
from ._errors import InputError
from ._events import Events, Marks
from ._layers import collect
from ._message import Ints, Message, prefixed
from ._saving import record
from ._study_covariates import ByImage, Constant, Mark
from ._values import as_factor, level_name
from ._window import Window, read_window

ImageTable = dict[str, list[Any]]


@record
@dataclass(frozen=True)
class Study:
    """``entries`` are its part of a request. ``column`` is what locations call the image.

    ``names``, ``windows`` and ``crs`` have an element for each image.
    """

    entries: Message
    column: str
    names: list[str]
    windows: list[Window | None]
    crs: list[str | None]


def split_images(
    formula: Any, points: Any, covariates: Any, image: Any, unit: Any
) -> tuple[Any, Any, ImageTable | None]:
    """The events, the shared covariates, and the table of images if either argument holds one."""
    left = re.match(r"\s*`?([^~`]+?)`?\s*~", formula) if isinstance(formula, str) else None
    for name in [*([left[1]] if left else []), "points", "events"]:
        table = _image_table(points, name)
        if table and (not np.isscalar(table[name][0]) or _is_file(table[name][0])):
            return table.pop(name), covariates, table
    key = image if isinstance(image, str) else "image" if unit is not None else None
    table = None if key is None else _image_table(covariates, key)
    return points, covariates if table is None else None, table


def _image_table(source: Any, column: str) -> ImageTable | None:
    if isinstance(source, pd.DataFrame) and column in source and len(source):
        table = {str(name): list(values) for name, values in source.items()}
        table |= {
            str(name): values.array
            for name, values in source.items()
            if isinstance(values.dtype, pd.CategoricalDtype)
        }
        if hasattr(source, "geom_type"):
            del table[source.geometry.name]
            table["window"] = [source.geometry.iloc[[k]] for k in range(len(source))]
        if not isinstance(source.index, pd.RangeIndex):
            table.setdefault("image", list(source.index))
        return table
    rows = source if isinstance(source, list | tuple) else []
    if rows and all(isinstance(row, Mapping) and column in row for row in rows):
        names = dict.fromkeys(name for row in rows for name in row)
        return {str(name): [row.get(name) for row in rows] for name in names}
    return None


def _is_file(value: Any) -> bool:
    return _tables.is_path(value) and os.path.isfile(os.path.expanduser(value))  # noqa: PTH111, PTH113 (any text is safe)


def read_study(
    events: Events, marks: Marks, table: ImageTable | None, arguments: Mapping[str, Any]
) -> tuple[Events, Study | None, dict[str, Any]]:
    """With what the formula can read of the images and the events, by name.

    ``arguments`` has controls, type, image and unit.
    """
    controls, unit = arguments["controls"], arguments["unit"]
    columns, warnings = dict(events.columns), list(events.warnings)
    entries: Message = {}
    sources: dict[str, Any] = {}
    study = Study(entries, "image", [], [], [])
    if table is not None or unit is not None or arguments["image"] is not None:
        table = dict(table or {})
        study, columns["replicate"] = _divide(marks, table, columns, arguments)
        entries = study.entries
        sources = {name: ByImage(_each(name, values)) for name, values in table.items()}
        names = pd.Categorical(study.names, list(dict.fromkeys(study.names)))
        sources |= dict.fromkeys([study.column, "image"], ByImage(Constant.each(names, "image")))
        entries |= _units(unit, {**table, study.column: study.names}, marks)
    if controls is not None:
        codes, entries["types"] = as_factor(marks.take(_type(arguments["type"], marks), "type"))
        columns["type"] = np.nan_to_num(codes, nan=-1).astype(np.int32)
        entries["controls"] = level_name(controls)
    elif arguments["type"] is not None:
        warnings.append(_bridge.explain("needs_controls"))
    if not entries:
        return replace(events, warnings=warnings), None, {}
    columns["source"] = np.arange(len(columns["x"]), dtype=np.int32)
    own = {name: Mark.of(marks.peek(name), name) for name in marks.read_by(arguments["formula"])}
    events = replace(events, columns=columns, marks=marks.unused, warnings=warnings)
    return events, study, own | sources


def _divide(
    marks: Marks, table: ImageTable, columns: Message, arguments: Mapping[str, Any]
) -> tuple[Study, Ints]:
    """It takes the images' names and windows out of ``table``."""
    image, unit = arguments["image"], arguments["unit"]
    one_table = "replicate" not in columns
    if one_table and image is None:
        image = "image" if "image" in marks.unused else unit
        if not isinstance(image, str):
            raise InputError(_bridge.explain("needs_images"))
    column = image if isinstance(image, str) else "image"
    given = table.pop(column, None)
    names = None if given is None else [level_name(name) for name in given]
    if one_table:
        codes, levels = as_factor(marks.take(image, "image"))
        names = names or levels
        position = {name: k for k, name in enumerate(names)}
        numbers = np.array([*(position.get(level, -1) for level in levels), -1], np.int32)
        replicate = numbers[np.nan_to_num(codes, nan=-1).astype(np.intp)]
    else:
        names = names or [str(k + 1) for k in range(len(marks.crs))]
        replicate = columns["replicate"]
    windows = [read_window(window) for window in table.pop("window", [None] * len(names))]
    entries = {"image_names": names, "one_table": one_table, "mark_image": replicate}
    crs = marks.crs * len(names) if one_table else marks.crs
    return Study(entries, column, names, windows, crs), replicate


def _each(name: str, values: Any) -> list[Any]:
    """A column of a table of images: objects, the names of files, or one value for each."""
    present = [value for value in values if not _is_missing(value)]
    if all(np.isscalar(value) and not _is_file(value) for value in present):
        constants = Constant.each(values, name)
        return [None if np.isnan(constant.value) else constant for constant in constants]
    return [None if _is_missing(value) else collect({name: value})[name] for value in values]


def _is_missing(value: Any) -> bool:
    return value is None or value is pd.NA or (isinstance(value, float) and np.isnan(value))


def _units(unit: Any, table: ImageTable, marks: Marks) -> Message:
    if isinstance(unit, str) and unit not in table:
        codes, levels = as_factor(marks.take(unit, "unit"))
        return prefixed("unit", {**Mark(codes, levels).message(unit), "levels": levels})
    if unit is None:
        return {}
    values = table[unit] if isinstance(unit, str) else unit
    return {"units": ["" if _is_missing(value) else level_name(value) for value in values]}


def _type(given: Any, marks: Marks) -> Any:
    if given is not None:
        return given
    factors = [name for name in marks.unused if not pd.api.types.is_numeric_dtype(marks.peek(name))]
    return _bridge.call("type_column", {"names": marks.unused, "factors": factors})["name"][0]
