"""One call to Java, from the request to the reply."""

import contextlib
import uuid
from collections.abc import Callable, Mapping
from typing import Any

from py4j.protocol import Py4JError, Py4JJavaError

from . import _gateway, _message
from ._errors import InputError, SpcrossfitError
from ._java import HEAP_VARIABLE
from ._message import Message
from ._progress import Progress

Answerers = Mapping[str, Callable[[Message], Message]]

_POLL_MILLISECONDS = 100
_MORE_HEAP = (
    f"In Python, set the environment variable {HEAP_VARIABLE} (for example to 8g) before the "
    "first fit of the session."
)


def call(
    operation: str,
    request: Mapping[str, Any],
    answerers: Answerers | None = None,
    progress: bool | None = False,
) -> Message:
    """Runs an operation, answering Java's questions with the function listed for their kind."""
    with (
        contextlib.closing(_Call.open()) as running,
        contextlib.closing(Progress(progress)) as bar,
    ):
        running.send(request)
        running.invoke("start", operation)
        while True:
            state = running.invoke("await", _POLL_MILLISECONDS)
            if state == "done":
                return running.receive()
            if state == "error":
                raise _error(running.receive())
            if state == "ask":
                question = running.receive()
                running.send((answerers or {})[question["ask"][0]](question))
                running.invoke("answer")
            if bar.due():
                bar.show(running.invoke("progress"), running.invoke("stage"))


def check_limit(**size: Any) -> None:
    """Has the core refuse ``events``, a raster's ``values`` or a term's ``columns`` before they
    take memory. Small sizes are not worth the question.
    """
    cells = size.get("columns", 0) * max(size.get("rows", 0), 10_000)
    if max(size.get("events", 0), size.get("values", 0), cells) > 10_000_000:
        call("limit", {k: v if isinstance(v, str) else float(v) for k, v in size.items()})


def explain(finding: str, *facts: object) -> str:
    """The core's words for a fault that only Python can see: one of its Findings, and the facts."""
    reply = call("explain", {"finding": finding, "facts": [str(fact) for fact in facts]})
    return str(reply["text"][0])


class _Call:
    """A Java ``Call`` and the file through which its messages pass."""

    def __init__(self, gateway: _gateway.Gateway) -> None:
        self._gateway = gateway
        self._file = gateway.directory / f"{uuid.uuid4().hex}.arrow"
        self._java = gateway.client().new_call()

    @classmethod
    def open(cls) -> "_Call":
        """Tries twice, because a Java that was killed a moment ago still looks alive."""
        for _ in range(2):
            gateway = _gateway.current()
            with contextlib.suppress(Py4JError):
                return cls(gateway)
            failure = _lost(gateway)
        raise failure

    def invoke(self, method: str, *arguments: object) -> Any:
        try:
            return getattr(self._java, method)(*arguments)
        except Py4JJavaError as error:
            text = str(error.java_exception.toString())
            if "OutOfMemory" in text:
                raise SpcrossfitError(f"Java ran out of memory. {_MORE_HEAP}", "memory") from None
            raise SpcrossfitError(f"Java failed in {method}: {text}", "internal") from None
        except Py4JError:
            raise _lost(self._gateway) from None

    def send(self, message: Mapping[str, Any]) -> None:
        if not message:
            return
        try:
            _message.write(message, self._file)
        except OSError as error:
            raise SpcrossfitError(
                f"Cannot pass the data to Java through {self._gateway.directory}: {error}. If that "
                "disk is full, set TMPDIR to a larger one before starting Python.",
                "java",
            ) from None
        self.invoke("putFile", str(self._file))
        self._file.unlink()

    def receive(self) -> Message:
        self.invoke("writeFile", str(self._file))
        message = _message.read(self._file)
        self._file.unlink()
        return message

    def close(self) -> None:
        with contextlib.suppress(Py4JError):
            self._java.close()
        with contextlib.suppress(OSError):
            self._file.unlink()


def _error(reply: Message) -> SpcrossfitError:
    message, kind = reply["message"][0], reply["kind"][0]
    if kind == "input":
        return InputError(message)
    return SpcrossfitError(f"{message} {_MORE_HEAP}" if kind == "memory" else message, kind)


def _lost(gateway: _gateway.Gateway) -> SpcrossfitError:
    words = gateway.last_words()
    gateway.stop()
    return SpcrossfitError(
        "The Java process ended unexpectedly, perhaps killed for lack of memory. The next call "
        f"starts a new one. {words}".strip(),
        "java",
    )
