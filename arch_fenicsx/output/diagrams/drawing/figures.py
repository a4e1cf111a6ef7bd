"""The figures on which diagrams are drawn.

Building Matplotlib's axes and ticks takes a quarter of a diagram's time. Diagrams that go straight into files
therefore take turns on one figure of each kind.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from matplotlib.figure import Figure

from .style import DPI

# The figure of each kind of sheet, while figures are reused
_reused: ContextVar[dict[type, Figure] | None] = ContextVar("reused", default=None)


@contextmanager
def reusing_figures() -> Iterator[None]:
    """Let each diagram replace the last one on its figure. Each must be written before the next is drawn."""
    token = _reused.set({})
    try:
        yield
    finally:
        _reused.reset(token)


def blank_figure(kind: type) -> Figure:
    """Return a figure with one empty axes. A kind of sheet sets the same properties of it every time."""
    figures = _reused.get()
    if figures is None:
        return _new_figure()
    if kind in figures:
        _wipe(figures[kind])
    else:
        figures[kind] = _new_figure()
    return figures[kind]


def _new_figure() -> Figure:
    figure = Figure(dpi=DPI)
    figure.set_layout_engine("none")
    figure.add_axes((0, 0, 1, 1))
    return figure


def _wipe(figure: Figure) -> None:
    """Remove all that was drawn. Matplotlib's own `clear` would build the ticks anew."""
    (axes,) = figure.axes
    title = figure.suptitle("")
    for artist in [
        *axes.lines,
        *axes.patches,
        *axes.collections,
        *axes.texts,
        *figure.artists,
        *figure.texts,
    ]:
        if artist is not title:
            artist.remove()
