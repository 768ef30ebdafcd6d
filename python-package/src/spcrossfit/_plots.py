"""The plots. Each returns a pyplot figure, for the user to show or save."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np
import pandas as pd

from ._errors import optional
from ._message import Message

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


plt = optional("matplotlib.pyplot", "plot", "Plotting")

BLUE = "#1f5fa8"
_MOST_POINTS = 50_000
_MOST_LABELS = 400
_MOST_TERMS = 12


class Map(Protocol):
    """What the plots need of a raster."""

    @property
    def values(self) -> Any: ...
    @property
    def bounds(self) -> tuple[float, float, float, float]: ...
    @property
    def origin(self) -> str: ...


def plot_raster(raster: Map, values: Any, levels: list[str] | None, ax: Axes | None) -> Figure:
    axes = ax or make_panels(1)[1][0]
    style = {}
    if levels is not None:
        colours = plt.get_cmap("tab10" if len(levels) <= 10 else "turbo", len(levels))
        style = {"cmap": colours, "vmin": -0.5, "vmax": len(levels) - 0.5}
    bar = draw_map(axes, raster, values, **style)
    if levels is not None:
        bar.set_ticks(range(len(levels)), labels=[literal(level) for level in levels])
    figure: Figure = plt.figure(axes.figure)
    return figure


def plot_fit(
    maps: Sequence[tuple[str, Map, Message, list[Any]]],
    curves: dict[str, pd.DataFrame],
    dated: bool,
) -> Figure:
    """``maps`` have a title, events and outlines. ``dated`` turns an axis of t into dates."""
    figure, panels = make_panels(len(maps) + len(curves))
    # One scale for all times, which a few extreme pixels do not wash out.
    values = np.concatenate([raster.values.ravel() for _, raster, *_ in maps])
    values = values[np.isfinite(values)]
    top = np.quantile(values, 0.995) if values.size else 1
    extend = "max" if values.size and values.max() > top else "neither"
    for axes, (title, raster, events, outlines) in zip(panels, maps, strict=False):
        draw_map(axes, raster, raster.values, extend, cmap="YlGnBu", vmin=0, vmax=top)
        for ring in outlines:
            axes.plot(*ring.T, color="0.2", linewidth=0.6)
        _draw_events(axes, events)
        axes.set_title(literal(title))
    for axes, (label, curve) in zip(panels[len(maps) :], curves.items(), strict=True):
        _draw_curve(axes, curve, dated)
        axes.set_title(literal(label))
    return figure


def plot_diagnostics(checks: Any) -> Figure:
    """``checks`` is a ``Diagnostics``, whose module imports this one."""
    has_splits = len(checks.folds) > 1
    scales, shares = checks.scales, checks.shares
    margins = [m for m in ("space", "time") if scales is not None and m in set(scales["margin"])]
    has_shifts = checks.shifts is not None and checks.shifts.notna().all(axis=None)
    parts = sum(part is not None for part in (checks.K, checks.smoothed, checks.images))
    figure, made = make_panels(parts + has_shifts + has_splits + 2 * len(margins))
    panels = iter(made)
    if checks.K is not None:
        axes = next(panels)
        for name, style in (("empirical", "k-"), ("fitted", "C3--"), ("poisson", "C7:")):
            axes.plot(checks.K["r"], checks.K[name], style, label=name.capitalize())
        axes.set(xlabel="distance r", ylabel="K(r)", title="Inhomogeneous K function")
        axes.legend(frameon=False)
    if checks.smoothed is not None:
        _draw_signed(
            next(panels), checks.smoothed, f"Smoothed residuals (sigma {checks.sigma:.3g})"
        )
    if checks.images is not None:
        axes = next(panels)
        axes.axline((0, 0), slope=1, color="0.6")
        axes.plot(checks.images["expected"], checks.images["observed"], "o", color=BLUE)
        axes.set(xlabel="expected", ylabel="observed", title="Events by image")
    if has_shifts:
        without = (
            checks.estimates["estimate"]
            - checks.shifts[~checks.images["unit"].duplicated().to_numpy()]
        )
        _draw_spread(next(panels), checks, {"units": without}, "Estimates without each unit")
    if has_splits:
        layers = {"folds": checks.folds, "splits": checks.splits}
        _draw_spread(next(panels), checks, layers, "Spread between folds and splits")
    for margin in margins:
        rows = scales["margin"] == margin
        _draw_scales(next(panels), next(panels), scales[rows], shares[rows], margin)
    return figure


def _draw_signed(axes: Axes, raster: Map, title: str) -> None:
    limit = np.nanmax(np.abs(raster.values))
    draw_map(axes, raster, raster.values, cmap="RdBu_r", vmin=-limit, vmax=limit)
    axes.set_title(title)


def _draw_scales(
    power: Axes, share: Axes, scales: pd.DataFrame, shares: pd.DataFrame, margin: str
) -> None:
    ticks = np.unique(scales["distance" if margin == "space" else "duration"])
    if "part" in scales:
        # A missing row lifts the pen between one image or pair of types and the next.
        rows = [row for _, part in scales.groupby("part") for row in (*part.index, -1)]
        scales, shares = scales.reindex(rows), shares.reindex(rows)
    size = scales["distance" if margin == "space" else "duration"]
    axis = {"xscale": "log", "xlabel": f"length of a wave in {margin}"}
    # A band that the fit has emptied has no place on a logarithmic axis.
    power.plot(size, scales["observed"].clip(lower=0.01), "ko", label="Observed")
    power.plot(size, scales["fitted"], color=BLUE, label="Fitted")
    power.axhline(1, color="0.6", linestyle=":")
    power.set(yscale="log", ylabel="power (independent events: 1)", **axis)
    power.set_title("Clustering by scale")
    power.legend(frameon=False)
    targets = [term for term in shares if term != "(Intercept)"] or list(shares)
    for term, marker in zip(targets, "o^sDvP", strict=False):
        share.plot(size, 100 * shares[term], marker=marker, label=literal(str(term)))
    share.set(ylabel="share of the variance (%)", title="What the intervals rest on", **axis)
    share.set_ylim(0, max(10, share.get_ylim()[1]))
    share.legend(frameon=False)
    ticks = ticks[:: 1 + len(ticks) // 8]
    for axes in (power, share):
        axes.set_xticks(ticks, [f"{tick:.4g}" for tick in ticks])
        axes.set_xticks([], minor=True)


def plot_forest(table: pd.DataFrame, terms: list[str]) -> Figure:
    """The groups are sorted by the first term's estimate."""
    first = table[table["term"] == terms[0]].sort_values("estimate")
    groups = list(dict.fromkeys([*first["group"], *table["group"]]))
    height = 1.6 + 0.17 * min(len(groups), _MOST_LABELS)
    figure: Figure = plt.figure(
        figsize=(2 + 3.5 * len(terms), max(height, 3)), layout="constrained"
    )
    panels = figure.subplots(1, len(terms), sharey=True, squeeze=False)[0]
    position = {group: k for k, group in enumerate(groups)}
    for axes, term in zip(panels, terms, strict=True):
        rows = table[table["term"] == term]
        y = rows["group"].map(position)
        axes.axvline(0, color="0.6", linewidth=0.8)
        axes.hlines(y, rows["lower"], rows["upper"], color=BLUE, linewidth=1)
        fill = np.where(rows["p_fdr"] < 0.05, BLUE, "white")
        axes.scatter(rows["estimate"], y, s=22, c=fill, edgecolors=BLUE, zorder=3)
        axes.set(xlabel=literal(term), ylim=(-1, len(groups)))
    shown = groups if len(groups) <= _MOST_LABELS else []
    panels[0].set_yticks(range(len(shown)), [literal(group) for group in shown], fontsize=8)
    figure.suptitle("95% intervals; filled where p_fdr < 0.05", fontsize=10)
    return figure


