"""Show a sweep's progress on standard error: a bar on a terminal, plain lines elsewhere."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

from ..progress import progress


class _Pace(NamedTuple):
    """The seconds between lines of progress, which double from the first to the longest."""

    first: float = 1.0
    longest: float = 60.0


PACE = _Pace()
LAUNCHERS = ("mpirun", "mpiexec", "prterun")
# A launcher is a rank's parent, or the parent of that.
GENERATIONS = 2


@contextmanager
def sweep_progress(total: int, saved: int) -> Iterator[Callable[[int], None]]:
    """Give a function to call with the number of points that this run has finished."""
    if not _on_terminal():
        yield _Lines(total, saved)
        return
    with progress("sweep", total, saved, on_terminal=True) as show:
        yield lambda done: show(saved + done)


class _Lines:
    """Prints a line ever more rarely, and one at the end."""

    def __init__(self, total: int, saved: int) -> None:
        self._total = total
        self._saved = saved
        self._shown = 0
        self._start = time.monotonic()
        self._due = PACE.first

    def __call__(self, done: int) -> None:
        elapsed = time.monotonic() - self._start
        left = self._total - self._saved - done
        if done <= self._shown or (left and elapsed < self._due):
            return
        self._shown = done
        self._due = elapsed + min(elapsed, PACE.longest)
        estimate = timedelta(seconds=round(elapsed * left / done))
        text = f"sweep: {self._saved + done}/{self._total} points, {estimate} left"
        print(text, file=sys.stderr, flush=True)


def _on_terminal() -> bool:
    if sys.stderr.isatty():
        return True
    if not {"PMI_RANK", "OMPI_COMM_WORLD_RANK"} & os.environ.keys():
        return False
    try:
        return _launcher_is_on_terminal()
    except OSError:
        return False


def _launcher_is_on_terminal() -> bool:
    """mpirun hands its ranks a pipe and copies from it, so ask where its own errors go."""
    pid = os.getppid()
    for _ in range(GENERATIONS):
        process = Path("/proc", str(pid))
        if (process / "comm").read_text().startswith(LAUNCHERS):
            return str((process / "fd" / "2").readlink()).startswith(("/dev/pts/", "/dev/tty"))
        # After the command's name in brackets come its state and its parent's id.
        fields = (process / "stat").read_text().rpartition(")")[-1]
        _state, parent, *_others = fields.split()
        pid = int(parent)
    return False
