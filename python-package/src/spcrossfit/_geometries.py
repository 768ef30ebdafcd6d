"""Vector data, which the core takes as WKB or as plain vertices."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _tables
from ._crs import as_wkt
from ._errors import optional
from ._message import Message
from ._saving import record


@record
@dataclass(frozen=True, eq=False, repr=False)
class Distance:
    """The covariate that ``distance_to`` makes."""

    features: Message
    crs: str | None

    def __repr__(self) -> str:
        return "<The distance to the nearest feature>"


def distance_to(features: Any) -> Distance:
    """Makes a covariate: at each place, the distance to the nearest of some features.

    It is 0 inside a polygon. Its unit is that of the events' coordinates, or metres if those are in
    degrees.

    Args:
        features: Points, lines or polygons, as a GeoDataFrame, a GeoSeries, shapely geometries or a
            file; or a table or array of points.
    """
    if _tables.is_path(features):
        features = _tables.read_file(features, [])
    listed = isinstance(features, list | tuple | np.ndarray) and len(features) > 0
    if hasattr(features[0] if listed else features, "geom_type"):
        return Distance(wkb_entries(features), crs_of(features))
    points = _tables.locate(features, "the points of distance_to()")
    sizes = np.ones(len(points.x), np.int32)
    return Distance({"x": points.x, "y": points.y, "path_size": sizes}, points.crs)


def wkb_entries(source: Any) -> Message:
    """The bytes travel four to an integer."""
    shapely = optional("shapely", "geo", "Vector data")
    shapes = np.array(getattr(source, "geometry", source), dtype=object, ndmin=1)
    shapes[shapely.is_missing(shapes)] = shapely.GeometryCollection()
    wkb = b"".join([*shapely.to_wkb(shapes, output_dimension=2), bytes(3)])
    return {"wkb": np.frombuffer(wkb, "<i4", len(wkb) // 4), "count": len(shapes)}


def crs_of(source: Any) -> str | None:
    return as_wkt(getattr(source, "crs", None))


def has_polygons(table: Any) -> bool:
    """Whether it is a GeoDataFrame of anything but points."""
    kinds = set(table.geom_type.dropna()) if hasattr(table, "geom_type") else set()
    return bool(kinds - {"Point", "MultiPoint"})
