"""A progress bar for terminals and notebooks."""

import shutil
import sys
import time

CELLS = 20


def is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class Bar:
    """One line on `sys.stderr` that is redrawn in place. It stays away for the first `delay` seconds."""

    def __init__(self, delay: float) -> None:
        self._due = time.monotonic() + delay
        self._width = 0

    def __call__(self, fraction: float, text: str) -> None:
        if time.monotonic() >= self._due:
            line = f"[{'#' * round(CELLS * fraction):-<{CELLS}}] {fraction:4.0%}  {text}"
            self._draw(line[: shutil.get_terminal_size().columns - 1])

    def clear(self) -> None:
        if self._width:
            self._draw("", end="\r")

    def _draw(self, line: str, end: str = "") -> None:
        print(f"\r{line:<{self._width}}", end=end, file=sys.stderr, flush=True)
        self._width = len(line)
