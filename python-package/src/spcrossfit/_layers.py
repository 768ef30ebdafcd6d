"""Covariates in the one form that the formula reads, whatever form the user gave."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _tables
from ._covariates import Samples, TimeStack, TimeTable
from ._crs import as_wkt, common_crs
from ._errors import InputError, listing
from ._message import Floats, Message
from ._raster import Raster, as_raster, flatten, from_lattice, is_data_array
from ._saving import Held, record
from ._time import Clock, time_slices

_AXES_BY_COUNT = {1: ["t"], 2: ["x", "y"], 3: ["x", "y", "t"]}
_MOST_COPIED = 1_000_000  # pixels; a fit shares the memory of a larger raster
_VECTOR_SUFFIXES = frozenset({".gpkg", ".shp", ".geojson", ".fgb"})


@record
@dataclass(frozen=True)
class Layer:
    """Values in a flat array, and where each holds. A factor's values are codes, NaN if missing."""

    values: NDArray[Any]
    levels: list[str] | None
    support: Message
    crs: str | None = None

    @property
    def axes(self) -> list[str]:
        in_space = "grid" in self.support or "sample_x" in self.support
        return ["x", "y"] * in_space + ["t"] * ("breaks" in self.support)

    def message(self) -> Message:
        missing: Any = np.empty(0, np.int32)
        if self.values.dtype.kind == "f" and not (finite := np.isfinite(self.values)).all():
            missing = np.flatnonzero(~finite)
        return {**self.support, "missing": missing}


@record
@dataclass(frozen=True)
class Function:
    """A covariate computed from some of x, y and t, which it takes in the order of ``axes``."""

    function: Held
    axes: list[str]
    crs: None = None


Covariate = Layer | Function


def collect(covariates: Any) -> dict[str, Held]:
    """Each covariate by name, not yet read: the formula may not use it."""
    if covariates is None:
        return {}
    if _is_table_file(covariates) or _tables.is_table(covariates):
        table = _read_table(covariates, [])
        covariates = {name: table[[*_key_columns(table), name]] for name in _value_columns(table)}
    if not isinstance(covariates, Mapping):
        raise InputError(
            'covariates must map names to data, as in {"elev": "elev.tif"}, or be a table with '
            f"columns x and y, but is a {type(covariates).__name__}."
        )
    return {
        str(name): hold(str(name), Path(source).expanduser().absolute())
        if _tables.is_path(source)
        else hold(str(name), source)
        for name, source in covariates.items()
    }


def hold(name: str, source: Any) -> Held:
    cure = f"Pass it again to predict() or update(), as covariates={{{name!r}: ...}}."
    return Held(source, f"The covariate {name}", cure)


def read_covariate(
    name: str, source: Any, box: Any, clock: Clock | None, notes: list[str]
) -> Covariate:
    """``box`` is the window's, which a bare array is taken to cover."""
    what = f"the covariate {name}"
    if _is_table_file(source) or _tables.is_table(source):
        source = _from_table(name, _read_table(source, notes))
    elif isinstance(source, pd.Series) and not isinstance(source.index, pd.RangeIndex):
        source = TimeTable(source.index, source)
    elif is_data_array(source) and (time := _tables.time_column(source.dims)) is not None:
        source = _from_time_dimension(source, time)
    elif isinstance(source, np.ndarray) and source.ndim == 2 and box is not None:
        notes.append(f"The array {name} covers the window's box, with its first row in the north.")
        source = Raster(source, box)

    if isinstance(source, Layer):
        return source
    if isinstance(source, Samples):
        return _samples(source, what)
    if isinstance(source, TimeTable | TimeStack):
        if clock is None:
            raise _no_times(what)
        return _in_time(source, clock, what)
    if (raster := as_raster(source, what)) is not None:
        flat, support = flatten(raster)
        flat = flat.copy() if flat.size <= _MOST_COPIED else flat
        return Layer(*encode(flat, raster.levels, what), support, raster.crs)
    if callable(source):
        axes = _axes(source, what)
        if "t" in axes and clock is None:
            raise _no_times(what)
        return Function(hold(name, source), axes)
    raise InputError(
        f"Cannot tell where the values of {what} (a {type(source).__name__}) lie. Give a raster "
        "file, spcrossfit.Raster(values, bounds), a table with columns x and y or time, or a "
        "function of x and y."
    )


