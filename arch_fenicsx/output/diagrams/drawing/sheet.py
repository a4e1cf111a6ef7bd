"""A figure with a title, one drawing, its labels and a key. Sizes are in typographic points.

It is laid out here and not by Matplotlib, whose layout and legends take longer than all the rest.
"""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.ticker import Locator
from matplotlib.transforms import Affine2D, ScaledTranslation, offset_copy

from ....model.structure import Structure
from ....numerics.piecewise import Array
from ...rounding import with_powers_of_ten
from .figures import blank_figure
from .placing import Box, Wish, close_points, place
from .style import GREY, INK, PAGE, POINTS_PER_INCH
from .text import PLAIN, shortened, text_width, wrapped
from .ticks import PlainNumbers

# The room under the axes for the numbers and the title of x
X_AXIS_HEIGHT = 30
# How far the top of that title lies under the axes
X_TITLE_DROP = 17
# The length of the sample line of an entry in the key
KEY_SAMPLE = 14
# The blank space in a label's box, beside its text
LABEL_PADDING = 4
# What lies behind a label that covers a line
LABEL_BACKING = {"facecolor": "white", "alpha": 0.85, "edgecolor": "none", "pad": 0.5}
LABEL_STYLE: dict[str, Any] = {"fontsize": PAGE.font, "ha": "center", "va": "center", "zorder": 9, **PLAIN}
LEADER: dict[str, Any] = {"color": GREY, "linewidth": 0.5, "zorder": 8}


class PageScale(NamedTuple):
    """The typographic points in one unit of the drawing's x, and in one of its y."""

    x: float
    y: float

    def to_points(self, points: Any) -> Any:
        return points.real * self.x + 1j * points.imag * self.y


class _Label(NamedTuple):
    point: complex
    away: complex
    text: str
    colour: str
    has_leader: bool


class _KeyEntry(NamedTuple):
    text: str
    further_lines: list[str]  # of a text that is wider than the page
    style: dict[str, Any]


class _KeyItem(NamedTuple):
    """One line of text in a row of the key. Only an entry's first line has a sample, in this style."""

    x: float
    text: str
    style: dict[str, Any] | None


