"""Prints what a Python program can rely on, one fact a line. See check-surface.sh."""

import dataclasses
import inspect
from collections.abc import Callable, Iterator
from typing import Any

import spcrossfit


def arguments(name: str, function: Callable[..., Any]) -> Iterator[str]:
    parameters = list(inspect.signature(function).parameters.values())
    required = []
    for place, one in enumerate(parameters):
        default = "" if one.default is one.empty else f" = {one.default!r}"
        yield f"{name} takes {one.name}{default}, as {one.kind.description}"
        if one.kind is one.POSITIONAL_OR_KEYWORD:
            yield f"{name} has {one.name} in place {place}"
        if not default and one.kind not in (one.VAR_KEYWORD, one.VAR_POSITIONAL):
            required.append(one.name)
    yield f"{name} requires {required}"


def facts(name: str, value: Any) -> Iterator[str]:
    yield f"exports {name}"
    if not inspect.isclass(value):
        yield from arguments(name, value)
        return
    yield from (f"{name} is a {base.__name__}" for base in value.__mro__[1:-1])
    # Only fit() makes these two, from arguments that are not public.
    if name not in ("Fit", "GroupFits") and inspect.isfunction(value.__init__):
        yield from arguments(name, value.__init__)
    if dataclasses.is_dataclass(value):
        yield from (f"{name} has {field.name}" for field in dataclasses.fields(value))
    for member, held in vars(value).items():
        if not member.startswith("_"):
            yield f"{name} has {member}"
            if inspect.isfunction(held) or isinstance(held, classmethod):
                yield from arguments(f"{name}.{member}", getattr(value, member))


for exported in spcrossfit.__all__:
    print(*facts(exported, getattr(spcrossfit, exported)), sep="\n")
