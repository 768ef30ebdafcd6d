"""Tables from any library or file, as pandas data frames with coordinates."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ._crs import LATITUDE_NAMES, LONGITUDE_NAMES, as_wkt, refuse_degree_names
from ._csv import read_csv
from ._errors import InputError, listing, optional
from ._message import Floats

TEXT_SUFFIXES = frozenset({".csv", ".tsv", ".txt", ".tab", ".dat"})
TIME_NAMES = ("t", "time", "date", "datetime")

_COORDINATE_NAMES = (("x", "y"), ("easting", "northing"))
_COORDINATES = frozenset(name for pair in _COORDINATE_NAMES for name in pair)


@dataclass
class Located:
    """Coordinates, and the other columns of the table that they came from."""

    x: Floats
    y: Floats
    columns: pd.DataFrame
    crs: str | None = None
    notes: list[str] = field(default_factory=list)


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def existing(path: Any) -> Path:
    file = Path(path).expanduser()
    if not file.exists():
        raise InputError(f"There is no file {file} (the working directory is {Path.cwd()}).")
    return file


def is_table(value: object) -> bool:
    return isinstance(value, pd.DataFrame) or (
        hasattr(value, "__arrow_c_stream__") and hasattr(value, "columns")
    )


def as_frame(table: Any) -> pd.DataFrame:
    if isinstance(table, pd.DataFrame):
        return table
    if is_table(table):
        return table.to_pandas()
    try:
        return pd.DataFrame(table)
    except (ValueError, TypeError) as error:
        raise InputError(f"Cannot make a table of this {type(table).__name__}: {error}") from None


def find_column(names: Iterable[Any], wanted: Any) -> Any:
    """The name that equals ``wanted``, or else equals it but for case and outer spaces; or None."""
    names = list(names)
    matches = [name for name in names if name == wanted] or [
        name for name in names if str(name).strip().lower() == str(wanted).lower()
    ]
    if len(matches) > 1:
        raise InputError(f"{len(matches)} columns are named {wanted}. Rename all but one.")
    return matches[0] if matches else None


def coordinate_columns(names: Iterable[Any]) -> list[Any] | None:
    names = list(names)
    for pair in _COORDINATE_NAMES:
        found = [find_column(names, name) for name in pair]
        if None not in found:
            return found
    return None


def time_column(names: Iterable[Any]) -> Any:
    names = list(names)
    return next((found for name in TIME_NAMES if (found := find_column(names, name))), None)


def read_covariate_table(path: Any, notes: list[str]) -> pd.DataFrame:
    """A CSV file whose rows are places or times."""
    return read_csv(
        existing(path),
        lambda names: _names_places(names) or (len(names) > 1 and time_column(names) is not None),
        "the columns x and y, or time",
        lambda _: True,
        _COORDINATES,
        notes,
    )


def read_vector_file(path: Path) -> Any:
    geopandas = optional("geopandas", "geo", f"Reading {path.name}")
    try:
        layers = geopandas.list_layers(path).dropna()["name"]
        frame = geopandas.read_file(path, layer=layers.iloc[0]) if len(layers) == 1 else None
    except (RuntimeError, OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {error}") from None
    if frame is None:
        raise InputError(
            f"{path} must hold one layer of geometries, but has: {listing(layers)}. Pass the one "
            "you mean as geopandas.read_file(path, layer=...)."
        )
    return frame


def locate(source: Any, what: str, numeric: Callable[[str], bool] = lambda _: False) -> Located:
    """Reads places from a file, a table, geometries or an array.

    ``numeric`` picks the columns of a text file, besides the coordinates, to read as numbers.
    """
    notes: list[str] = []
    if is_path(source):
        source = _read_file(existing(source), numeric, notes)
    if hasattr(source, "geom_type"):
        return _from_geometries(source, what)
    if not (is_table(source) or isinstance(source, Mapping) or _has_fields(source)):
        return _from_array(source, what)
    frame = as_frame(source)
    names = coordinate_columns(frame.columns)
    if names is None:
        refuse_degree_names(frame.columns, what)
        raise InputError(
            f"The table of {what} needs columns x and y, but has: {listing(frame.columns)}."
        )
    x, y = (as_floats(frame[name], f"The column {name} of {what}") for name in names)
    return Located(x, y, frame.drop(columns=names), None, notes)


def as_floats(values: Any, what: str) -> Floats:
    """A copy, so that a fit does not change with the user's table."""
    try:
        if isinstance(values, pd.Series):
            return np.array(values.to_numpy(dtype=np.float64, na_value=np.nan))
        return np.array(np.ma.filled(np.ma.asarray(values, dtype=np.float64), np.nan))
    except (ValueError, TypeError) as error:
        raise InputError(f"{what} must hold numbers: {error}.") from None


def _names_places(names: list[str]) -> bool:
    lowered = {name.lower() for name in names}
    in_degrees = bool(lowered & LONGITUDE_NAMES and lowered & LATITUDE_NAMES)
    return in_degrees or coordinate_columns(names) is not None


def _has_fields(source: object) -> bool:
    return isinstance(source, np.ndarray) and source.dtype.names is not None


def _read_file(path: Path, numeric: Callable[[str], bool], notes: list[str]) -> Any:
    suffix = path.suffix.lower()
    if suffix in TEXT_SUFFIXES or suffix in (".xls", ".xlsx") or (not suffix and path.is_file()):
        return read_csv(
            path,
            _names_places,
            "the columns x and y",
            lambda name: name.lower() in _COORDINATES or numeric(name),
            _COORDINATES,
            notes,
        )
    return read_vector_file(path)


def _from_geometries(source: Any, what: str) -> Located:
    if not hasattr(source, "geometry"):  # one shapely geometry
        source = optional("geopandas", "geo", "Shapely points").GeoSeries([source])
    if (source.geom_type == "MultiPoint").any():
        source = source.explode(ignore_index=True)
    geometry = source.geometry
    others = set(geometry.geom_type.dropna()) - {"Point"}
    if others:
        raise InputError(
            f"The geometries of {what} must be points, but include {listing(sorted(others))}. "
            "A polygon belongs in window=."
        )
    if isinstance(source, pd.DataFrame):
        columns = pd.DataFrame(source.drop(columns=geometry.name))
    else:
        columns = pd.DataFrame(index=geometry.index)
    return Located(
        as_floats(geometry.x, what), as_floats(geometry.y, what), columns, as_wkt(source.crs)
    )


def _from_array(source: Any, what: str) -> Located:
    array = as_floats(source, f"An array of {what}")
    if isinstance(source, tuple) and len(source) == 2 and not isinstance(source[0], tuple):
        array = array.T.reshape(-1, 2)
    if array.size == 0:
        array = np.empty((0, 2))
    if array.ndim != 2 or array.shape[1] != 2:
        raise InputError(
            f"An array of {what} needs a row for each point and the two columns x and y, but has "
            f"shape {array.shape}."
        )
    return Located(array[:, 0].copy(), array[:, 1].copy(), pd.DataFrame(index=range(len(array))))
