"""A sheet with two axes."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ....model.structure import Structure
from ....piecewise import Array
from ...rounding import Rounding
from .placing import Box
from .sheet import Scale, Sheet
from .style import INK, PAGE
from .text import text_width

# The heights of the axes, and the room under them for the ticks and the title of x, in typographic points
LOW = 120
TALL = 170
BELOW = 30


class _Margins(NamedTuple):
    """The room on each side of the curves, as fractions of their ranges. Labels need most of it."""

    x: float = 0.03
    y: float = 0.2


MARGINS = _Margins()


class Chart(Sheet):
    """Its axes fit the lines that are drawn. With `whole_x`, x numbers things and has only whole ticks."""

    def __init__(
        self,
        structure: Structure,
        title: str,
        x_title: str,
        y_title: str = "",
        height: float = LOW,
        whole_x: bool = False,
    ) -> None:
        super().__init__(structure, title)
        self._x_title = x_title
        self._y_title = y_title
        self._height = height
        self._whole_x = whole_x
        self._rows: list[str] = []
        self._foot_lines: list[tuple[Array, dict[str, Any]]] = []
        self._foot_texts: list[tuple[complex, str, dict[str, Any]]] = []

    def zero_line(self, start: float, end: float) -> None:
        self.line([start, end], color=INK, linewidth=0.8)

    def foot_line(self, points: Array, **style: Any) -> None:
        """Draw a line in a strip under the chart, in typographic points from its lower left corner."""
        self._foot_lines.append((points, style))

    def foot_text(self, centre: complex, text: str, **style: Any) -> None:
        self._foot_texts.append((centre, text, style))

    def name_rows(self, names: list[str]) -> None:
        """Make y a list, whose names stand at y = 0, −1, −2 and so on."""
        self._rows = names

    def finish(self) -> Figure:
        bounds = self._bounds()
        x_limits = _widened(bounds.left, bounds.right, MARGINS.x)
        if self._rows:
            y_limits = (bounds.bottom - 0.5, bounds.top + 0.5)
            y_ticks = {-float(row): name for row, name in enumerate(self._rows)}
            height = np.ptp(y_limits) * (PAGE.line - 1)
        else:
            y_limits = _widened(bounds.bottom, bounds.top, MARGINS.y)
            y_ticks = _ticks(*y_limits)
            height = self._height
        view = Box(*x_limits, *y_limits)
        x_ticks = _ticks(*x_limits, whole=self._whole_x)
        left = 2 * PAGE.margin + max(map(text_width, y_ticks.values()))
        if self._y_title:
            left += PAGE.line + 2
        right = PAGE.width - max(3 * PAGE.margin, PAGE.margin + max(map(text_width, x_ticks.values())) / 2)
        scale = Scale((right - left) / view.width, height / view.height)
        room = Box(view.left * scale.x, view.right * scale.x, view.bottom * scale.y, view.top * scale.y)
        self._place_labels(scale, room)
        self.axes.set(xlim=x_limits, ylim=y_limits)
        strip = max((np.nanmax(points.imag) + PAGE.margin for points, _ in self._foot_lines), default=0)
        foot = self._lay_out(left, right, height, strip + BELOW)
        for points, style in self._foot_lines:
            self._page_line(points.real, foot + points.imag, **style)
        for centre, text, style in self._foot_texts:
            self._page_text(centre.real, foot + centre.imag, text, ha="center", **style)

        # Matplotlib's own ticks would double the time of a diagram.
        bottom = foot + strip + BELOW
        grid = []
        for value, text in x_ticks.items():
            x = left + (value - view.left) * scale.x
            self._page_text(x, bottom - 2 - PAGE.line / 2, text, ha="center")
            grid += [complex(value, y) for y in (*y_limits, np.nan)]
        for value, text in y_ticks.items():
            self._page_text(left - PAGE.margin, bottom + (value - view.bottom) * scale.y, text, ha="right")
            grid += [complex(x, value) for x in (*x_limits, np.nan)]
        self.line(grid, color="#e4e4e4", linewidth=0.6, zorder=0)
        self._page_text((left + right) / 2, bottom - 2 - 1.5 * PAGE.line, self._x_title, ha="center")
        if self._y_title:
            x = PAGE.margin + PAGE.font / 2
            self._page_text(x, bottom + height / 2, self._y_title, ha="center", rotation=90)
        self.axes.xaxis.set_visible(False)
        self.axes.yaxis.set_visible(False)
        return self.figure


def _widened(low: float, high: float, margin: float) -> tuple[float, float]:
    room = margin * (high - low) or 1.0
    return float(low - room), float(high + room)


def _ticks(low: float, high: float, whole: bool = False) -> dict[float, str]:
    values = MaxNLocator(7, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1).tick_values(low, high)
    rounded = Rounding(max(-low, high))
    return {float(value): rounded(value) for value in values if low <= value <= high}