def make_panels(count: int) -> tuple[Figure, list[Any]]:
    columns = 2 if count == 4 else min(count, 3)
    rows = math.ceil(count / columns)
    figure = plt.figure(figsize=(5.6 * columns, 4.2 * rows), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, k + 1) for k in range(count)]


def literal(text: str) -> str:
    """matplotlib would read the text between two dollar signs as mathematics."""
    return text.replace("$", r"\$")


def draw_map(axes: Any, raster: Map, values: Any, extend: str = "neither", **style: Any) -> Any:
    xmin, ymin, xmax, ymax = raster.bounds
    extent = (xmin, xmax, ymin, ymax)
    image = axes.imshow(
        values, extent=extent, origin=raster.origin, interpolation="nearest", **style
    )
    axes.set(xlabel="x", ylabel="y")
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.locator_params(nbins=5)
    return axes.figure.colorbar(image, cax=axes.inset_axes([1.03, 0, 0.035, 1]), extend=extend)


def _draw_events(axes: Any, events: Message) -> None:
    count = len(events["x"])
    step = math.ceil(max(count, 1) / _MOST_POINTS)
    size = float(np.clip(3000 / max(count, 1), 0.4, 9))
    axes.scatter(events["x"][::step], events["y"][::step], s=size, c="#b30000", linewidths=0)
    if step > 1:
        axes.set_xlabel(f"x (one event in {step} is drawn)")


