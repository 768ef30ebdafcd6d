"""Random fields and point patterns."""

import numbers
from typing import Any

import numpy as np
import pandas as pd

from . import _bridge
from ._crs import project, stated
from ._errors import InputError, warn
from ._layers import apply_function
from ._message import Ints, Message, prefixed
from ._options import draw_seed, plain_value
from ._raster import Raster, as_raster, flatten, from_reply
from ._window import Window, read_window

_FUNCTION_RESOLUTION = 512


def simulate_pattern(
    intensity: Any,
    window: Any = None,
    clusters: str = "Poisson",
    *,
    kappa: float | None = None,
    scale: float | None = None,
    var: float | None = None,
    nu: float | None = None,
    covariance: str | None = None,
    nsim: int = 1,
    seed: int | None = None,
) -> list[pd.DataFrame]:
    """Draws ``nsim`` point patterns, each a table with columns x and y.

    Args:
        intensity: Events per unit of area: a number, a raster, or a function of x and y, which is
            evaluated on 512 pixels along the window's longer side.
        window: As for ``fit``; by default, the raster's bounds.
        clusters: ``"Poisson"``, ``"Thomas"``, ``"MatClust"``, ``"Cauchy"``, ``"VarGamma"`` or
            ``"LGCP"``, with spatstat's parameters.
        kappa: The intensity of the cluster centres.
        scale: The size of the clusters, or the range of an LGCP's field.
        var: The variance of an LGCP's field.
        nu: The shape of VarGamma, or of a Matérn field.
        covariance: An LGCP's ``"exponential"``, ``"gaussian"`` or ``"matern"``.
        nsim: The number of patterns.
        seed: By default, drawn from numpy's global generator.
    """
    region = read_window(window)
    raster = as_raster(intensity, "the intensity")
    region = _required(region if region or raster is None else read_window(raster.bounds))
    if raster is None and callable(intensity):
        raster = _rasterise(intensity, region)
    if raster is not None:
        values, support = flatten(raster)
        request = prefixed("intensity", {**support, "values": values, "crs": stated(raster.crs)})
    elif isinstance(intensity, numbers.Real):
        request = {"intensity/values": intensity}
    else:
        raise InputError("intensity must be a number, a raster, or a function of x and y.")
    parameters = _given(kappa=kappa, scale=scale, var=var, nu=nu)
    request |= region.entries()
    request |= _given(clusters=clusters, covariance=covariance, nsim=nsim, seed=draw_seed(seed))
    request["parameters/names"] = list(parameters)
    request["parameters/values"] = np.array(list(parameters.values()), np.float64)
    reply = with_warnings(_bridge.call("simulate", request, {"project": project}, None))
    return split_patterns({"x": reply["x"], "y": reply["y"]}, reply["pattern"], nsim)


def simulate_field(
    window: Any,
    scale: float,
    *,
    var: float = 1,
    covariance: str = "exponential",
    nu: float | None = None,
    resolution: int = 128,
    seed: int | None = None,
) -> Raster:
    """Draws a stationary Gaussian random field with mean zero on the window's bounding box.

    Args:
        window: As for ``fit``.
        scale: The range of the covariance function.
        var: The variance.
        covariance: ``"exponential"``, ``"gaussian"`` or ``"matern"``.
        nu: The smoothness of a Matérn field.
        resolution: The number of pixels along the longer side.
        seed: By default, drawn from numpy's global generator.
    """
    region = _required(read_window(window))
    grid = {"box": region.box, "resolution": plain_value("resolution", resolution)}
    settings = _given(scale=scale, var=var, covariance=covariance, nu=nu, seed=draw_seed(seed))
    settings["window/crs"] = stated(region.crs)
    reply = with_warnings(_bridge.call("field", grid | settings))
    return from_reply(reply | {"crs": [region.crs]}, "values")


def with_warnings(reply: Message) -> Message:
    for message in reply.get("warnings", []):
        warn(message)
    return reply


def split_patterns(columns: Message, pattern: Ints, count: int) -> list[pd.DataFrame]:
    """The core lists the events of one pattern after another."""
    frame = pd.DataFrame(columns)
    edges = np.searchsorted(pattern, np.arange(int(count) + 1))
    return [frame.iloc[edges[k] : edges[k + 1]].reset_index(drop=True) for k in range(int(count))]


def _required(window: Window | None) -> Window:
    if window is None:
        raise InputError("A window is needed, such as window=(0, 0, 1, 1).")
    return window


def _given(**settings: Any) -> Message:
    return {name: plain_value(name, value) for name, value in settings.items() if value is not None}


def _rasterise(function: Any, window: Window) -> Raster:
    columns, rows = _bridge.call("pixels", {"box": window.box, "resolution": _FUNCTION_RESOLUTION})[
        "dim"
    ]
    raster = Raster(np.empty((rows, columns)), window.box)
    centres = [axis.ravel() for axis in np.meshgrid(raster.x, raster.y)]
    raster.values[:] = apply_function(function, centres, "the intensity").reshape(rows, columns)
    return raster
