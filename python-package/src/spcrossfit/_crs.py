"""Coordinate systems, held as WKT. The core decides what to do with them, and asks for points to be
projected.
"""

import re
from functools import lru_cache
from importlib.util import find_spec
from typing import Any

import numpy as np

from ._errors import InputError, SpcrossfitError, optional
from ._message import Message

# The core knows these two without any library.
WGS84 = "EPSG:4326"
SOME_DEGREES = "degrees"


def as_wkt(crs: Any) -> str | None:
    if crs is None or (hasattr(crs, "to_wkt") and not crs):
        return None
    if hasattr(crs, "to_wkt"):
        return str(crs.to_wkt())
    if isinstance(crs, str) and (re.match(r"[A-Z_]+\[", crs) or crs == SOME_DEGREES):
        return crs
    if str(crs).upper() in ("4326", WGS84) and not (find_spec("pyproj") or find_spec("rasterio")):
        return WGS84
    try:
        return str(_library().CRS.from_user_input(crs).to_wkt())
    except (ValueError, RuntimeError) as error:
        raise InputError(f"{crs!r} is not a coordinate reference system: {error}") from None


def stated(*systems: str | list[str] | None) -> list[str]:
    """The distinct systems that the parts of an input state. The core checks that they agree."""
    each = (wkt for part in systems if part for wkt in ([part] if isinstance(part, str) else part))
    return list(dict.fromkeys(each))


def project(question: Message) -> Message:
    """Answers the core's ``project`` question. A place with no image is not finite."""
    x, y = question["x"], question["y"]
    try:
        images = _transformer(question["from"][0], question["to"][0])(x, y)
    except SpcrossfitError:
        raise
    except Exception:  # each library has its own errors for systems that it cannot relate
        images = np.full((2, len(x)), np.nan)
    return {"x": np.asarray(images[0], np.float64), "y": np.asarray(images[1], np.float64)}


def _library() -> Any:
    if find_spec("pyproj") is None and find_spec("rasterio") is not None:
        return optional("rasterio.crs", "geo", "A CRS")
    return optional("pyproj", "geo", "A CRS")


@lru_cache(maxsize=64)
def _transformer(source: str, target: str) -> Any:
    if hasattr(library := _library(), "Transformer"):
        return library.Transformer.from_crs(source, target, always_xy=True).transform
    warp = optional("rasterio.warp", "geo", "A CRS")
    return lambda x, y: warp.transform(source, target, x, y)
