"""Raster files with more pixels than the exact scheme could take, which are read where needed."""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from . import _raster_io
from ._bridge import explain
from ._crs import as_wkt
from ._errors import InputError, optional
from ._message import Floats, Message
from ._saving import record

MOST_PIXELS_HELD = 100_000_000
_BLOCK = 512  # the side of the blocks in which the core asks for pixels

# GDAL would keep a twentieth of the machine's memory in blocks that are never read again.
_CACHE_BYTES = 64 << 20


@record
@dataclass(frozen=True)
class UnreadRaster:
    """Where a layer's values are, when it does not hold them."""

    path: str
    size: list[int]
    levels: dict[Any, str] | None

    def read(self, columns: Any, rows: Any) -> Floats:
        """Each run of pixels in one block is read as a window."""
        blocks = rows // _BLOCK * (1 + self.size[0] // _BLOCK) + columns // _BLOCK
        starts = [0, *(np.flatnonzero(np.diff(blocks)) + 1), len(blocks)]
        values = np.empty(len(blocks))
        with self._opened() as dataset:
            for run in map(slice, starts, starts[1:]):
                row, column = rows[run], columns[run]
                window = (row.min(), row.max() + 1), (column.min(), column.max() + 1)
                found = dataset.read(1, window=window, masked=True)
                found = found[row - row.min(), column - column.min()]
                values[run] = found.astype(np.float64).filled(np.nan)
            scaled: Floats = values * dataset.scales[0] + dataset.offsets[0]
        return scaled

    @contextlib.contextmanager
    def _opened(self) -> Iterator[Any]:
        rasterio = optional("rasterio", "geo", "Reading a raster")
        if not Path(self.path).exists():
            raise InputError(explain("raster_moved", self.path))
        with rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES), _raster_io.opened(self.path) as dataset:
            if [dataset.width, dataset.height] != list(self.size):
                raise InputError(explain("raster_moved", self.path))
            yield dataset


def unread_parts(source: Any) -> tuple[UnreadRaster, Message, str | None] | None:
    """A large file's reader, grid and coordinate system; None for any other source."""
    if isinstance(source, str | Path):
        with _raster_io.opened(source) as dataset:
            return unread_parts(dataset)
    if not hasattr(source, "read_masks") or source.closed or not Path(source.name).is_file():
        return None
    if source.width * source.height <= MOST_PIXELS_HELD:
        return None
    about = _raster_io.describe(source, None)
    dx, _, x0, _, dy, y0 = source.transform[:6]
    size = [source.width, source.height]
    raster = UnreadRaster(str(Path(source.name).absolute()), size, about["levels"])
    return raster, {"grid": [x0, y0, dx, dy], "dim": size, "unread": 1}, as_wkt(about["crs"])


@contextlib.contextmanager
def band_writer(path: Path) -> Iterator[Callable[[Message], Message]]:
    """Answers the core's ``write`` questions with a new GeoTIFF, which is removed if they fail."""
    rasterio = optional("rasterio", "geo", "Writing a GeoTIFF")
    files: list[Any] = []

    def write(band: Message) -> Message:
        (x0, y0, dx, dy), (columns, rows) = band["grid"], map(int, band["dim"])
        if not files:
            transform = rasterio.Affine(dx, 0, x0, 0, -dy, y0 + rows * dy)
            layout = columns, rows, 1, band.get("crs", [None])[0], transform, "float32", np.nan
            files.append(
                rasterio.open(path, "w", "GTiff", *layout, compress="deflate", bigtiff="yes")
            )
        values, top = band["values"].reshape(-1, columns), int(band["first_row"][0])
        files[0].write(
            values.astype(np.float32), 1, window=((top, top + len(values)), (0, columns))
        )
        return {}

    finished = False
    try:
        with rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES):
            yield write
        finished = True
    finally:
        for file in files:
            file.close()
        if not finished:
            path.unlink(missing_ok=True)
