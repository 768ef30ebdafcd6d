"""The kinds of covariate that users construct, besides rasters and functions."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike


@dataclass(frozen=True, eq=False)
class TimeTable:
    """A covariate that varies in time alone.

    Args:
        time: When each value starts to hold: numbers, dates or date-times. The last value holds as
            long as the one before it, counted in months if all start on the first of a month. To
            end it at another time, give that as one more element. A date means that day where the
            events are, and dates that all end a month name the months up to them.
        values: Numbers, or text for a factor.
    """

    time: Any
    values: ArrayLike


@dataclass(frozen=True, eq=False)
class TimeStack:
    """A covariate that varies in space and time, as rasters on one grid.

    Args:
        time: When each raster starts to hold, as for ``TimeTable``.
        rasters: Rasters, DataArrays or paths, one for each time.
    """

    time: Any
    rasters: Sequence[Any]


@dataclass(frozen=True, eq=False)
class Samples:
    """A covariate that is known at scattered points. Each place takes the nearest one's value."""

    x: ArrayLike
    y: ArrayLike
    values: ArrayLike
    crs: Any = None
