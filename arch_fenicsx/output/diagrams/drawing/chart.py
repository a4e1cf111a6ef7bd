"""A sheet with two axes."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ....model.structure import Structure
from ....numerics.piecewise import Array
from .placing import Box
from .sheet import PageScale, Sheet
from .style import INK, PAGE
from .text import PLAIN, text_width
from .ticks import PlainNumbers, RoundTicks, tick_labels

# The heights of the axes and the gap before their numbers, in typographic points
LOW = 120
TALL = 170
TICK_PAD = 4
# The ticks divide an axis into at most so many intervals.
INTERVALS = 7


class _Margins(NamedTuple):
    """The room on each side of the curves, as fractions of their ranges. Labels need most of it."""

    x: float = 0.03
    y: float = 0.2


MARGINS = _Margins()


class Chart(Sheet):
    """Its axes fit the lines that are drawn.

    With `whole_x`, x numbers things and has only whole ticks. With `y_from_zero`, the y axis starts at 0.
    """

    def __init__(
        self,
        structure: Structure,
        title: str,
        x_title: str,
        y_title: str = "",
        height: float = LOW,
        whole_x: bool = False,
        y_from_zero: bool = False,
    ) -> None:
        super().__init__(structure, title)
        self._x_title = x_title
        self._y_title = y_title
        self._height = height
        self._whole_x = whole_x
        self._y_from_zero = y_from_zero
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
        """Fit the axes to the lines, place the labels, and size the figure."""
        self._set_x_axis(self._x_title, RoundTicks(INTERVALS, whole=self._whole_x))
        view, height = self._view_and_height()
        self.axes.set(xlim=(view.left, view.right), ylim=(view.bottom, view.top))
        self._set_y_axis()
        self.axes.tick_params(length=0, pad=TICK_PAD, labelsize=PAGE.font)
        self.axes.grid(color="#e4e4e4", linewidth=0.6)
        self.axes.set_axisbelow(True)

        left = 2 * PAGE.margin + max(map(text_width, tick_labels(self.axes.yaxis)))
        if self._y_title:
            left += PAGE.line + 2
        overhang = max(map(text_width, tick_labels(self.axes.xaxis))) / 2
        right = PAGE.width - max(3 * PAGE.margin, PAGE.margin + overhang)
        scale = PageScale((right - left) / view.width, height / view.height)
        room = Box(view.left * scale.x, view.right * scale.x, view.bottom * scale.y, view.top * scale.y)
        self._place_labels(scale, room)

        strip = max((np.nanmax(points.imag) + PAGE.margin for points, _ in self._foot_lines), default=0)
        key_height = self._lay_out(left, right, height, below=strip)
        for points, style in self._foot_lines:
            self._page_line(points.real, key_height + points.imag, **style)
        for centre, text, style in self._foot_texts:
            self._page_text(centre.real, key_height + centre.imag, text, ha="center", **style)
        return self.figure

    def _view_and_height(self) -> tuple[Box, float]:
        """Return the limits of the axes, and their height in typographic points."""
        bounds = self._bounds()
        x_limits = _widened(bounds.left, bounds.right, MARGINS.x)
        if self._rows:
            view = Box(*x_limits, bounds.bottom - 0.5, bounds.top + 0.5)
            return view, view.height * (PAGE.line - 1)
        if self._y_from_zero:
            _, top = _widened(0, bounds.top, MARGINS.y)
            return Box(*x_limits, 0, top), self._height
        return Box(*x_limits, *_widened(bounds.bottom, bounds.top, MARGINS.y)), self._height

    def _set_y_axis(self) -> None:
        axis = self.axes.yaxis
        axis.set_label_text(self._y_title, fontsize=PAGE.font, **PLAIN)
        if self._rows:
            axis.set_ticks(-np.arange(len(self._rows)), self._rows)
        else:
            axis.set_major_locator(RoundTicks(INTERVALS))
            axis.set_major_formatter(PlainNumbers())


def _widened(low: float, high: float, margin: float) -> tuple[float, float]:
    room = margin * (high - low) or 1.0
    return float(low - room), float(high + room)
