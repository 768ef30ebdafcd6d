"""The study region."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from . import _bridge, _geometries, _tables
from ._errors import InputError
from ._message import Floats, Message, prefixed
from ._raster import Raster, as_box, as_raster, flatten
from ._saving import record
from ._values import as_floats


@record
@dataclass(frozen=True)
class Window:
    """The ``window/`` entries of a request, with the region's box and CRS."""

    message: Message
    box: list[float]
    crs: str | None = None

    def entries(self) -> Message:
        return prefixed("window", {**self.message, "crs": [self.crs] if self.crs else []})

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
        crs = _geometries.crs_of(source)
        request = _geometries.wkb_entries(source) | {"crs": [crs] if crs else []}
        return from_rings(_bridge.call("outline", request), crs)
    if isinstance(source, tuple | list | np.ndarray) and all(np.ndim(v) == 0 for v in source):
        return _from_box(source)
    outline = _tables.locate(source, "the window's vertices")
    if len(outline.x) < 3:
        raise InputError("window must be (xmin, ymin, xmax, ymax), or have three or more vertices.")
    ring = {"x": outline.x, "y": outline.y, "ring_size": [len(outline.x)], "hole": [0]}
    return from_rings(ring, outline.crs)


def _from_mask(raster: Raster) -> Window:
    flat, support = flatten(raster)
    inside = ~pd.isna(flat) & (flat != 0)
    return Window({**support, "inside": inside}, list(raster.bounds), raster.crs)


def _from_box(source: Any) -> Window:
    edges = as_floats(source, "window").tolist()
    # The core knows whether such a box is in degrees, and so crosses the date line.
    leaps = len(edges) == 4 and edges[0] - edges[2] > 180 and edges[1] < edges[3]
    box = edges if leaps else list(as_box(source, "window"))
    return Window({"box": box}, box)


def from_rings(rings: Message, crs: str | None) -> Window:
    x, y = rings["x"], rings["y"]
    return Window(rings, [float(edge) for edge in (x.min(), y.min(), x.max(), y.max())], crs)
