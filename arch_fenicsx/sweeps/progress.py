"""Show a sweep's progress on standard error: a bar on a terminal, plain lines elsewhere."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path

from ..progress import progress


@contextmanager
def sweep_progress(total: int, saved: int) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with the number of points that this run has finished."""
    if not _on_terminal():
        yield _Lines(total, saved)
        return
    with progress("sweep", total, saved, on_terminal=True) as show:
        yield lambda done: show(saved + done)


class _Lines:
    """A line after a second, then ever more rarely, down to one a minute; and one at the end."""

    def __init__(self, total: int, saved: int) -> None:
        self._total, self._saved, self._shown = total, saved, 0
        self._start, self._due = time.monotonic(), 1.0

    def __call__(self, done: int) -> None:
        elapsed, left = time.monotonic() - self._start, self._total - self._saved - done
        if done > self._shown and (elapsed >= self._due or not left):
            self._shown, self._due = done, elapsed + min(elapsed, 60)
            estimate = timedelta(seconds=round(elapsed * left / done))
            print(
                f"sweep: {self._saved + done}/{self._total} points, {estimate} left",
                file=sys.stderr,
                flush=True,
            )


def _on_terminal() -> bool:
    if sys.stderr.isatty():
        return True
    if not {"PMI_RANK", "OMPI_COMM_WORLD_RANK"} & os.environ.keys():
        return False
    # mpirun hands its ranks a pipe and copies from it, so ask where its own errors go.
    try:
        pid = os.getppid()
        for _ in range(2):
            process = Path("/proc", str(pid))
            if (process / "comm").read_text().startswith(("mpirun", "mpiexec", "prterun")):
                return str((process / "fd" / "2").readlink()).startswith(("/dev/pts/", "/dev/tty"))
            pid = int((process / "stat").read_text().rpartition(")")[2].split()[1])
    except OSError:
        pass
    return False