class Sheet(ABC):
    """Points of the drawing are complex numbers x + iy, in the data of `axes`. Call `finish` last."""

    def __init__(self, structure: Structure, title: str) -> None:
        self.figure = blank_figure(type(self))
        (self.axes,) = self.figure.axes
        self._page = Affine2D().scale(1 / POINTS_PER_INCH) + self.figure.dpi_scale_trans
        titles = [structure.model.title, *with_powers_of_ten(title).splitlines()]
        self._titles = [shortened(line, PAGE.title_font) for line in titles if line]
        self._labels: list[_Label] = []
        self._key: list[_KeyEntry] = []
        self._strokes: list[Array] = []

    def line(self, points: Any, **style: Any) -> None:
        """Draw a line, which a NaN interrupts. Labels keep clear of it."""
        points = np.asarray(points, complex)
        self.axes.add_artist(Line2D(points.real, points.imag, **style))
        self.keep_clear(points)

    def lines(self, strokes: Any, **style: Any) -> None:
        """Draw many lines of one style, which is much faster than one by one."""
        pieces = [piece for stroke in strokes for piece in (stroke, [np.nan])]
        self.line(np.concatenate([[], *pieces]), **style)

    def dots(self, points: Any, colour: str, marker: str = "o", size: float = 4) -> None:
        self.lines(np.reshape(points, (-1, 1)), color=colour, marker=marker, markersize=size, zorder=7)

    def area(self, outline: Array, **style: Any) -> None:
        """Fill a shape, on which labels may lie."""
        # Matplotlib's `fill` would search every side of the outline for the data's limits.
        self.axes.add_artist(Polygon(np.column_stack([outline.real, outline.imag]), **style))

    def keep_clear(self, points: Array) -> None:
        """Count a line as part of the drawing, so that it is in view and labels avoid it."""
        self._strokes.append(np.append(points, np.nan))

    def label(
        self, point: complex, away: complex, text: str, colour: str = INK, leader: bool = False
    ) -> None:
        """Put text beside a point, if possible in the direction `away`. Earlier labels get better places.

        With `leader`, a line joins the two however near they are.
        """
        self._labels.append(_Label(point, away, shortened(with_powers_of_ten(text)), colour, leader))

    def key(self, text: str, **style: Any) -> None:
        """Add an entry to the key at the foot: a line of this style, and what it means."""
        room = PAGE.width - KEY_SAMPLE - 3 * PAGE.margin
        first, *further = wrapped(with_powers_of_ten(text), room)
        self._key.append(_KeyEntry(first, further, style))

    def marker_key(self, text: str, colour: str, marker: str, size: float = 6) -> None:
        """Add an entry to the key that says what a marker means."""
        self.key(text, color=colour, marker=marker, markersize=size, linestyle="none", markevery=[1])

    def note(self, text: str) -> None:
        """Add words to the key that belong to no line."""
        self.key(text, color="none")

    @abstractmethod
    def finish(self) -> Figure:
        """Lay out all that was drawn, and return the figure."""

    def _ink(self) -> Array:
        """Return the points of all lines so far, with a NaN after each line."""
        return np.concatenate(self._strokes)

    def _bounds(self) -> Box:
        ink = self._ink()
        return Box.around(ink[np.isfinite(ink)])

    def _place_labels(self, scale: PageScale, room: Box) -> Box:
        """Draw the labels, and return the box around them and the lines.

        Both boxes are in typographic points from the origin of the data.
        """
        ink = close_points(scale.to_points(self._ink()))
        wishes = []
        for label in self._labels:
            size = complex(text_width(label.text) + LABEL_PADDING, PAGE.line)
            wishes.append(Wish(scale.to_points(label.point), label.away, size, label.has_leader))

        corners = []
        for label, wish, spot in zip(self._labels, wishes, place(wishes, ink, room), strict=True):
            self._draw_label(label, spot.centre - wish.anchor, spot.covers)
            if spot.leader is not None:
                self._draw_leader(label.point, spot.leader - wish.anchor)
            corners += [spot.centre - wish.size / 2, spot.centre + wish.size / 2]
        return Box.around(np.append(ink, corners))

    def _draw_label(self, label: _Label, offset: complex, covers_a_line: bool) -> None:
        """Draw a label that keeps its offset from its point in any view, and leaves the view with it."""
        self.axes.annotate(
            label.text,
            (label.point.real, label.point.imag),
            xytext=(offset.real, offset.imag),
            textcoords="offset points",
            color=label.colour,
            bbox=LABEL_BACKING if covers_a_line else None,
            **LABEL_STYLE,
        )

    def _draw_leader(self, point: complex, offset: complex) -> None:
        # Matplotlib's type hint asks for an affine transform, but its manual passes this one.
        to_the_point = ScaledTranslation(point.real, point.imag, self.axes.transData)  # type: ignore[arg-type]
        from_the_point = self._page + to_the_point
        self.axes.add_artist(Line2D([0, offset.real], [0, offset.imag], transform=from_the_point, **LEADER))

    def _set_x_axis(self, title: str, ticks: Locator) -> None:
        axis = self.axes.xaxis
        axis.set_major_locator(ticks)
        axis.set_major_formatter(PlainNumbers())
        axis.set_label_text(title, fontsize=PAGE.font, **PLAIN)
        # Matplotlib would measure all the ticks again to find this place.
        below_the_ticks = offset_copy(self.axes.transAxes, self.figure, y=-X_TITLE_DROP, units="points")
        axis.set_label_coords(0.5, 0, transform=below_the_ticks)

    def _lay_out(self, left: float, right: float, height: float, below: float = 0) -> float:
        """Size the figure around axes of this height, and return the key's height.

        The room `below` lies between the x axis and the key.
        """
        key_height = self._draw_key()
        bottom = key_height + below + X_AXIS_HEIGHT
        total = bottom + height + len(self._titles) * (PAGE.line + 1) + 2 * PAGE.margin
        self.figure.set_size_inches(PAGE.width / POINTS_PER_INCH, total / POINTS_PER_INCH)
        self.axes.set_position(
            (left / PAGE.width, bottom / total, (right - left) / PAGE.width, height / total)
        )
        title = "\n".join(self._titles)
        self.figure.suptitle(title, y=1 - PAGE.margin / total, fontsize=PAGE.title_font, **PLAIN)
        return key_height

    def _draw_key(self) -> float:
        """Draw the key at the foot of the page, and return its height."""
        rows = _rows_of_key(self._key)
        height = PAGE.margin + PAGE.line * len(rows)
        for number, row in enumerate(rows):
            y = height - PAGE.line * (number + 0.5)
            for item in row:
                if item.style:
                    self._page_line([item.x, item.x + KEY_SAMPLE], [y, y], **{"linewidth": 2} | item.style)
                self._page_text(item.x + KEY_SAMPLE + PAGE.margin, y, item.text, color=INK)
        return height

    def _page_line(self, x: Any, y: Any, **style: Any) -> None:
        """Draw a line whose points count from the figure's lower left corner."""
        self.figure.add_artist(Line2D(x, y, transform=self._page, **style))

    def _page_text(self, x: float, y: float, text: str, **style: Any) -> None:
        self.figure.text(x, y, text, transform=self._page, fontsize=PAGE.font, va="center", **PLAIN, **style)


def _rows_of_key(entries: list[_KeyEntry]) -> list[list[_KeyItem]]:
    """Set the entries in rows from the left. One with several lines has its rows to itself."""
    rows: list[list[_KeyItem]] = []
    x = np.inf
    for entry in entries:
        width = KEY_SAMPLE + PAGE.margin + text_width(entry.text)
        if entry.further_lines or x + width > PAGE.width - PAGE.margin:
            rows.append([])
            x = PAGE.margin
        rows[-1].append(_KeyItem(x, entry.text, entry.style))
        x += width + 2 * PAGE.margin
        if entry.further_lines:
            rows += [[_KeyItem(PAGE.margin, line, None)] for line in entry.further_lines]
            x = np.inf
    return rows
