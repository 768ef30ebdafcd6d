"""The Java process: one for each Python process, started at first use.

Java exits and deletes its directory when its standard input closes, which the operating system
does however Python ends.
"""

from __future__ import annotations

import atexit
import contextlib
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._errors import SpcrossfitError
from ._java import gateway_command

if TYPE_CHECKING:
    from ._client import Client

LAUNCH_SECONDS = 60.0

# In a process group of its own, Java does not receive the terminal's Ctrl-C.
if sys.platform == "win32":
    _OWN_GROUP: dict[str, Any] = {
        "creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
    }
else:
    _OWN_GROUP: dict[str, Any] = {"start_new_session": True}


class Gateway:
    """A Java process and its private directory. The constructor does not wait for Java."""

    def __init__(self) -> None:
        self.command = gateway_command()
        self.directory = Path(tempfile.mkdtemp(prefix="spcrossfit-"))
        self.port: int | None = None
        self._token = secrets.token_hex(32)
        self._client: Client | None = None
        self._connecting = threading.Lock()
        try:
            with (self.directory / "log").open("wb") as log:
                self.process = subprocess.Popen(
                    [*self.command, str(self.directory)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=log,
                    bufsize=0,
                    **_OWN_GROUP,
                )
        except OSError as error:
            shutil.rmtree(self.directory, ignore_errors=True)
            raise SpcrossfitError(f"Cannot run {self.command[0]}: {error}", "java") from None
        assert self.process.stdin is not None and self.process.stdout is not None
        self._stdin, self._stdout = self.process.stdin, self.process.stdout
        self._output = b""
        with contextlib.suppress(OSError):  # client() reports a Java that has already exited
            self._stdin.write(f"{self._token}\n".encode())
        self._reader = threading.Thread(target=self._read_port, daemon=True)
        self._reader.start()

    def client(self) -> Client:
        """Waits until Java listens."""
        from ._client import Client

        self._reader.join(LAUNCH_SECONDS)
        with self._connecting:
            if self.port is None:
                late = f" within {LAUNCH_SECONDS:g} seconds" if self._reader.is_alive() else ""
                message = f"Java ({self.command[0]}) did not start{late}. {self.last_words()}"
                self.stop(patience=0)
                raise SpcrossfitError(message.strip(), "java")
            if self._client is None:
                self._client = Client(self.port, self._token)
            return self._client

    def usable(self) -> bool:
        """False once Java has ended, or a cleaner of old files has removed its directory."""
        return self.process.poll() is None and self.directory.is_dir()

    def last_words(self) -> str:
        """The start of what Java printed, for an error message."""
        output = self._output
        with contextlib.suppress(OSError):
            output += (self.directory / "log").read_bytes()
        lines = output.decode(errors="replace").splitlines()
        text = " ".join([line for line in lines if line and not line[0].isspace()][:5])
        return f"It said: {text}" if text else ""

    def stop(self, patience: float = 2) -> None:
        self.release()
        # First too, since Python may itself be ended just after it has killed Java.
        shutil.rmtree(self.directory, ignore_errors=True)
        try:
            self.process.wait(patience)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        shutil.rmtree(self.directory, ignore_errors=True)

    def release(self) -> None:
        """Closes this process's ends of the pipe and sockets, and sends nothing."""
        self._stdin.close()
        if self._client is not None:
            self._client.release()

    def _read_port(self) -> None:
        with self._stdout:
            for line in self._stdout:
                if line.strip().isdigit():
                    self.port = int(line)
                    return
                self._output += line


_lock = threading.Lock()
_current: Gateway | None = None
_inherited: list[Gateway] = []


def current() -> Gateway:
    """The running gateway, launching one if there is none."""
    global _current
    with _lock:
        if _current is not None and not _current.usable():
            _current.stop()
            _current = None
        if _current is None:
            _current = Gateway()
        return _current


@atexit.register
def shutdown() -> None:
    global _current
    with _lock:
        if _current is not None:
            # Java holds nothing worth saving, and would take a third of a second to wind down.
            _current.stop(patience=0)
            _current = None


def _after_fork() -> None:
    """A child gets its own Java. It must not talk to its parent's, nor keep it alive."""
    global _current, _lock
    _lock = threading.Lock()
    if _current is not None:
        _current.release()
        _inherited.append(_current)  # collecting it would try to reap the parent's child
        _current = None


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_after_fork)
