"""The data of the first example."""

from dataclasses import dataclass, fields
from pathlib import Path

import pandas as pd


@dataclass(frozen=True, eq=False)
class Soho:
    """The tables that ``soho_cholera`` returns."""

    deaths: pd.DataFrame
    broad_street: pd.DataFrame
    other_pumps: pd.DataFrame
    outline: pd.DataFrame


def soho_cholera() -> Soho:
    """John Snow's map of the cholera outbreak in Soho, London, in 1854.

    The data are from libpysal's copy (PySAL Developers, BSD licence). It gives 191 addresses a
    count of 0. Snow marked an address only if someone died there, so each is counted as one death.

    Returns:
        Four tables with ``x`` and ``y`` in metres on the British National Grid. ``deaths`` has 324
        addresses, with the number ``n`` who died at each. ``broad_street`` is the pump that Snow
        suspected, and ``other_pumps`` are the other twelve. ``outline`` has the corners of the
        mapped streets.
    """
    folder = Path(__file__).with_name("soho")
    return Soho(*(pd.read_csv(folder / f"{table.name}.csv") for table in fields(Soho)))
