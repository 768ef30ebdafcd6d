"""The package's errors and warnings."""

import inspect
import warnings
from collections.abc import Iterable
from importlib import import_module
from typing import Any


class SpcrossfitError(RuntimeError):
    """A failure whose message names the cause and the cure.

    ``kind`` is ``"input"``, ``"convergence"``, ``"memory"``, ``"java"`` or ``"internal"``.
    """

    __module__ = "spcrossfit"

    def __init__(self, message: str, kind: str = "input") -> None:
        super().__init__(message)
        self.kind = kind


class InputError(SpcrossfitError, ValueError):
    """The data, the formula or an option cannot be used."""

    __module__ = "spcrossfit"


class SpcrossfitWarning(UserWarning):
    """Something was dropped or is suspect. The fit's summary repeats it."""

    __module__ = "spcrossfit"


def warn(message: str) -> None:
    """Warns, pointing at the caller's line rather than at one inside the package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, SpcrossfitWarning, stacklevel=level)


def optional(module: str, extra: str, purpose: str) -> Any:
    """Imports an optional dependency, or says how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise ImportError(
            f"{purpose} needs {module.partition('.')[0]}: pip install 'spcrossfit[{extra}]'."
        ) from error


def listing(names: Iterable[object], most: int = 12) -> str:
    """Names for a message, cut short when there are many."""
    texts = [str(name) for name in names]
    more = f" and {len(texts) - most} more" if len(texts) > most else ""
    return (", ".join(texts[:most]) or "none") + more
