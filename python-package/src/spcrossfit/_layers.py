"""Covariates in the one form that the formula reads, whatever form the user gave."""

import contextlib
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _bridge, _tables, _time
from ._covariates import Samples, TimeStack, TimeTable
from ._crs import as_wkt, stated
from ._errors import InputError, listing
from ._geometries import Distance, crs_of, has_polygons, wkb_entries
from ._large_rasters import UnreadRaster, unread_parts
from ._message import Floats, Message
from ._raster import Raster, as_raster, flatten, is_data_array
from ._saving import Held, record
from ._study_covariates import ByImage, Constant, Mark
from ._time import Clock
from ._values import as_floats, encode

_AXES_BY_COUNT = {1: ["t"], 2: ["x", "y"], 3: ["x", "y", "t"]}
_MOST_COPIED = 1_000_000  # pixels; a fit shares the memory of a larger raster


@record
@dataclass(frozen=True)
class Layer:
    """Values in a flat array, and where each holds. A factor's values are codes, NaN if missing."""

    values: NDArray[Any]
    levels: list[str] | None
    support: Message
    crs: list[str] | str | None = None
    unread: UnreadRaster | None = None

    def message(self, earlier: list["Layer"]) -> Message:
        """Polygons that an earlier layer has are not sent again."""
        support = self.support
        for j, other in enumerate(earlier if "wkb" in support else []):
            if (
                np.array_equal(other.support.get("wkb", []), self.support["wkb"])
                and other.crs == self.crs
            ):
                support = {"polygons_of": j}
        missing: Any = np.empty(0, np.int32)
        if self.values.dtype.kind == "f" and not (finite := np.isfinite(self.values)).all():
            missing = np.flatnonzero(~finite)
        return {**support, "missing": missing, "crs": stated(self.crs)}


@record
@dataclass(frozen=True)
class Function:
    """A covariate computed from some of x, y and t, which it takes in the order of ``axes``."""

    function: Held
    axes: list[str]
    crs: None = None


Covariate = Layer | Function | Distance | Mark | Constant | ByImage


@dataclass(frozen=True)
class Remarks:
    """Where the reading of data adds its notes and warnings."""

    notes: list[str]
    warnings: list[str]

    def add(self, said: Mapping[str, Any]) -> None:
        self.notes.extend(said.get("notes", []))
        self.warnings.extend(said.get("warnings", []))


def collect(covariates: Any) -> dict[str, Any]:
    """Each covariate by name, not yet read: the formula may not use it."""
    if covariates is None:
        return {}
    if _is_table_file(covariates) or _tables.is_table(covariates):
        table = _read_table(covariates)
        if has_polygons(table):
            return _polygon_layers(table)
        keys = _key_columns(table, "covariates")
        covariates = {n: table[[*keys.values(), n]] for n in table if n not in keys.values()}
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


def _polygon_layers(table: Any) -> dict[str, Any]:
    """Each column of numbers or text. They share the polygons, so a saved fit has one copy."""
    support, crs = wkb_entries(table), crs_of(table)
    layers = {}
    for name in table.columns.drop(table.geometry.name):
        with contextlib.suppress(InputError):
            layers[str(name)] = Layer(*encode(table[name], None, str(name)), support, crs)
    return layers


def hold(name: str, source: Any) -> Held:
    cure = f"Pass it again to predict() or update(), as covariates={{{name!r}: ...}}."
    return Held(source, f"The covariate {name}", cure)


def read_covariate(
    name: str, source: Any, box: Any, clock: Clock | None, remarks: Remarks
) -> Covariate:
    """``box`` is the window's, which a bare array is taken to cover."""
    what = f"the covariate {name}"
    if _is_table_file(source) or _tables.is_table(source):
        table = _read_table(source)
        remarks.add(table.attrs)
        if has_polygons(table):
            layers = _polygon_layers(table)
            source = layers[_tables.find_column(layers, name, values=1)]
        else:
            source = _from_table(name, table)
    elif isinstance(source, pd.Series) and not isinstance(source.index, pd.RangeIndex):
        source = TimeTable(source.index, source)
    elif is_data_array(source):
        time = _tables.column_roles(source.dims, what, "nothing").get("time")
        source = source if time is None else _from_time_dimension(source, time)
    elif isinstance(source, np.ndarray) and source.ndim == 2 and box is not None:
        remarks.notes.append(
            f"The array {name} covers the window's box, with its first row in the north."
        )
        source = Raster(source, box)

    if isinstance(source, Layer | Distance):
        return source
    if isinstance(source, Samples):
        return _samples(source, what)
    if isinstance(source, TimeTable | TimeStack):
        return _in_time(source, clock, what, remarks)
    if (parts := unread_parts(source)) is not None:
        return Layer(np.empty(0), None, parts[1], parts[2], parts[0])
    if (raster := as_raster(source, what)) is not None:
        flat, support = flatten(raster)
        flat = flat.copy() if flat.size <= _MOST_COPIED else flat
        return Layer(*encode(flat, raster.levels, what), support, raster.crs)
    if callable(source):
        return Function(hold(name, source), _axes(source, what))
    raise InputError(
        f"Cannot tell where the values of {what} (a {type(source).__name__}) lie. Give a raster "
        "file, spcrossfit.Raster(values, bounds), a table of polygons or with columns x and y or "
        "time, distance_to(), or a function of x and y."
    )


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