def _draw_curve(axes: Any, curve: pd.DataFrame, dated: bool) -> None:
    *variables, estimate, lower, upper = (column for _, column in curve.items())
    axes.set_xlabel(literal(variables[0].name))
    if len(variables) > 1:
        _draw_surface(axes, variables, estimate)
        return
    z = variables[0]
    axes.set_ylabel("contribution to log intensity")
    if isinstance(z.dtype, pd.CategoricalDtype):
        axes.vlines(range(len(z)), lower, upper, color=BLUE)
        axes.plot(range(len(z)), estimate, "o", color=BLUE)
        axes.set_xticks(range(len(z)), [literal(level) for level in z], rotation=30, ha="right")
        return
    if dated and z.name == "t":
        z = pd.to_datetime(z, unit="D")
        dates = optional("matplotlib.dates", "plot", "Plotting")
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(dates.AutoDateLocator()))
    axes.fill_between(z, lower, upper, color=BLUE, alpha=0.2, linewidth=0)
    axes.plot(z, estimate, color=BLUE)


def _draw_surface(axes: Any, variables: list[pd.Series], estimate: pd.Series) -> None:
    """Any variable after the second is held at the middle of its grid."""
    keep = np.ones(len(estimate), bool)
    label = literal(variables[0].name)
    for other in variables[2:]:
        middle = other.unique()[other.nunique() // 2]
        keep &= (other == middle).to_numpy()
        label += f", at {literal(other.name)} = {middle:.3g}"
    across, up = (np.asarray(variable[keep].unique()) for variable in variables[:2])
    mesh = axes.pcolormesh(across, up, estimate[keep].to_numpy().reshape(len(up), len(across)))
    axes.figure.colorbar(mesh, ax=axes, label="contribution to log intensity")
    axes.set(xlabel=label, ylabel=literal(variables[1].name))


def _draw_spread(axes: Any, checks: Any, layers: dict[str, pd.DataFrame], title: str) -> None:
    """Terms differ in their units, so each is scaled by the half-width of its interval."""
    estimates = checks.estimates.head(_MOST_TERMS)
    half = estimates["upper"] - estimates["estimate"]
    axes.axvspan(-1, 1, color="0.92", label="95% interval")
    for name, table in layers.items():
        colour, marker = ("0.45", "|") if name == "folds" else (BLUE, "o")
        scaled = ((table[estimates.index] - estimates["estimate"]) / half).to_numpy()
        rows = np.tile(np.arange(len(estimates)), len(table))
        axes.plot(scaled.ravel(), rows, marker, color=colour, label=name, markersize=7, alpha=0.8)
    axes.set_yticks(range(len(estimates)), [literal(term) for term in estimates.index])
    axes.set(xlabel="distance from the estimate, in half-widths", ylim=(len(estimates), -1))
    axes.set_title(title)
    axes.legend(ncols=3, loc="upper center", framealpha=1)
