"""Options on their way to Java, which alone knows their names and checks their values."""

import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._errors import InputError
from ._layers import apply_function, required_arguments
from ._learners import Learner
from ._message import Message, prefixed
from ._saving import Held


def draw_seed(seed: Any) -> Any:
    """The seed as given, or one from numpy's global generator, so that np.random.seed governs."""
    return int(np.random.randint(2**31 - 1)) if seed is None else seed  # noqa: NPY002


def normalise(options: Mapping[str, Any]) -> dict[str, Any]:
    """Plain values, with the user's own objects held. None means the default."""
    plain = {name: _normal(name, value) for name, value in options.items() if value is not None}
    return {**plain, "seed": draw_seed(plain.get("seed"))}


def to_message(options: Mapping[str, Any]) -> Message:
    message: Message = {}
    for name, value in options.items():
        if isinstance(value, Held):
            message[name] = "host" if name == "learner" else 1
        elif isinstance(value, Learner):
            message |= {name: value.name, **prefixed(name, value.settings)}
        elif isinstance(value, dict):
            message |= {f"{name}/names": list(value), f"{name}/values": list(value.values())}
        else:
            message[name] = value
    return prefixed("options", message)


def answer_pcf(pcf: Held, question: Message) -> Message:
    function = pcf.get()
    arguments = [question["r"]]
    if len(required_arguments(function) or []) > 1:
        if "lag" not in question:
            raise InputError("pcf takes a time lag, but the events have no times. Use time=.")
        arguments.append(question["lag"])
    return {"g": np.asarray(apply_function(function, arguments, "pcf"), np.float64)}


def plain_value(name: str, value: Any) -> Any:
    """Text, a number, or a list of either. Anything else is named, for Java to reject."""
    if isinstance(value, str):
        return str(value)
    try:
        array = np.asarray(value)
    except ValueError:
        array = np.array(None)
    if array.dtype.kind not in "biufU" and not isinstance(value, numbers.Integral):
        return f"<{type(value).__name__}>"
    if name == "seed" and isinstance(value, numbers.Integral) and abs(int(value)) > 2**53:
        raise InputError(f"seed must be at most 2**53 in size, but is {value}.")
    return array.tolist()


def _normal(name: str, value: Any) -> Any:
    if isinstance(value, Held):
        return value
    if name == "learner" and not isinstance(value, str):
        return _learner(value)
    if name == "pcf":
        if not callable(value):
            raise InputError("pcf must be a function of distance, or of distance and time lag.")
        return Held(value, "The function pcf", "Pass it again, as update(pcf=...).")
    if name == "start":
        try:
            return {str(key): float(number) for key, number in value.items()}
        except (AttributeError, TypeError, ValueError):
            raise InputError('start must map names to numbers, as in {"a": 1}.') from None
    return plain_value(name, value)


def _learner(value: Any) -> Learner | Held:
    if isinstance(value, Learner):
        return Learner(value.name, {k: plain_value(k, v) for k, v in value.settings.items()})
    if isinstance(value, type) or not (hasattr(value, "fit") and hasattr(value, "predict")):
        raise InputError(
            'learner must be "spline", "kernel", learner_spline(), learner_kernel(), or an '
            f"instance of a regressor with fit and predict, but is {value!r}."
        )
    return Held(value, "The learner", "Pass it again, as update(learner=...).")
