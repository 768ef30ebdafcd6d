"""Small results that a fit's methods return."""

from __future__ import annotations

import html
import textwrap
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from ._message import Message, under
from ._raster import Raster, from_reply

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_WIDTH = 100
_K_COLUMNS = ("r", "k_empirical", "k_fitted", "k_poisson")


@dataclass(frozen=True, repr=False, eq=False)
class Summary:
    """A fit's coefficient table with the lines above and below it, as text or in a notebook."""

    header: list[str]
    table: pd.DataFrame
    footer: list[str]

    def __repr__(self) -> str:
        table = self._formatted().to_string() if len(self.table) else "No target terms."
        parts = [_wrapped(self.header), table, _wrapped(self.footer)]
        return "\n\n".join(part for part in parts if part)

    def _repr_html_(self) -> str:
        above, below = ("<br>".join(map(html.escape, part)) for part in (self.header, self.footer))
        return f"<div><p>{above}</p>{self._formatted().to_html(border=0)}<p>{below}</p></div>"

    def _formatted(self) -> pd.DataFrame:
        formats = {"statistic": "{:.2f}".format, "df": "{:.1f}".format, "p": _format_p}
        columns = {
            name: [formats.get(name, "{:#.4g}".format)(value).rstrip(".") for value in column]
            for name, column in self.table.items()
        }
        return pd.DataFrame(columns, index=self.table.index.rename(None))


@dataclass(frozen=True)
class WaldTest:
    """A test that several coefficients are all zero.

    ``statistic`` is the chi-square on ``df`` degrees of freedom. Where ``df2`` is finite, ``p``
    refers ``statistic / df`` to an F distribution, which allows for the noise in the fitted
    clustering.
    """

    statistic: float
    df: int
    df2: float
    p: float


@dataclass(frozen=True, repr=False, eq=False)
class Diagnostics:
    """Checks on a fit.

    Attributes:
        K: The ``empirical``, ``fitted`` and ``poisson`` K functions at the distances ``r``.
        residuals: Observed minus expected events in each pixel.
        smoothed: The residuals for unit area, smoothed by a Gaussian kernel of width ``sigma``.
        folds: The estimates from each fold.
        splits: The estimates from each random split, of which there are ``repeats``.
        estimates: The fit's ``estimate``, its interval, and the spread between splits.
        scales: With ``clusters="auto"``, a row for each band of scales: its ``margin`` (``space``,
            ``time`` or ``both``), the ``distance`` and ``duration`` of one of its waves, the
            ``observed`` and ``fitted`` power of the residuals, where independent events would give
            1, and its ``df``. Otherwise None.
        shares: For the same rows, the share of each coefficient's variance that clustering in the
            band causes.
        images: For many images, each one's ``unit`` and its ``observed`` and ``expected`` events.
            ``K`` and the maps are then None, unless an image is chosen. With controls, ``K`` is.
        shifts: For the same rows, about how far each estimate would fall without the unit.
    """

    K: pd.DataFrame | Any
    residuals: Raster | Any
    smoothed: Raster | Any
    sigma: float | Any
    folds: pd.DataFrame
    splits: pd.DataFrame
    estimates: pd.DataFrame
    scales: pd.DataFrame | None = None
    shares: pd.DataFrame | None = None
    images: pd.DataFrame | None = None
    shifts: pd.DataFrame | None = None

    def plot(self) -> Figure:
        """Draws the scales, the K functions, the smoothed residuals and the estimates' spread."""
        from ._plots import plot_diagnostics

        return plot_diagnostics(self)

    def __repr__(self) -> str:
        tables = {}
        if self.scales is not None and self.shares is not None:
            table = pd.concat([self.scales.dropna(axis=1, how="all"), self.shares.round(2)], axis=1)
            tables["Power of the residuals by scale, and the share of each variance"] = table
        if self.images is not None and self.shifts is not None:
            table = pd.concat([self.images, self.shifts.reset_index(drop=True)], axis=1)
            tables["Events by image, and how far its unit raises each estimate"] = table
        if self.K is not None:
            tables["K function"] = self.K.iloc[len(self.K) // 5 :: max(len(self.K) // 5, 1)]
        tables["Estimates"] = self.estimates
        return "\n\n".join(
            f"{title}\n{rows.to_string(index=title == 'Estimates', float_format='{:.4g}'.format)}"
            for title, rows in tables.items()
        )


def read_diagnostics(
    reply: Message, folds: pd.DataFrame, splits: pd.DataFrame, estimates: pd.DataFrame
) -> Diagnostics:
    def by_term(table: Message, name: str) -> pd.DataFrame | None:
        if not table:
            return None
        values = table.pop(name).reshape(len(estimates), -1).T
        return pd.DataFrame(values, table.get("image"), estimates.index, copy=True)

    bands, images = under(reply, "scales"), under(reply, "images")
    shares, shifts = by_term(bands, "share"), by_term(images, "shift")
    curves = {name.removeprefix("k_"): reply[name] for name in _K_COLUMNS if name in reply}
    has_map = "residual" in reply
    return Diagnostics(
        K=pd.DataFrame(curves) if curves else None,
        residuals=from_reply(reply, "residual") if has_map else None,
        smoothed=from_reply(reply, "smoothed") if has_map else None,
        sigma=float(reply["sigma"][0]) if has_map else None,
        folds=folds,
        splits=splits,
        estimates=estimates,
        scales=pd.DataFrame(bands) if bands else None,
        shares=shares,
        images=pd.DataFrame(images) if images else None,
        shifts=shifts,
    )


def _format_p(p: float) -> str:
    return "<1e-16" if p < 1e-16 else f"{p:.3g}"


def _wrapped(lines: list[str]) -> str:
    return "\n".join(textwrap.fill(line, _WIDTH, subsequent_indent="  ") for line in lines)
