"""A progress bar for long work, on a terminal only."""

import sys
import time
from typing import Any

from adapters.files.writing import printable

_QUIET_SECONDS = 0.7


class ProgressBar:
    def __init__(self) -> None:
        self._shown_from = time.monotonic() + _QUIET_SECONDS if sys.stderr.isatty() else None
        self._bar: Any = None

    def __call__(self, task: str, done: int, total: int) -> None:
        if self._shown_from is None or time.monotonic() < self._shown_from:
            return
        if self._bar is None:
            self._bar = _start()
        self._bar.update(0, description=printable(task), completed=done, total=total)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.stop()
        self._bar = self._shown_from = None


def _start() -> Any:
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    bar.add_task("")
    bar.start()
    return bar
