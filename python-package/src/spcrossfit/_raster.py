"""Rasters: covariates going in, and maps coming out."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _bridge, _raster_io, _tables
from ._crs import WGS84, as_wkt
from ._errors import InputError, listing
from ._message import Floats, Message
from ._values import encode

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SPACING_TOLERANCE = 0.02  # of a pixel, since coordinates in files are rounded


class Raster:
    """Values on a grid of pixels. ``raster + 2`` and the like give a new one.

    Args:
        values: A row of the array for each row of pixels. NaN and masked values are missing, and
            text makes a factor. A fit copies up to a million values. It shares a larger array, so
            leave that unchanged while the fit is in use.
        bounds: The outer edges ``(xmin, ymin, xmax, ymax)``.
        origin: ``"upper"`` when the first row is the northernmost, as in images and GeoTIFF files,
            or ``"lower"`` when it is the southernmost.
        levels: Makes a factor of numeric codes, as in ``{1: "forest", 2: "farm"}``. The first
            level is the reference, and codes with one name are merged.
        crs: The coordinate reference system, such as ``"EPSG:32632"``.
    """

    def __init__(
        self,
        values: ArrayLike,
        bounds: Sequence[float],
        *,
        origin: Literal["upper", "lower"] = "upper",
        levels: Mapping[Any, str] | None = None,
        crs: Any = None,
    ) -> None:
        self.values: NDArray[Any] = _unmasked(values)
        if self.values.ndim != 2 or self.values.size == 0:
            raise InputError(
                f"A raster needs an array of rows and columns, but has shape {self.values.shape}."
            )
        if origin not in ("upper", "lower"):
            raise InputError(f'origin must be "upper" or "lower", but is {origin!r}.')
        self.bounds = as_box(bounds, "bounds")
        self.origin = origin
        self.levels = None if levels is None else dict(levels)
        self.crs = as_wkt(crs)

    @classmethod
    def read(
        cls,
        path: str | os.PathLike[str],
        *,
        band: int | None = None,
        levels: Mapping[Any, str] | None = None,
    ) -> Raster:
        """Reads a GeoTIFF, an ESRI ASCII grid or any other file that rasterio can.

        ``band`` counts from 1, and is needed when the file has several. Category names that are
        stored in or beside the file make a factor, unless ``levels`` replaces them.
        """
        parts = _raster_io.read_file(path, band)
        return cls(**(parts if levels is None else {**parts, "levels": levels}))

    @property
    def x(self) -> Floats:
        """The centre of each column."""
        return _centres(self.bounds[0], self.bounds[2], self.values.shape[1])

    @property
    def y(self) -> Floats:
        """The centre of each row."""
        centres = _centres(self.bounds[1], self.bounds[3], self.values.shape[0])
        return centres[::-1] if self.origin == "upper" else centres

    def to_xarray(self) -> Any:
        """A DataArray with dimensions y and x, and the CRS as rioxarray keeps it."""
        return _raster_io.to_xarray(self.values, self.x, self.y, self.crs)

    def to_geotiff(self, path: str | os.PathLike[str]) -> None:
        """Writes a GeoTIFF of doubles, with the CRS and with NaN for missing values."""
        north_up = self.values if self.origin == "upper" else self.values[::-1]
        _raster_io.write_geotiff(north_up, self.bounds, self.crs, path)

    def plot(self, ax: Axes | None = None) -> Figure:
        """Draws the raster as a map."""
        from ._plots import plot_raster

        values, levels = encode(self.values.ravel(), self.levels, "the raster")
        return plot_raster(self, values.reshape(self.values.shape), levels, ax)

    def __add__(self, other: float | Raster) -> Raster:
        return self._with(np.add, other)

    def __sub__(self, other: float | Raster) -> Raster:
        return self._with(np.subtract, other)

    def __mul__(self, other: float | Raster) -> Raster:
        return self._with(np.multiply, other)

    def __truediv__(self, other: float | Raster) -> Raster:
        return self._with(np.divide, other)

    __radd__, __rmul__ = __add__, __mul__

    def _with(self, operation: np.ufunc, other: Any) -> Raster:
        """With an array or a numpy scalar, numpy takes over and gives an array."""
        if isinstance(other, Raster):
            grids = [(one.bounds, one.origin, one.values.shape) for one in (self, other)]
            if not all(map(np.array_equal, *grids)):
                raise InputError("Arithmetic needs rasters on one grid.")
        elif type(other) not in (int, float):
            return NotImplemented  # type: ignore[no-any-return]
        if self.levels is not None or getattr(other, "levels", None) is not None:
            raise InputError("A raster of categories cannot take part in arithmetic.")
        values = operation(np.asarray(self, np.float64), np.asarray(other, np.float64))
        return Raster(values, self.bounds, origin=self.origin, crs=self.crs)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.values, dtype) if copy else np.asarray(self.values, dtype)

    def __repr__(self) -> str:
        rows, columns = self.values.shape
        box = ", ".join(f"{edge:.10g}" for edge in self.bounds)
        return f"<Raster of {rows} rows and {columns} columns on ({box})>"


def as_box(box: Any, what: str) -> tuple[float, float, float, float]:
    try:
        xmin, ymin, xmax, ymax = (float(edge) for edge in box)
    except (TypeError, ValueError):
        raise InputError(f"{what} must be (xmin, ymin, xmax, ymax), but is {box!r}.") from None
    if not (-np.inf < xmin < xmax < np.inf and -np.inf < ymin < ymax < np.inf):
        raise InputError(
            f"{what} must be (xmin, ymin, xmax, ymax), finite and with each minimum below its "
            f"maximum, but is ({xmin:g}, {ymin:g}, {xmax:g}, {ymax:g})."
        )
    return xmin, ymin, xmax, ymax


def flatten(raster: Raster) -> tuple[NDArray[Any], Message]:
    """The values in their order in memory, so without a copy, and the grid as Java reads it."""
    xmin, ymin, xmax, ymax = raster.bounds
    rows, columns = raster.values.shape
    dx, dy = (xmax - xmin) / columns, (ymax - ymin) / rows
    grid = [xmin, ymax, dx, -dy] if raster.origin == "upper" else [xmin, ymin, dx, dy]
    y_fastest = raster.values.flags.f_contiguous and not raster.values.flags.c_contiguous
    support = {"grid": grid, "dim": [columns, rows], "y_fastest": int(y_fastest)}
    return raster.values.ravel("F" if y_fastest else "C"), support


def from_reply(reply: Message, name: str) -> Raster:
    x0, y0, dx, dy = reply["grid"]
    columns, rows = (int(size) for size in reply["dim"])
    values = reply[name].reshape(rows, columns)[::-1].copy()
    return Raster(
        values, (x0, y0, x0 + columns * dx, y0 + rows * dy), crs=reply.get("crs", [None])[0]
    )


def is_data_array(value: object) -> bool:
    return hasattr(value, "dims") and hasattr(value, "coords")


def as_raster(source: Any, what: str) -> Raster | None:
    """A raster from one of ours, a file, a rasterio dataset or a DataArray; otherwise None."""
    if isinstance(source, Raster):
        return source
    if isinstance(source, str | os.PathLike):
        return Raster.read(source)
    if hasattr(source, "read_masks"):
        return Raster(**_raster_io.read_dataset(source, None))
    return _from_data_array(source, what) if is_data_array(source) else None


def _edges(centres: Any, what: str) -> tuple[float, float]:
    """The outer edges of evenly spaced pixels, first to last."""
    centres = np.asarray(centres, dtype=np.float64)
    step = (centres[-1] - centres[0]) / (len(centres) - 1) if len(centres) > 1 else 0
    even = centres[0] + step * np.arange(len(centres))
    if not np.abs(centres - even).max() < _SPACING_TOLERANCE * abs(step):
        raise InputError(f"The {what} must be two or more, evenly spaced.")
    return centres[0] - step / 2, centres[-1] + step / 2


def _from_data_array(array: Any, what: str) -> Raster:
    _bridge.check_limit(values=array.size, what=f"The DataArray of {what}")
    if _raster_io.is_rotated(array):
        raise InputError(_bridge.explain("rotated", what))
    roles = _tables.column_roles(array.dims, what, "nothing")
    axes = (
        (roles["x"], roles["y"]) if {roles.get("x"), roles.get("y")} <= set(array.coords) else None
    )
    if axes is not None:
        array = array.squeeze([d for d in array.dims if d not in axes and array.sizes[d] == 1])
    if axes is None or set(array.dims) != set(axes):
        raise InputError(
            f"The DataArray of {what} needs the dimensions x and y, with coordinates, but has "
            f"{listing(array.dims)}. Select one band, or name a dimension of times time."
        )
    array = array.transpose(axes[1], axes[0])
    in_degrees = "longitude" in roles or "degree" in str(array[axes[0]].attrs.get("units"))
    (x0, x1), (y0, y1) = (_edges(array[axis], f"{axis} coordinates of {what}") for axis in axes)
    return Raster(
        _raster_io.array_values(array, what)[:, :: 1 if x0 < x1 else -1],
        (min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)),
        origin="lower" if y0 < y1 else "upper",
        crs=_raster_io.crs_of(array) or (WGS84 if in_degrees else None),
    )


def _unmasked(values: Any) -> NDArray[Any]:
    if not np.ma.is_masked(values):
        return np.asarray(values)
    array = np.asarray(values)
    if array.dtype.kind in "biuf":
        return np.where(np.ma.getmaskarray(values), np.nan, array)
    return np.where(np.ma.getmaskarray(values), np.array(None), array)


def _centres(low: float, high: float, count: int) -> Floats:
    return np.asarray(low + (np.arange(count) + 0.5) * (high - low) / count, dtype=np.float64)
