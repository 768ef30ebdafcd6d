"""Small results that a fit's methods return."""

from __future__ import annotations

import html
import textwrap
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from ._raster import Raster

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_WIDTH = 100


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
    """

    K: pd.DataFrame
    residuals: Raster
    smoothed: Raster
    sigma: float
    folds: pd.DataFrame
    splits: pd.DataFrame
    estimates: pd.DataFrame
    scales: pd.DataFrame | None = None
    shares: pd.DataFrame | None = None

    def plot(self) -> Figure:
        """Draws the scales, the K functions, the smoothed residuals and the estimates' spread."""
        from ._plots import plot_diagnostics

        return plot_diagnostics(self)

    def __repr__(self) -> str:
        rows = self.K.iloc[len(self.K) // 5 :: max(len(self.K) // 5, 1)]
        by_scale = ""
        if self.scales is not None and self.shares is not None:
            table = pd.concat([self.scales.dropna(axis=1, how="all"), self.shares.round(2)], axis=1)
            by_scale = (
                "Power of the residuals by scale, and the share of each variance\n"
                f"{table.to_string(index=False, float_format='{:.4g}'.format)}\n\n"
            )
        return by_scale + (
            f"K function\n{rows.to_string(index=False, float_format='{:.4g}'.format)}\n\n"
            f"Estimates\n{self.estimates.to_string(float_format='{:.4g}'.format)}"
        )


def _format_p(p: float) -> str:
    return "<1e-16" if p < 1e-16 else f"{p:.3g}"


def _wrapped(lines: list[str]) -> str:
    return "\n".join(textwrap.fill(line, _WIDTH, subsequent_indent="  ") for line in lines)
