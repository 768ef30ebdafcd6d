"""Rasters to and from rasterio and xarray."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError, optional
from ._tables import existing


def read_file(path: Any, band: int | None) -> dict[str, Any]:
    """The arguments of ``Raster``."""
    file = existing(path)
    rasterio = optional("rasterio", "geo", f"Reading {file.name}")
    try:
        # GDAL would round an ESRI ASCII grid to single precision.
        with rasterio.Env(AAIGRID_DATATYPE="Float64"), rasterio.open(file) as dataset:
            return read_dataset(dataset, band)
    except rasterio.errors.RasterioError as error:
        raise InputError(f"Cannot read {file} as a raster: {error}") from None


def read_dataset(dataset: Any, band: int | None) -> dict[str, Any]:
    if dataset.closed:
        raise InputError(f"The dataset {dataset.name} is closed. Pass its path instead.")
    if (dataset.count != 1 and band is None) or not 1 <= (band or 1) <= dataset.count:
        raise InputError(
            f"{dataset.name} has {dataset.count} bands. Choose one with "
            "spcrossfit.Raster.read(path, band=1), or make a TimeStack of them."
        )
    band = band or 1
    dx, shear_x, x0, shear_y, dy, y0 = dataset.transform[:6]
    if shear_x or shear_y or dx < 0:
        raise InputError(f"{dataset.name} is rotated or mirrored. Warp it to a north-up grid.")
    x1, y1 = x0 + dx * dataset.width, y0 + dy * dataset.height
    packing = {"scale_factor": dataset.scales[band - 1], "add_offset": dataset.offsets[band - 1]}
    return {
        "values": decoded(dataset.read(band, masked=True), packing),
        "bounds": (x0, min(y0, y1), x1, max(y0, y1)),
        "origin": "upper" if dy < 0 else "lower",
        "levels": _categories(Path(f"{dataset.name}.aux.xml"), band),
        "crs": dataset.crs,
    }


def decoded(values: NDArray[Any], attributes: Mapping[str, Any]) -> NDArray[Any]:
    """Applies the nodata value, scale and offset that a reader left in the attributes."""
    for name in ("_FillValue", "missing_value", "nodata"):
        if attributes.get(name) is not None:
            values = np.ma.masked_where(values == attributes[name], values, copy=False)
    scale, offset = attributes.get("scale_factor", 1), attributes.get("add_offset", 0)
    return values if scale == 1 and offset == 0 else values.astype(np.float64) * scale + offset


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


def _categories(sidecar: Path, band: int) -> dict[float, str] | None:
    """GDAL's category names or attribute table, which rasterio does not expose."""
    if not sidecar.is_file():
        return None
    try:
        node = ElementTree.parse(sidecar).find(f"PAMRasterBand[@band='{band}']")
    except ElementTree.ParseError as error:
        raise InputError(f"Cannot read {sidecar}: {error}. Repair or remove it.") from None
    if node is None:
        return None
    if names := node.findall("CategoryNames/Category"):
        return {code: name.text for code, name in enumerate(names) if name.text} or None
    fields = node.findall("GDALRasterAttributeTable/FieldDefn")
    texts = [j for j, field in enumerate(fields) if field.findtext("Type") == "2"]
    if not texts or texts[0] == 0:
        return None
    rows = node.findall("GDALRasterAttributeTable/Row")
    return {float(row[0].text or "nan"): row[texts[0]].text or "" for row in rows}
