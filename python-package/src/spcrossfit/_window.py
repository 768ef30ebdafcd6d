"""The study region."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from . import _tables
from ._crs import as_wkt
from ._errors import InputError, optional
from ._message import Floats, Message
from ._raster import Raster, as_box, as_raster, flatten
from ._saving import record


@record
@dataclass(frozen=True)
class Window:
    """The ``window/`` entries of a request, with the region's box and CRS."""

    message: Message
    box: list[float]
    crs: str | None = None

    def rings(self) -> list[Floats]:
        """The closed outlines, each with a row for each vertex. A mask has none."""
        if "box" in self.message:
            return [np.array(self.box)[[[0, 1], [2, 1], [2, 3], [0, 3], [0, 1]]]]
        if "x" not in self.message:
            return []
        vertices = np.column_stack([self.message["x"], self.message["y"]])
        rings = np.split(vertices, np.cumsum(self.message["ring_size"])[:-1])
        return [np.vstack([ring, ring[:1]]) for ring in rings]


def read_window(source: Any) -> Window | None:
    if source is None:
        return None
    if _tables.is_path(source) and _tables.file_kind(source) != "raster":
        source = _tables.read_file(source, [])
    if (raster := as_raster(source, "the window")) is not None:
        return _from_mask(raster)
    if hasattr(source, "geom_type"):
        return _from_geometry(source)
    if isinstance(source, tuple | list | np.ndarray) and all(np.ndim(v) == 0 for v in source):
        box = list(as_box(source, "window"))
        return Window({"box": box}, box)
    outline = _tables.locate(source, "the window's vertices")
    if len(outline.x) < 3:
        raise InputError("window must be (xmin, ymin, xmax, ymax), or have three or more vertices.")
    return _from_rings([np.column_stack([outline.x, outline.y])], [0], None)


def _from_mask(raster: Raster) -> Window:
    flat, support = flatten(raster)
    inside = ~pd.isna(flat) & (flat != 0)
    return Window({**support, "inside": inside}, list(raster.bounds), raster.crs)


def _from_geometry(source: Any) -> Window:
    shapely = optional("shapely", "geo", "A polygonal window")
    is_series = hasattr(source, "geometry")
    parts = shapely.get_parts(source.geometry.dropna().to_numpy() if is_series else source)
    parts = parts[~shapely.is_empty(parts)]
    kinds = {part.geom_type for part in parts}
    if kinds != {"Polygon"}:
        found = ", ".join(sorted(kinds)) or "nothing"
        raise InputError(f"The window must consist of polygons, but holds {found}.")
    for part in parts:
        if not part.is_valid:
            raise InputError(
                f"The window is not a valid polygon: {shapely.is_valid_reason(part)}. Repair it "
                "with make_valid()."
            )
    rings, holes = [], []
    for polygon in parts if len(parts) == 1 else shapely.get_parts(shapely.union_all(parts)):
        rings += [shapely.get_coordinates(ring) for ring in shapely.get_rings(polygon)]
        holes += [0] + [1] * len(polygon.interiors)
    return _from_rings(rings, holes, as_wkt(source.crs) if is_series else None)


def _from_rings(rings: list[Floats], holes: list[int], crs: str | None) -> Window:
    rings = [ring[:-1] if np.array_equal(ring[0], ring[-1]) else ring for ring in rings]
    x, y = np.ascontiguousarray(np.vstack(rings).T)
    message = {"x": x, "y": y, "ring_size": [len(ring) for ring in rings], "hole": holes}
    return Window(message, [float(edge) for edge in (x.min(), y.min(), x.max(), y.max())], crs)