def _is_table_file(source: Any) -> bool:
    if not _tables.is_path(source):
        return False
    is_packed = Path(source).suffix.lower() in (".zip", ".kmz")
    return _tables.file_kind(source) not in ("raster", "other") or is_packed


def _read_table(source: Any) -> pd.DataFrame:
    return _tables.read_file(source) if _tables.is_path(source) else _tables.as_frame(source)


def _key_columns(table: pd.DataFrame, what: str) -> dict[str, Any]:
    """The columns that say where and when each row holds."""
    if hasattr(table, "geom_type"):
        times = _tables.column_roles(table.columns, what, "nothing")
        return {"geometry": table.geometry.name} | {k: times[k] for k in times.keys() & {"time"}}
    indexed = isinstance(table.index, pd.DatetimeIndex | pd.PeriodIndex)
    roles = _tables.column_roles(table.columns, what, "nothing" if indexed else "covariates")
    return {role: name for role, name in roles.items() if role != "longitude"}


def _from_table(name: str, table: pd.DataFrame) -> Any:
    what = f"the covariate {name}"
    keys = _key_columns(table, what)
    others = [column for column in table if column not in keys.values() or column == name]
    column = _tables.column(table, _tables.find_column(others, name, values=1))
    if keys.keys() <= {"time"}:
        return TimeTable(_tables.column(table, keys["time"]) if keys else table.index, column)
    places = _tables.locate(table, what)
    request = {"x": places.x, "y": places.y, "what": what, "timed": "time" in keys}
    pixels = _bridge.call("lattice", request)
    if not pixels:
        return Samples(places.x, places.y, column, places.crs)
    values, levels = encode(column, None, what)
    flat = np.append(values, np.nan)[pixels.pop("row")]
    return Layer(flat, levels, {**pixels, "y_fastest": 0}, places.crs)


def _from_time_dimension(array: Any, time: str) -> TimeTable | TimeStack:
    _bridge.check_limit(values=array.size, what="The stack")
    times = array[time].to_numpy()
    if array.ndim == 1:
        return TimeTable(times, array.to_numpy())
    return TimeStack(times, [array.isel({time: k}) for k in range(len(times))])


def _samples(samples: Samples, what: str) -> Layer:
    x, y = (as_floats(v, f"The coordinates of {what}") for v in (samples.x, samples.y))
    values, levels = encode(pd.Series(samples.values), None, what)
    if not x.shape == y.shape == values.shape:
        raise InputError(f"The x, y and values of {what} must have one length.")
    return Layer(values, levels, {"sample_x": x, "sample_y": y}, as_wkt(samples.crs))


def _in_time(
    source: TimeTable | TimeStack, clock: Clock | None, what: str, remarks: Remarks
) -> Layer:
    count = np.size(source.values) if isinstance(source, TimeTable) else len(source.rasters)
    steps = _time.call("steps", [source.time], clock, what, count=count)
    remarks.add(steps)
    if isinstance(source.time, pd.DatetimeIndex) and isinstance(source.time.freq, pd.offsets.Week):
        remarks.warnings.append(
            f"Each weekly value of {what} is taken to hold from its date, but resample() labels a "
            'week by its last day. If it made them, give it label="left" and closed="left", and '
            "pass the dates as a list."
        )
    order, support = steps["order"], {"breaks": steps["breaks"]}
    if isinstance(source, TimeTable):
        return Layer(*encode(pd.Series(source.values).iloc[order], None, what), support)
    rasters = _aligned([source.rasters[k] for k in order], what)
    first = rasters[0]
    flat = np.concatenate([raster.values.ravel() for raster in rasters])
    crs = stated(*(raster.crs for raster in rasters))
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
