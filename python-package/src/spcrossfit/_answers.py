"""The results of a fit's ``dose_response``, ``what_if``, ``confounding`` and ``placebo``."""

from __future__ import annotations

import html
import textwrap
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import pandas as pd

from ._message import Message, split_numbered, under
from ._raster import Raster, from_reply

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_WIDTH = 100


def read_tidy(reply: Message, name: str) -> pd.DataFrame:
    table = under(reply, name)
    return pd.DataFrame({column: table[str(j)] for j, column in enumerate(table["names"])})


class Answer(pd.DataFrame):  # type: ignore[misc]
    """A DataFrame that answers a question about a fit, and can draw its own picture.

    Whatever is selected or computed from it is a plain DataFrame.
    """

    _metadata: ClassVar[list[str]] = ["_kind", "_reply"]
    _kind: str
    _reply: Message

    @property
    def notes(self) -> list[str]:
        """What the table shows, in plain words."""
        return list(self._reply["notes"])

    @property
    def maps(self) -> dict[str, Raster]:
        """A scenario's maps of the change, by title; otherwise empty."""
        parts = zip(self._reply["map_titles"], split_numbered(self._reply, "maps"), strict=True)
        crs = {"crs": self._reply.get("crs", [None])}
        return {title: from_reply(part | crs, "values") for title, part in parts}

    def plot(self) -> Figure:
        """Draws it."""
        from . import _answer_plots

        table = pd.DataFrame(self)
        if self._kind == "what_if":
            neutral = self._reply.get("maps/0/neutral", [0])[0]
            return _answer_plots.plot_scenario(table, self.maps, neutral)
        if self._kind == "placebo":
            return _answer_plots.plot_placebos(table, read_tidy(self._reply, "draws"))
        return _answer_plots.plot_dose(table, *read_tidy(self._reply, "about").iloc[0])

    def __repr__(self) -> str:
        notes = (textwrap.fill(note, _WIDTH) for note in self.notes)
        table = pd.DataFrame(self).to_string(max_rows=pd.get_option("display.max_rows"))
        return "\n".join([table, *notes])

    def _repr_html_(self) -> str:
        table: Any = pd.DataFrame(self)
        return f"{table._repr_html_()}<p>{'<br>'.join(map(html.escape, self.notes))}</p>"


def read_answer(reply: Message, kind: str) -> Answer:
    answer = Answer(read_tidy(reply, "table"))
    answer._kind, answer._reply = kind, reply
    return answer


@dataclass(frozen=True, repr=False, eq=False)
class Confounding:
    """The evidence on whether something unmeasured explains a fit's estimates.

    Attributes:
        scales: The estimate at each scale. ``from`` and ``to`` are the distances, or times, over
            which the target was averaged to separate them.
        p: For each target, the p-value of the test that its scales agree.
        robustness: A row for each factor. It explains a share ``r2`` of the target's variation,
            the rest of it moves the log rate with standard deviation ``sigma``, and leaving it out
            shifts the estimate by ``bias``. The unmeasured ones have the most ``sigma`` that the
            clustering allows.
        notes: The findings in plain words, which is how it prints.
    """

    scales: pd.DataFrame
    p: pd.Series
    robustness: pd.DataFrame
    notes: list[str]

    def plot(self) -> Figure:
        """Draws the estimates by scale, and the strength that would explain each away."""
        from ._answer_plots import plot_confounding

        return plot_confounding(self.scales, self.robustness)

    def __repr__(self) -> str:
        return "\n\n".join(textwrap.fill(note, _WIDTH) for note in self.notes)


def read_confounding(reply: Message) -> Confounding:
    p = read_tidy(reply, "p").set_index("term")["p"]
    tables = (read_tidy(reply, name) for name in ("scales", "robustness"))
    return Confounding(next(tables), p, next(tables), list(reply["notes"]))
