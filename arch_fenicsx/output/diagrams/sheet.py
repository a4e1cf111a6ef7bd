"""A figure with a title, one drawing, its labels and a key. Sizes are in typographic points.

It is laid out here and not by Matplotlib, whose layout and legends take longer than all the rest.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from ...model.structure import Structure
from ...piecewise import Array
from .placing import Wish, place

INK, GREY, PALE = "#222222", "#8a8a8a", "#d9d9d9"
RED, BLUE, ORANGE, GREEN = "#c0392b", "#1f6fb4", "#d9822b", "#2e8b57"

# Small enough that the text can still be read with two diagrams side by side on paper
WIDTH = 440
DPI = 150
FONT = 9.5
TITLE_FONT = 10.5
LINE = 13  # the height of a line of text
EDGE = 5  # the blank border
KEY_MARK = 14  # the length of a key's sample line
# Lines are sampled this closely for labels to keep clear of, so that no label fits between two samples.
INK_SPACING = 4
MAX_INK = 20_000
# Users' text is drawn as it is, never as mathematics.
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
CENTRED: dict[str, Any] = {"fontsize": FONT, "ha": "center", "va": "center", **PLAIN}


class _Label(NamedTuple):
    point: complex
    away: complex
    text: str
    colour: str
    leader: bool


class _Key(NamedTuple):
    text: str
    style: dict[str, Any]


class Sheet:
    """Points of the drawing are complex numbers x + iy, in the data of `axes`. Call `finish` last."""

    def __init__(self, structure: Structure, title: str) -> None:
        self.figure = Figure(dpi=DPI)
        self.figure.set_layout_engine("none")
        self.axes = self.figure.add_axes((0, 0, 1, 1))
        self._page = Affine2D().scale(1 / 72) + self.figure.dpi_scale_trans
        self._titles = [_fitted(line, TITLE_FONT) for line in (structure.model.title, title) if line]
        self._labels: list[_Label] = []
        self._keys: list[_Key] = []
        self._strokes: list[Array] = []

    def line(self, points: Any, **style: Any) -> None:
        """A line, which a NaN interrupts. Labels keep clear of it."""
        points = np.asarray(points, complex)
        self.axes.add_artist(Line2D(points.real, points.imag, **style))
        self.keep_clear(points)

    def lines(self, strokes: Any, **style: Any) -> None:
        """Many lines of one style, which are drawn much faster together."""
        self.line([point for stroke in strokes for point in (*stroke, np.nan)], **style)

    def dots(self, points: Any, colour: str, marker: str = "o", size: float = 4) -> None:
        self.lines([[point] for point in points], color=colour, marker=marker, markersize=size, zorder=7)

    def area(self, outline: Array, **style: Any) -> None:
        """A filled shape, on which labels may lie."""
        # `fill` would search every side of the outline for the data's limits.
        self.axes.add_artist(Polygon(np.column_stack([outline.real, outline.imag]), **style))

    def keep_clear(self, points: Array) -> None:
        self._strokes.append(np.append(points, np.nan))

    def label(
        self, point: complex, away: complex, text: str, colour: str = INK, leader: bool = False
    ) -> None:
        """Text beside a point, if possible in the direction `away`. Earlier labels get the better places.

        With `leader`, a line joins the two however near they are.
        """
        self._labels.append(_Label(point, away, _fitted(text, FONT), colour, leader))

    def key(self, text: str, **style: Any) -> None:
        """An entry in the key at the foot: a line of this style, and what it means."""
        self._keys.append(_Key(_fitted(text, FONT, WIDTH - KEY_MARK - 3 * EDGE), style))

    def finish(self) -> Figure:
        raise NotImplementedError

    def _ink(self) -> Array:
        return np.concatenate(self._strokes)

    def _place_labels(self, scale: complex, low: complex, high: complex) -> tuple[float, float]:
        """Draw the labels, and give how far down and up they and the lines reach.

        A unit of x is `scale.real` points, and one of y `scale.imag`. Points count from the data's origin.
        """

        def on_page(points: Any) -> Any:
            return points.real * scale.real + 1j * points.imag * scale.imag

        def in_data(point: complex) -> complex:
            return complex(point.real / scale.real, point.imag / scale.imag)

        ink = _sampled(on_page(self._ink()))
        sizes = [complex(text_width(label.text) + 4, LINE) for label in self._labels]
        wishes = [
            Wish(on_page(label.point), label.away, size, label.leader)
            for label, size in zip(self._labels, sizes, strict=True)
        ]
        heights, leaders = [ink.imag.min(), ink.imag.max()], []
        for label, spot in zip(self._labels, place(wishes, ink, low, high), strict=True):
            at = in_data(spot.centre)
            text = self.axes.text(at.real, at.imag, label.text, color=label.colour, zorder=9, **CENTRED)
            if spot.covers:
                text.set_bbox({"facecolor": "white", "alpha": 0.85, "edgecolor": "none", "pad": 0.5})
            if spot.leader is not None:
                leaders.append([label.point, in_data(spot.leader)])
            heights += [spot.centre.imag - LINE / 2, spot.centre.imag + LINE / 2]
        if leaders:
            self.lines(leaders, color=GREY, linewidth=0.5, zorder=8, clip_on=False)
        return min(heights), max(heights)

    def _lay_out(self, left: float, right: float, height: float, below: float) -> float:
        """Size the figure around axes of this height, with room `below` them. Gives the key's height."""
        foot = self._draw_key()
        total = foot + below + height + len(self._titles) * (LINE + 1) + 2 * EDGE
        self.figure.set_size_inches(WIDTH / 72, total / 72)
        self.axes.set_position((left / WIDTH, (foot + below) / total, (right - left) / WIDTH, height / total))
        self.figure.suptitle("\n".join(self._titles), y=1 - EDGE / total, fontsize=TITLE_FONT, **PLAIN)
        return foot

    def _draw_key(self) -> float:
        """Set the entries in rows from the left, and give their height."""
        starts: list[tuple[float, int]] = []
        row, x = 0, float(EDGE)
        for entry in self._keys:
            width = KEY_MARK + EDGE + text_width(entry.text)
            if starts and x + width > WIDTH - EDGE:
                row, x = row + 1, EDGE
            starts.append((x, row))
            x += width + 2 * EDGE
        height = EDGE + LINE * (row + 1) if starts else EDGE
        for entry, (x, row) in zip(self._keys, starts, strict=True):
            y = height - LINE * (row + 0.5)
            self._page_line([x, x + KEY_MARK], [y, y], **{"linewidth": 2} | entry.style)
            self._page_text(x + KEY_MARK + EDGE, y, entry.text, color=INK)
        return height

    def _page_line(self, x: Any, y: Any, **style: Any) -> None:
        self.figure.add_artist(Line2D(x, y, transform=self._page, **style))

    def _page_text(self, x: float, y: float, text: str, **style: Any) -> None:
        self.figure.text(x, y, text, transform=self._page, fontsize=FONT, va="center", **PLAIN, **style)


