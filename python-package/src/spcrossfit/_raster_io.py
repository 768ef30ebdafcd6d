"""Rasters to and from rasterio and xarray."""

import contextlib
import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._bridge import check_limit, explain
from ._crs import WGS84
from ._errors import InputError, optional, warn
from ._tables import categories, existing


@contextlib.contextmanager
def opened(path: Any) -> Iterator[Any]:
    file = existing(path)
    rasterio = optional("rasterio", "geo", f"Reading {file.name}")
    try:
        # GDAL would round an ESRI ASCII grid to single precision.
        with rasterio.Env(AAIGRID_DATATYPE="Float64"), rasterio.open(file) as dataset:
            yield dataset
    except (rasterio.errors.RasterioError, OSError) as error:
        raise InputError(f"Cannot read {file} as a raster: {error}") from None


def read_file(path: Any, band: int | None) -> dict[str, Any]:
    """The arguments of ``Raster``."""
    with opened(path) as dataset:
        return read_dataset(dataset, band)


def read_dataset(dataset: Any, band: int | None) -> dict[str, Any]:
    about = describe(dataset, band)
    band = band or 1
    check_limit(values=dataset.width * dataset.height, what=dataset.name)
    packing = {"scale_factor": dataset.scales[band - 1], "add_offset": dataset.offsets[band - 1]}
    try:
        return {"values": _unpacked(dataset.read(band, masked=True), packing), **about}
    except MemoryError:
        raise InputError(explain("raster_too_large", dataset.name)) from None


def describe(dataset: Any, band: int | None) -> dict[str, Any]:
    """The same but for the values."""
    if dataset.closed:
        raise InputError(f"The dataset {dataset.name} is closed. Pass its path instead.")
    has_alpha = dataset.count == 2 and dataset.colorinterp[1].name == "alpha"
    if (dataset.count != 1 + has_alpha and band is None) or not 1 <= (band or 1) <= dataset.count:
        raise InputError(
            f"{dataset.name} has {dataset.count} bands. Choose one with "
            "spcrossfit.Raster.read(path, band=1), or make a TimeStack of them."
        )
    dx, shear_x, x0, shear_y, dy, y0 = dataset.transform[:6]
    if shear_x or shear_y or dx < 0:
        raise InputError(explain("rotated", dataset.name))
    x1, y1 = x0 + dx * dataset.width, y0 + dy * dataset.height
    in_degrees = any(k.endswith("#units") and "degrees_e" in v for k, v in dataset.tags().items())
    return {
        "bounds": (x0, min(y0, y1), x1, max(y0, y1)),
        "origin": "upper" if dy < 0 else "lower",
        "levels": _categories(dataset, band or 1),
        "crs": dataset.crs or (WGS84 if in_degrees else None),
    }


def array_values(array: Any, what: str) -> NDArray[Any]:
    """A DataArray's values, with the nodata value, scale and offset that its reader left undone."""
    values: NDArray[Any] = array.to_numpy()
    attributes = array.attrs
    for name in ("_FillValue", "missing_value", "nodata"):
        if attributes.get(name) is not None:
            values = np.ma.masked_where(values == attributes[name], values, copy=False)
    if attributes.get("scale_factor", 1) == 1 and attributes.get("add_offset", 0) == 0:
        return values
    # Arithmetic keeps the attributes. But it drops the record of the source, and leaves fractions.
    untouched = "source" in array.encoding or (
        values.dtype.kind in "iu" and "spatial_ref" not in array.coords
    )
    if untouched and not (np.ma.getdata(values) % 1 > 0)[~np.ma.getmaskarray(values)].any():
        return _unpacked(values, attributes)
    warn(explain("not_unpacked", what))
    return values


def _unpacked(values: NDArray[Any], packing: Mapping[str, Any]) -> NDArray[Any]:
    scale, offset = packing.get("scale_factor", 1), packing.get("add_offset", 0)
    return values if scale == 1 and offset == 0 else values.astype(np.float64) * scale + offset


def is_rotated(array: Any) -> bool:
    """By the transform that rioxarray keeps beside the CRS."""
    transforms = (str(c.attrs.get("GeoTransform", "")).split() for c in array.coords.values())
    return any(len(terms) == 6 and (float(terms[2]) or float(terms[4])) for terms in transforms)


def crs_of(array: Any) -> Any:
    """Reads the CRS where rioxarray keeps it, whether or not rioxarray is loaded."""
    for coordinate in array.coords.values():
        for name in ("crs_wkt", "spatial_ref"):
            if name in coordinate.attrs:
                return coordinate.attrs[name]
    return array.attrs.get("crs")


def to_xarray(values: NDArray[Any], x: Any, y: Any, crs: str | None) -> Any:
    xarray = optional("xarray", "geo", "to_xarray")
    array = xarray.DataArray(values, {"y": y, "x": x}, ("y", "x"))
    if crs is None:
        return array
    optional("rioxarray", "geo", "to_xarray with a CRS")
    return array.rio.write_crs(crs)


def write_geotiff(
    values: NDArray[Any], bounds: Sequence[float], crs: str | None, path: Any
) -> None:
    rasterio = optional("rasterio", "geo", "Writing a GeoTIFF")
    if values.dtype.kind not in "biuf":
        raise InputError("A GeoTIFF holds numbers, and this raster holds text.")
    rows, columns = values.shape
    xmin, ymin, xmax, ymax = bounds
    transform = rasterio.Affine((xmax - xmin) / columns, 0, xmin, 0, (ymin - ymax) / rows, ymax)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)  # unit pixels
        with rasterio.open(
            path, "w", "GTiff", columns, rows, 1, crs, transform, "float64", np.nan
        ) as dataset:
            dataset.write(values.astype(np.float64, copy=False), 1)


def _categories(dataset: Any, band: int) -> dict[float, str] | None:
    """rasterio does not expose attribute tables, but GDAL writes any that it knows into a VRT."""
    path = Path(dataset.name)
    if not path.is_file():
        return None
    described = None
    if dataset.driver != "GTiff":
        with optional("rasterio", "geo", "A raster").MemoryFile(ext="vrt") as file:
            optional("rasterio.shutil", "geo", "A raster").copy(dataset, file.name, driver="VRT")
            described = file.read().decode(errors="replace")
    return categories(path, band, described)