def encode(
    values: Any, levels: Mapping[Any, str] | None, what: str
) -> tuple[NDArray[Any], list[str] | None]:
    """Numbers as they are, or a factor's codes and levels."""
    if levels is not None:
        return _recode(values, levels, what)
    if not isinstance(getattr(values, "dtype", None), pd.CategoricalDtype):
        if isinstance(values, np.ndarray) and values.dtype.kind in "iuf":
            return values, None
        kind = pd.api.types.infer_dtype(values, skipna=True)
        if kind in ("integer", "floating", "mixed-integer-float", "decimal", "empty"):
            return _tables.as_floats(pd.Series(values), what), None
        if kind not in ("string", "boolean"):
            raise InputError(f"The values of {what} must be numbers or text, but are {kind}.")
    return as_factor(values)


def as_factor(values: Any, levels: Any = None) -> tuple[Floats, list[str]]:
    factor = pd.Categorical(values)
    if levels is not None:
        factor = factor.set_categories(levels)
    labels = [level_name(level) for level in factor.categories]
    return np.where(factor.codes < 0, np.nan, factor.codes), labels


def level_name(level: Any) -> str:
    return str(int(level)) if isinstance(level, float) and level.is_integer() else str(level)


def apply_function(function: Callable[..., Any], arguments: list[Floats], what: str) -> Any:
    """Calls a user's function on whole arrays, or value by value if it cannot take arrays."""
    try:
        values = function(*(argument.copy() for argument in arguments))
    except (TypeError, ValueError):
        values = [function(*row) for row in zip(*(a.tolist() for a in arguments), strict=True)]
    if not isinstance(getattr(values, "dtype", None), pd.CategoricalDtype):
        values = np.asarray(values)
    if values.shape == ():
        values = np.full(len(arguments[0]), values)
    if values.shape != arguments[0].shape:
        raise InputError(
            f"The function of {what} must return one value for each of its {len(arguments[0])} "
            f"inputs, but returned shape {values.shape}."
        )
    return values