@lru_cache(maxsize=1000)
def text_extent(text: str, size: float) -> tuple[float, float, float]:
    """The width, the height, and how far the text reaches below its line."""
    with without_font_warnings():
        return text_to_path.get_text_width_height_descent(text, FontProperties(size=size), ismath=False)


def text_width(text: str, size: float = FONT) -> float:
    """With room to spare: `savefig` fits the letters to pixels, which can widen them."""
    return 1.03 * text_extent(text, size)[0]


def _fitted(text: str, size: float, room: float = WIDTH - 3 * EDGE) -> str:
    """The text, cut short if it is wider than the room."""
    while (width := text_width(text, size)) > room:
        text = text[: int(len(text) * room / width) - 2] + "…"
    return text


def _sampled(points: Array) -> Array:
    """Close points along a line that NaNs interrupt, with no two in one small square."""
    steps = np.nan_to_num(np.diff(points))
    counts = np.ceil(np.abs(steps) / INK_SPACING).astype(int).clip(1, max(1, 10 * MAX_INK // len(steps)))
    start = np.repeat(np.arange(len(steps)), counts)
    share = (np.arange(len(start)) - np.repeat(np.cumsum(counts) - counts, counts)) / counts[start]
    samples = points[start] + share * steps[start]
    square = INK_SPACING / 2
    return np.unique(np.round(samples[np.isfinite(samples)] / square)) * square


@contextmanager
def without_font_warnings() -> Iterator[None]:
    """A script that the font lacks is drawn as boxes, which says enough."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield
