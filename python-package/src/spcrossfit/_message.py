"""Messages to and from Java as Arrow IPC files. docs/bridge.md gives the schema."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ._errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]

# Values going out are numbers, strings, or sequences of either. Values coming back are arrays of
# float64 or int32, or lists of strings.
Message = dict[str, Any]

_INT32 = np.iinfo(np.int32)


def write(message: Mapping[str, Any], path: Path) -> None:
    columns = []
    for values in message.values():
        vector = _vector(values)
        columns.append(pa.ListArray.from_arrays(pa.array([0, len(vector)], pa.int32()), vector))
    batch = pa.RecordBatch.from_arrays(columns, names=list(message))
    with pa.OSFile(str(path), "wb") as sink, pa.ipc.new_file(sink, batch.schema) as writer:
        writer.write_batch(batch)


def read(path: Path) -> Message:
    with pa.OSFile(str(path), "rb") as source:
        batch = pa.ipc.open_file(source).get_batch(0)
    message: Message = {}
    for name, column in zip(batch.schema.names, batch.columns, strict=True):
        values = column.values
        is_text = pa.types.is_string(values.type)
        message[name] = values.to_pylist() if is_text else values.to_numpy(zero_copy_only=False)
    return message


def under(message: Mapping[str, Any], prefix: str) -> Message:
    """The entries below ``prefix/``, without that prefix."""
    start = f"{prefix}/"
    return {key[len(start) :]: value for key, value in message.items() if key.startswith(start)}


def prefixed(prefix: str, message: Mapping[str, Any]) -> Message:
    return {f"{prefix}/{key}": value for key, value in message.items()}


def numbered(message: Mapping[str, Any], prefix: str) -> list[Any]:
    """The vectors ``prefix/0``, ``prefix/1`` and so on."""
    vectors: list[Any] = []
    while (key := f"{prefix}/{len(vectors)}") in message:
        vectors.append(message[key])
    return vectors


def split_numbered(message: Mapping[str, Any], prefix: str) -> list[Message]:
    """The messages below ``prefix/0``, ``prefix/1`` and so on."""
    parts: dict[int, Message] = {}
    for key, values in under(message, prefix).items():
        number, _, name = key.partition("/")
        parts.setdefault(int(number), {})[name] = values
    return [parts[number] for number in sorted(parts)]


def _vector(values: Any) -> Any:
    if isinstance(values, str):
        values = [values]
    if isinstance(values, list | tuple) and all(isinstance(value, str) for value in values):
        try:
            return pa.array(values, pa.string())
        except UnicodeEncodeError as error:
            raise InputError(f"The text {error.object!r} is not valid Unicode.") from None
    array = np.ravel(values)
    small = array.dtype.kind in "biu" and (
        np.can_cast(array.dtype, np.int32)
        or array.size == 0
        or (array.min() >= _INT32.min and array.max() <= _INT32.max)
    )
    return pa.array(array.astype(np.int32 if small else np.float64, copy=False))