def required_arguments(function: Callable[..., Any]) -> list[str] | None:
    """The names of the positional arguments with no default; None if they cannot be told."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    positional = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)
    return [p.name for p in parameters if p.kind in positional and p.default is p.empty] or None


def _axes(function: Callable[..., Any], what: str) -> list[str]:
    names = ["x", "y"] if isinstance(function, np.ufunc) else required_arguments(function)
    if names is None or set(names) <= {"x", "y", "t"}:
        return names or ["x", "y"]
    if len(names) not in _AXES_BY_COUNT:
        raise InputError(
            f"The function of {what} must take (x, y), (t) or (x, y, t), but takes "
            f"({listing(names)})."
        )
    return _AXES_BY_COUNT[len(names)]


def _no_times(what: str) -> InputError:
    return InputError(f"The events need times, since {what} varies in time. Name them with time=.")


def _recode(values: Any, levels: Mapping[Any, str], what: str) -> tuple[Floats, list[str]]:
    labels = list(dict.fromkeys(str(label) for label in levels.values()))
    position = pd.Index(list(levels)).get_indexer(values)
    unnamed = (position < 0) & ~pd.isna(values)
    if unnamed.any():
        codes = listing(level_name(code) for code in np.unique(values[unnamed]).tolist())
        raise InputError(f"The levels of {what} give no name to the values {codes}.")
    code_of = np.array([*(labels.index(str(label)) for label in levels.values()), np.nan])
    return code_of[position], labels


def _is_table_file(source: Any) -> bool:
    suffixes = _tables.TEXT_SUFFIXES | _VECTOR_SUFFIXES
    if not (_tables.is_path(source) and Path(source).suffix.lower() in suffixes):
        return False
    with _tables.existing(source).open("rb") as file:
        return file.read(5).lower() != b"ncols"  # ArcGIS saves ASCII grids as .txt


def _read_table(source: Any, notes: list[str]) -> pd.DataFrame:
    if not _tables.is_path(source):
        return _tables.as_frame(source)
    if Path(source).suffix.lower() in _VECTOR_SUFFIXES:
        return _tables.read_vector_file(_tables.existing(source))
    return _tables.read_covariate_table(source, notes)


def _key_columns(table: pd.DataFrame) -> list[Any]:
    """The columns that say where and when each row holds."""
    places = [table.geometry.name] if hasattr(table, "geom_type") else None
    places = places or _tables.coordinate_columns(table.columns) or []
    time = _tables.time_column(table.columns)
    return places if time is None else [*places, time]


def _value_columns(table: pd.DataFrame) -> list[Any]:
    keys = _key_columns(table)
    return [name for name in table.columns if name not in keys]


def _from_table(name: str, table: pd.DataFrame) -> Any:
    what = f"the covariate {name}"
    columns = _value_columns(table)
    column = columns[0] if len(columns) == 1 else _tables.find_column(columns, name)
    if column is None:
        raise InputError(
            f"The table of {what} needs a column of that name, but has: {listing(table.columns)}."
        )
    time, keys = _tables.time_column(table.columns), _key_columns(table)
    if not keys and isinstance(table.index, pd.DatetimeIndex | pd.PeriodIndex):
        return TimeTable(table.index, table[column])
    if time is not None:
        if len(keys) > 1:
            raise InputError(
                f"The table of {what} has both places and times. Give a spcrossfit.TimeStack, or "
                f"drop the column {time}."
            )
        return TimeTable(table[time], table[column])
    places = _tables.locate(table, what)
    values, levels = encode(table[column], None, what)
    lattice = from_lattice(places.x, places.y, values)
    if lattice is None:
        return Samples(places.x, places.y, table[column], places.crs)
    flat, support = flatten(Raster(*lattice, origin="lower"))
    return Layer(flat, levels, support, places.crs)


def _from_time_dimension(array: Any, time: str) -> TimeTable | TimeStack:
    times = array[time].to_numpy()
    if array.ndim == 1:
        return TimeTable(times, array.to_numpy())
    return TimeStack(times, [array.isel({time: k}) for k in range(len(times))])


def _samples(samples: Samples, what: str) -> Layer:
    x, y = (_tables.as_floats(v, f"The coordinates of {what}") for v in (samples.x, samples.y))
    values, levels = encode(pd.Series(samples.values), None, what)
    if not x.shape == y.shape == values.shape:
        raise InputError(f"The x, y and values of {what} must have one length.")
    return Layer(values, levels, {"sample_x": x, "sample_y": y}, as_wkt(samples.crs))


def _in_time(source: TimeTable | TimeStack, clock: Clock, what: str) -> Layer:
    count = np.size(source.values) if isinstance(source, TimeTable) else len(source.rasters)
    breaks, order = time_slices(source.time, count, clock, what)
    support = {"breaks": breaks}
    if isinstance(source, TimeTable):
        return Layer(*encode(pd.Series(source.values).iloc[order], None, what), support)
    rasters = _aligned([source.rasters[k] for k in order], what)
    first = rasters[0]
    flat = np.concatenate([raster.values.ravel() for raster in rasters])
    crs = common_crs({f"raster {k} of {what}": r.crs for k, r in enumerate(rasters, 1)})
    grid = {**flatten(first)[1], "y_fastest": 0}
    return Layer(*encode(flat, first.levels, what), {**grid, **support}, crs)


def _aligned(sources: list[Any], what: str) -> list[Raster]:
    rasters = [raster for source in sources if (raster := as_raster(source, what)) is not None]
    if len(rasters) < len(sources):
        raise InputError(f"The slices of {what} must be Rasters, DataArrays or raster files.")
    layouts = [(r.values.shape, r.bounds, r.origin, r.levels) for r in rasters]
    if any(layout != layouts[0] for layout in layouts):
        raise InputError(f"The rasters of {what} must all have the same grid and levels.")
    return rasters
