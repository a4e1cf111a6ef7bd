"""A progress bar on standard error, for work that turns out to be long."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# Seconds before the bar appears, so that quick work does not flicker.
DELAY = 1.0
# Seconds of past work from which the time left is estimated: a step may take minutes.
MEMORY = 600

_one_bar = threading.Lock()


@contextmanager
def progress(
    label: str, total: int | None = None, done: int = 0, on_terminal: bool = False
) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with the number of steps done so far. `total` is None if it is unknown.

    Nothing is shown inside another bar, or unless standard error is a terminal. `on_terminal` says that
    it leads to one all the same, through a pipe. The bar is erased at the end.
    """
    visible = on_terminal or (sys.stderr is not None and sys.stderr.isatty())
    if not visible or not _one_bar.acquire(blocking=False):
        yield lambda done: None
        return
    try:
        with _bar(label, total, done) as update:
            yield update
    finally:
        _one_bar.release()


@contextmanager
def _bar(label: str, total: int | None, done: int) -> Iterator[Callable[[int], None]]:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

    time_left = [TimeRemainingColumn(), TextColumn("left")] if total else []
    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        *time_left,
        console=Console(stderr=True, force_terminal=True),
        refresh_per_second=4,
        speed_estimate_period=MEMORY,
        transient=True,
        redirect_stdout=False,
    )
    task = bar.add_task(label, total=total, completed=done)
    timer = threading.Timer(DELAY, bar.start)
    timer.start()
    try:
        yield lambda done: bar.update(task, completed=done)
    finally:
        timer.cancel()
        timer.join()
        if bar.live.is_started:
            bar.stop()
