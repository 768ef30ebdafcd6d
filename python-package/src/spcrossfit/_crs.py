"""Coordinate reference systems, held as WKT. Only projected ones make sense for areas."""

import re
from collections.abc import Mapping
from functools import lru_cache
from importlib.util import find_spec
from typing import Any

from ._bridge import explain
from ._errors import InputError, optional


def as_wkt(crs: Any) -> str | None:
    if crs is None or (hasattr(crs, "to_wkt") and not crs):
        return None
    if hasattr(crs, "to_wkt"):
        return str(crs.to_wkt())
    if isinstance(crs, str) and re.match(r"[A-Z_]+\[", crs):
        return crs
    try:
        return str(_parse(crs).to_wkt())
    except (ValueError, RuntimeError) as error:
        raise InputError(f"{crs!r} is not a coordinate reference system: {error}") from None


def common_crs(systems: Mapping[str, str | None]) -> str | None:
    """The one system that the inputs share. An input that states none is taken to share it."""
    stated = [(what, wkt) for what, wkt in systems.items() if wkt]
    for what, wkt in stated:
        if _is_geographic(wkt):
            raise InputError(explain("degrees", what))
    for what, wkt in stated[1:]:
        first, first_wkt = stated[0]
        if not _same(first_wkt, wkt):
            raise InputError(explain("systems_differ", first, _name(first_wkt), what, _name(wkt)))
    return stated[0][1] if stated else None


def _parse(crs: Any) -> Any:
    if find_spec("pyproj") is None and find_spec("rasterio") is not None:
        return optional("rasterio.crs", "geo", "A CRS").CRS.from_user_input(crs)
    return optional("pyproj", "geo", "A CRS").CRS.from_user_input(crs)


@lru_cache(maxsize=64)
def _is_geographic(wkt: str) -> bool:
    return not wkt.startswith(("PROJCS", "PROJCRS")) and bool(_parse(wkt).is_geographic)


@lru_cache(maxsize=64)
def _same(one: str, other: str) -> bool:
    """File formats spell one system differently, so the texts alone cannot be compared."""
    if one == other:
        return True
    first, second = _parse(one), _parse(other)
    return bool(first == second or (first.to_epsg() or -1) == second.to_epsg())


def _name(wkt: str) -> str:
    match = re.search(r'"([^"]*)"', wkt)
    name = match[1] if match else wkt
    return wkt if name.lower() in ("unknown", "unnamed") else name
