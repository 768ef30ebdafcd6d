"""Tables from any library or file, as pandas data frames. The core says which column is which."""

import os
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from . import _bridge
from ._crs import SOME_DEGREES, as_wkt
from ._errors import InputError, optional
from ._message import Floats, Message, under
from ._values import as_floats

TABLE_KINDS = ("text", "workbook", "parquet")


@dataclass
class Located:
    """Coordinates, and the other columns of their table. Without coordinates, both are empty."""

    x: Floats
    y: Floats
    columns: pd.DataFrame
    crs: str | None = None
    warnings: list[str] = field(default_factory=list)


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def file_kind(path: Any) -> str:
    """One of text, workbook, parquet, vector, raster and other. The file must exist."""
    return str(_call_on_file("file_kind", path, {})["kind"][0])


def existing(path: Any) -> Path:
    file = Path(path).expanduser()
    if not file.exists():
        file_kind(path)  # for the core's message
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


def column_roles(names: Iterable[Any], what: str, needs: str) -> dict[str, Any]:
    """Of x, y, time and longitude, those that the table has, with their columns' names.

    ``needs`` is places, covariates or nothing.
    """
    names = list(names)
    roles = _bridge.call("roles", {"names": _texts(names), "what": what, "needs": needs})
    return {role: names[position] for role, [position] in roles.items() if position >= 0}


def find_column(names: Iterable[Any], wanted: str, **rule: Any) -> Any:
    """The name that ``wanted`` means, or None. The value of an ``argument`` must exist."""
    names = list(names)
    [position] = _bridge.call("column", {"names": _texts(names), "wanted": wanted, **rule})[
        "position"
    ]
    return names[position] if position >= 0 else None


def column(table: pd.DataFrame, name: Any) -> pd.Series:
    """A fault in a column of a file matters only if the column is used."""
    if problem := table.attrs.get("problems", {}).get(name):
        raise InputError(problem)
    return table[name]


def read_file(path: Any, wanted: Sequence[str] | None = None, as_text: Sequence[str] = ()) -> Any:
    """A table or a layer of geometries. With ``wanted``, other columns may be left empty."""
    kind = file_kind(path)
    if kind == "parquet":
        return _read_parquet(existing(path))
    if kind not in TABLE_KINDS:
        return read_vector_file(existing(path))
    request = {"all": wanted is None, "wanted": list(wanted or []), "as_text": list(as_text)}
    reply = _call_on_file("read_table", path, request)
    parts = {j: under(reply, f"columns/{j}") for j in range(len(reply["names"]))}
    columns = {
        j: pd.Categorical.from_codes(part["codes"], part["levels"])
        if "codes" in part
        else part.get("numbers", np.nan)
        for j, part in parts.items()
    }
    rows = max(np.size(values) if np.ndim(values) else 0 for values in columns.values())
    table = pd.DataFrame(columns, index=range(rows)).set_axis(reply["names"], axis="columns")
    problems = {reply["names"][j]: p["problem"][0] for j, p in parts.items() if "problem" in p}
    table.attrs = {"problems": problems, "warnings": reply["warnings"]}
    return table.drop(columns="", errors="ignore")


def read_vector_file(path: Path) -> Any:
    geopandas = optional("geopandas", "geo", f"Reading {path.name}")
    try:
        layers = geopandas.list_layers(path).dropna()["name"]
        frame = geopandas.read_file(path, layer=layers.iloc[0]) if len(layers) == 1 else None
    except (RuntimeError, OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {error}") from None
    if frame is None:
        raise InputError(_bridge.explain("several_layers", path, *layers))
    return frame


def locate(
    source: Any,
    what: str,
    wanted: Sequence[str] | None = None,
    as_text: Sequence[str] = (),
    needs: str = "places",
) -> Located:
    """Reads places from a file, a table, geometries or an array."""
    if is_path(source):
        source = read_file(source, wanted, as_text)
    _bridge.check_limit(events=(getattr(source, "shape", None) or [0])[0])
    if hasattr(source, "geom_type"):
        return _from_geometries(source, what)
    has_fields = isinstance(source, np.ndarray) and source.dtype.names is not None
    if not (is_table(source) or isinstance(source, Mapping) or has_fields):
        return _from_array(source, what)
    frame = as_frame(source)
    roles = column_roles(frame.columns, what, needs)
    if "x" not in roles:
        return Located(np.empty(0), np.empty(0), frame)
    names = [roles["x"], roles["y"]]
    x, y = (as_floats(frame[name], f"The column {name} of {what}") for name in names)
    crs = SOME_DEGREES if "longitude" in roles else None
    return Located(x, y, frame.drop(columns=names), crs, frame.attrs.get("warnings", []))


def categories(path: Any, band: int, described: str | None) -> dict[float, str] | None:
    """The names that a raster file gives its codes."""
    request: Message = {"band": band} | ({"described": described} if described else {})
    table = _call_on_file("categories", path, request)
    return dict(zip(table.get("codes", []), table.get("labels", []), strict=True)) or None


def _call_on_file(operation: str, path: Any, request: Message) -> Message:
    file = Path(path).expanduser().absolute()
    request = {**request, "name": os.fsencode(path).decode(errors="replace")}
    if os.name == "nt" or str(file).isascii() or not file.exists():
        return _bridge.call(operation, {**request, "path": str(file)})
    # Java cannot open a path outside ASCII in every locale, so the file gets a plain second name.
    with tempfile.TemporaryDirectory() as directory:
        link = Path(directory) / "table"
        link.symlink_to(file)
        return _bridge.call(operation, {**request, "path": str(link)})


def _read_parquet(path: Path) -> Any:
    import pyarrow.parquet

    try:
        if b"geo" in (pyarrow.parquet.read_schema(path).metadata or {}):
            return optional("geopandas", "geo", f"Reading {path.name}").read_parquet(path)
        return pd.read_parquet(path)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path} as Parquet: {error}") from None


def _texts(names: Iterable[Any]) -> list[str]:
    return [str(name) for name in names]


def _from_geometries(source: Any, what: str) -> Located:
    if not hasattr(source, "geometry"):  # one shapely geometry
        source = optional("geopandas", "geo", "Shapely points").GeoSeries([source])
    if (source.geom_type == "MultiPoint").any():
        source = source.explode(ignore_index=True)
    geometry = source.geometry
    others = set(geometry.geom_type.dropna()) - {"Point"}
    if others:
        raise InputError(_bridge.explain("not_points", what, *sorted(others)))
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
