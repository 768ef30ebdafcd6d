"""A one-line progress bar on standard error."""

import sys
import time

_QUIET_SECONDS = 1.0
_WIDTH = 24


class Progress:
    """Appears once the work has taken a second, and erases itself at the end."""

    def __init__(self, wanted: bool | None) -> None:
        self._wanted = _interactive() if wanted is None else wanted
        self._started = time.monotonic()
        self._shown = 0

    def due(self) -> bool:
        return self._wanted and time.monotonic() - self._started >= _QUIET_SECONDS

    def show(self, share: float, stage: str) -> None:
        done = round(_WIDTH * share)
        self._write(f"[{'#' * done}{'.' * (_WIDTH - done)}] {share:4.0%} {stage}")

    def close(self) -> None:
        if self._shown:
            self._write("", end="\r")

    def _write(self, line: str, end: str = "") -> None:
        print(f"\r{line.ljust(self._shown)}", end=end, file=sys.stderr, flush=True)
        self._shown = len(line)


def _interactive() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
