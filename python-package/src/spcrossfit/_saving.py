"""The pickled form of fits: built-in values and numpy arrays under a format version."""

import dataclasses
import sys
from typing import Any, TypeVar

import cloudpickle

from ._errors import InputError, warn
from ._migration import from_format_1

FORMAT_VERSION = 2

_PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"
_RECORDS: dict[str, type] = {}
_T = TypeVar("_T")


def record(cls: type[_T]) -> type[_T]:
    """Lets a dataclass be saved. Its name and its fields' names are part of the format."""
    _RECORDS[cls.__name__] = cls
    return cls


class Held:
    """An object of the user's, such as a function or a learner, which has no plain form.

    It is saved as bytes that are unpickled only when it is needed. A fit therefore loads and prints
    even where the object cannot be restored, and only what needs the object fails.
    """

    def __init__(self, value: Any, what: str, cure: str) -> None:
        self._value = value
        self._what = what
        self._cure = cure
        self._saved: dict[str, Any] | None = None

    def get(self) -> Any:
        if self._saved is not None:
            self._value, self._saved = self._restore(self._saved), None
        return self._value

    def _restore(self, saved: dict[str, Any]) -> Any:
        if "problem" in saved:
            reason = f"could not be saved with the fit ({saved['problem']})"
        elif saved["python"] != _PYTHON and saved["has_code"]:
            reason = f"was saved as code for Python {saved['python']}, and this is {_PYTHON}"
        else:
            try:
                return cloudpickle.loads(saved["bytes"])
            except Exception as error:
                reason = f"cannot be loaded here ({error})"
        raise InputError(f"{self._what} {reason}. {self._cure}")

    def save(self) -> dict[str, Any]:
        saved = self._saved
        if saved is None:
            try:
                data = cloudpickle.dumps(self._value)
                # Only objects that plain pickle cannot handle refer to cloudpickle itself.
                saved = {"bytes": data, "python": _PYTHON, "has_code": b"cloudpickle" in data}
            except Exception as error:
                saved = {"problem": str(error)}
                warn(f"{self._what} cannot be saved with the fit ({error}). {self._cure}")
        return {**saved, "what": self._what, "cure": self._cure}

    @classmethod
    def load(cls, saved: dict[str, Any]) -> "Held":
        held = cls(None, saved["what"], saved["cure"])
        held._saved = saved
        return held


def pack(**parts: Any) -> dict[str, Any]:
    return {"format": FORMAT_VERSION, "parts": _plain(parts)}


def unpack(state: dict[str, Any]) -> dict[str, Any]:
    if state.get("format") not in range(1, FORMAT_VERSION + 1):
        raise InputError(
            f"This fit was saved in format {state.get('format')}, and this version of spcrossfit "
            f"reads up to format {FORMAT_VERSION}. Upgrade spcrossfit, or fit the model again."
        )
    if state["format"] == 1:
        from_format_1(state["parts"])
    parts: dict[str, Any] = _rich(state["parts"])
    return parts


def _plain(value: Any) -> Any:
    """Tuples are reserved for tagged values, so no dictionary of the user's is mistaken for one."""
    if isinstance(value, Held):
        return ("Held", value.save())
    if dataclasses.is_dataclass(value):
        fields = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
        return (type(value).__name__, _plain(fields))
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value


def _rich(value: Any) -> Any:
    if isinstance(value, tuple):
        tag, fields = value
        return Held.load(fields) if tag == "Held" else _RECORDS[tag](**_rich(fields))
    if isinstance(value, dict):
        return {key: _rich(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_rich(item) for item in value]
    return value
