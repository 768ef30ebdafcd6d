"""The pictures of the answers. Each returns a pyplot figure."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ._plots import BLUE, Map, draw_map, literal, make_panels

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ORANGE = "#d55e00"
_MOST_MAPS = 5
_MOST_TERMS = 4
_MOST_LABELS = 40
_BINS = 20


def _titles(table: pd.DataFrame, before: str, pattern: str, default: str) -> list[str]:
    """Each row's title, from the columns that come before one."""
    keys = table.iloc[:, : list(table.columns).index(before)]
    cells = [
        [pattern.format(name, f"{v:g}" if isinstance(v, float) else v) for v in column]
        for name, column in keys.items()
    ]
    return [literal(", ".join(row)) for row in zip(*cells, strict=True)] or [default] * len(table)


def plot_dose(table: pd.DataFrame, target: str, reference: Any) -> Figure:
    titles = pd.Series(_titles(table, "value", "{} = {}", "Dose response"), table.index)
    figure, panels = make_panels(titles.nunique())
    table = table[(table["ratio"] > 0) & np.isfinite(table["ratio"])]
    low, high = min(table["band_lower"].min(), 0.99), max(table["band_upper"].max(), 1.01)
    shown = reference if isinstance(reference, str) else f"{reference:g}"
    for axes, title in zip(panels, titles.unique(), strict=True):
        _draw_dose(axes, table[titles[table.index] == title])
        axes.set(yscale="log", ylim=(low / (high / low) ** 0.25, high * (high / low) ** 0.15))
        axes.set(
            title=title, xlabel=literal(target), ylabel=f"rate ratio, against {literal(shown)}"
        )
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter("{x:g}" if high / low < 8 else "")
    panels[0].legend(frameon=False, ncols=3, loc="upper center", fontsize=8)
    return figure


def _draw_dose(axes: Any, curve: pd.DataFrame) -> None:
    numeric = pd.api.types.is_numeric_dtype(curve["value"])
    at = curve["value"].to_numpy() if numeric else np.arange(len(curve))
    joined = numeric and len(curve) > 5
    for prefix, alpha, label in (("band_", 0.15, "all at once"), ("", 0.3, "each value")):
        ends = curve[prefix + "lower"], curve[prefix + "upper"]
        if joined:
            axes.fill_between(at, *ends, color=BLUE, alpha=alpha, linewidth=0, label=label)
        else:
            axes.vlines(at, *ends, color=BLUE, alpha=alpha, linewidth=8, label=label)
    axes.plot(at, curve["ratio"], "-" if joined else "o", color=BLUE)
    axes.axhline(1, color="0.6", linewidth=0.8)
    bars = 0.15 * curve["events"] / max(1, curve["events"].max())
    style = {"color": "0.55", "linewidth": 2 if joined else 8, "label": "events"}
    axes.vlines(at, 0, bars, transform=axes.get_xaxis_transform(), **style)
    if not numeric:
        axes.set_xticks(at, [literal(level) for level in curve["value"]])
        axes.set_xlim(-0.5, len(at) - 0.5)


def _draw_intervals(axes: Any, labels: list[str], table: pd.DataFrame) -> None:
    """The columns are the estimate and its limits."""
    estimate, lower, upper = (column for _, column in table.items())
    at = np.arange(len(labels))
    axes.axvline(0, color="0.6", linewidth=0.8)
    axes.hlines(at, lower, upper, color=BLUE)
    axes.plot(estimate, at, "o", color=BLUE)
    step = 1 + len(labels) // _MOST_LABELS
    axes.set_yticks(at[::step], labels[::step])
    axes.set_ylim(len(at) - 0.4, -0.6)


def plot_scenario(table: pd.DataFrame, maps: Mapping[str, Map], neutral: float) -> Figure:
    shown = list(maps.items())[:_MOST_MAPS]
    figure, panels = make_panels(len(shown) + 1)
    for axes, (title, raster) in zip(panels, shown, strict=False):
        reach = max(np.nanmax(np.abs(raster.values - neutral)), 1e-12)
        draw_map(
            axes, raster, raster.values, cmap="RdBu_r", vmin=neutral - reach, vmax=neutral + reach
        )
        axes.set_title(literal(title))
    columns = table[["difference", "difference_lower", "difference_upper"]]
    _draw_intervals(panels[-1], _titles(table, "expected", "{1}", "All"), columns)
    panels[-1].set(title="The scenario's total", xlabel="change in expected events")
    return figure


def plot_confounding(scales: pd.DataFrame, robustness: pd.DataFrame) -> Figure:
    terms = robustness["term"].unique()[:_MOST_TERMS]
    figure, made = make_panels(len(terms) + np.isin(terms, scales["term"].astype(str)).sum())
    panels = iter(made)
    for term in terms:
        if len(own := scales[scales["term"] == term]):
            axes = next(panels)
            _draw_intervals(axes, list(own["scale"]), own[["estimate", "lower", "upper"]])
            axes.set(title=f"{literal(term)} by scale", xlabel="estimate")
        axes = next(panels)
        _draw_robustness(axes, robustness[robustness["term"] == term])
        axes.set_title(f"To explain away {literal(term)}")
    return figure


def _draw_robustness(axes: Any, rows: pd.DataFrame) -> None:
    """The first two rows are the unmeasured factors. Each curve is of one size of bias."""
    share = np.linspace(0.02, 0.999, 200) ** 2
    r2, sigma = rows["r2"].to_numpy(), rows["sigma"].to_numpy()
    for k, (style, label) in enumerate((("-", "Estimate"), ("--", "Interval"))):
        if 0 < r2[k] < 1:
            needed = sigma[k] * np.sqrt(r2[k] / (1 - r2[k]) * (1 - share) / share)
            axes.plot(100 * share, needed, style, color=BLUE, label=f"{label} reaches 0")
    axes.axhline(sigma[0], color="0.5", linestyle=":", label="Most that clustering allows")
    axes.plot(100 * r2[2:], sigma[2:], "o", color=_ORANGE, clip_on=False)
    for name, x, y in zip(rows["factor"].iloc[2:], 100 * r2[2:], sigma[2:], strict=True):
        axes.annotate(literal(name), (x, y), xytext=(6, -3), textcoords="offset points")
    axes.set(xlim=(0, 100), xlabel="share of the target that a factor explains (%)")
    axes.set(ylim=(0, 1.6 * max(sigma.max(), 0.1)), ylabel="its effect on the log rate (SD)")
    axes.legend(frameon=False, loc="upper right")


def plot_placebos(table: pd.DataFrame, draws: pd.DataFrame) -> Figure:
    table = table[table["n"] > 0].head(9)
    figure, panels = make_panels(len(table))
    for axes, (_, row) in zip(panels, table.iterrows(), strict=True):
        p = draws["p"][draws["term"] == row["term"]]
        axes.hist(p, bins=_BINS, range=(0, 1), color=BLUE, alpha=0.3, edgecolor="white")
        axes.axhline(row["n"] / _BINS, color="black", linestyle="--", label="If the tests hold")
        axes.axvline(row["model_p"], color=_ORANGE, label="The real map")
        axes.set(title=f"Placebos like {literal(row['term'])}", xlabel="p-value", ylabel="placebos")
        axes.margins(y=0.25)
        axes.legend(frameon=False, loc="upper right")
    return figure
