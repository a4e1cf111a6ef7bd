"""A progress bar on standard error, for work that turns out to be long."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

# Seconds before the bar appears, so that quick work does not flicker.
DELAY = 1.0
# Seconds of past work from which the time left is estimated: a step may take minutes.
MEMORY = 600

_one_bar = threading.Lock()
# While a command is `working`, its bar, which the first `progress` inside takes over
_waiting: list["Progress"] = []


@contextmanager
def working(label: str) -> Iterator[None]:
    """For a whole command: it shows that work goes on, also between the parts that count their steps."""
    if not _on_terminal():
        yield
        return
    with _bar() as bar:
        bar.add_task(label, total=None, count="")
        _waiting.append(bar)
        try:
            yield
        finally:
            _waiting.pop()


@contextmanager
def progress(
    label: str, total: int | None = None, done: int = 0, on_terminal: bool = False
) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with the number of steps done so far. `total` is None if it is unknown.

    Nothing is shown inside another bar, or unless standard error is a terminal. `on_terminal` says that
    it leads to one all the same, through a pipe. The bar is erased at the end.
    """
    # A bar that shows stands in for standard error, and before Rich 15 it then denies being a terminal.
    if not (on_terminal or _waiting or _on_terminal()) or not _one_bar.acquire(blocking=False):
        yield lambda done: None
        return
    with ExitStack() as stack:
        stack.callback(_one_bar.release)
        bar = _waiting[0] if _waiting else stack.enter_context(_bar())
        task = bar.add_task(label, total=total, completed=done, count="")
        for outer in bar.task_ids[:-1]:
            bar.update(outer, visible=False)
            stack.callback(bar.update, outer, visible=True)
            stack.callback(bar.remove_task, task)

        def show(done: int) -> None:
            bar.update(task, completed=done, count=f"{done}/{total}" if total else str(done))

        show(done)
        yield show


def _on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


@contextmanager
def _bar() -> Iterator["Progress"]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, Task, TextColumn, TimeElapsedColumn, TimeRemainingColumn
    from rich.text import Text

    class Clock(TimeRemainingColumn):
        def render(self, task: Task) -> Text:
            return super().render(task) + " left" if task.total else TimeElapsedColumn().render(task)

    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TextColumn("{task.fields[count]}"),
        Clock(),
        console=Console(stderr=True, force_terminal=True),
        refresh_per_second=4,
        speed_estimate_period=MEMORY,
        transient=True,
        redirect_stdout=False,
    )
    timer = threading.Timer(DELAY, bar.start)
    timer.start()
    try:
        yield bar
    finally:
        timer.cancel()
        timer.join()
        if bar.live.is_started:
            bar.stop()
