"""The arch to scale, with its supports and hinges: the ground of most diagrams."""

from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...model.structure import Structure
from ...piecewise import Array
from ..display import Display, digits
from .sheet import EDGE, INK, LINE, WIDTH, Sheet, text_width
from .supports import support_symbol

# How many points of a result are drawn, beside its extremes and jumps
SAMPLES = 401
# In points: the room for labels on each side, the tallest drawing, and the height of the ruler under it
SIDE_ROOM = 40
MAX_HEIGHT = 330
RULER = 20
TICK, TICKS_APART = 3, 60
RULER_COLOUR = "#555555"
# As shares of the arch's size
SYMBOL = 0.03
HINGE = 0.009
ARROW_HEAD = 0.014


class Canvas(Sheet):
    """Points are in the displayed unit of length. `size` is the arch's width or height, whichever is more."""

    def __init__(self, structure: Structure, display: Display, title: str) -> None:
        super().__init__(structure, title)
        self.structure, self.display = structure, display
        self.unit = display.unit("x").size
        self.t = np.unique(np.concatenate([np.linspace(0, 1, 241), structure.section.kinks]))
        self.outline = self.points(self.t)
        self.size = float(max(np.ptp(self.outline.real), np.ptp(self.outline.imag)))
        self.axes.set_axis_off()

    def shares(self, s: Array) -> Array:
        """The t of each arc length. One that stands twice is moved a hair to each side, as at a corner."""
        twice = np.diff(s) == 0
        side = np.append(0, twice) - np.append(twice, 0)
        return np.clip(s / self.structure.axis.length + 1e-10 * side, 0, 1)

    def points(self, t: Array | float) -> Array:
        axis = self.structure.axis.at(np.asarray(t, float))
        return (axis.x + 1j * axis.y) / self.unit

    def normals(self, t: Array | float) -> Array:
        """Unit vectors that point out of the outer face."""
        return 1j * np.exp(1j * self.structure.axis.at(np.asarray(t, float)).slope)

    def depths(self, t: Array) -> Array:
        """Both sides of each t, so that a step in the section is drawn upright: shape (points, 2)."""
        slope = self.structure.axis.at(t).slope
        depths = [self.structure.section.at(t, slope, side).depth for side in ("left", "right")]
        return np.column_stack([0 * t if depth is None else depth for depth in depths]) / self.unit

    def band(self, share: float, **style: Any) -> None:
        """The middle `share` of the section's depth."""
        t = np.repeat(self.t, 2)
        offset = self.normals(t) * self.depths(self.t).ravel() * share / 2
        outline = np.concatenate([self.points(t) + offset, (self.points(t) - offset)[::-1]])
        self.area(outline, **style)
        self.keep_clear(outline)

    def arch(self, colour: str = INK, width: float = 1.4) -> None:
        """The axis, and all that holds it."""
        self.line(self.outline, color=colour, linewidth=width, zorder=3)
        for end, bearing in enumerate(self.structure.bearings):
            outward = complex(self.normals(end)) * (-1j if end else 1j)
            symbol = support_symbol(bearing, outward, end)
            origin, unit = complex(self.points(end)), SYMBOL * self.size
            self.lines([origin + unit * line for line in symbol.lines], color=INK, linewidth=1, zorder=4)
            self._solids([origin + unit * shape for shape in symbol.solids])
        circle = HINGE * self.size * np.exp(2j * np.pi * np.linspace(0, 1, 25))
        self._solids([hinge + circle for hinge in self.points(np.array(self.structure.hinges))])

    def arrows(self, shafts: list[Array], colour: str, width: float) -> None:
        """Each shaft is a line of points, with the head at the last."""
        heads, lines = [], []
        for shaft in shafts:
            last = shaft[-1] - shaft[-2]
            length = min(ARROW_HEAD * self.size * (0.5 + 0.7 * width), abs(shaft[-1] - shaft[0]))
            back = -length * last / abs(last)
            heads.append(shaft[-1] + back * np.array([0, 1 + 0.33j, 1 - 0.33j, 0]))
            # The shaft ends inside the head, so as not to blunt it.
            lines.append([*shaft[np.abs(shaft - shaft[-1]) > length], shaft[-1] + back])
        self.lines(lines, color=colour, linewidth=width, zorder=7)
        self._solids(heads, facecolor=colour, edgecolor="none", zorder=7)

    def _solids(self, shapes: list[Array], **style: Any) -> None:
        """Small shapes that hide what is under them; by default white, with an outline."""
        if shapes:
            corners = [np.column_stack([shape.real, shape.imag]) for shape in shapes]
            style = {"facecolor": "white", "edgecolor": INK, "linewidth": 1, "zorder": 6, **style}
            self.axes.add_collection(PolyCollection(corners, **style), autolim=False)
        for shape in shapes:
            self.keep_clear(shape)

    def finish(self) -> Figure:
        """Scale the drawing to the width, place the labels, and make the figure as tall as they need."""
        ink = self._ink()
        ink = ink[np.isfinite(ink)]
        scale = 1 / max(np.ptp(ink.real) / (WIDTH - 2 * SIDE_ROOM), np.ptp(ink.imag) / MAX_HEIGHT)
        left = scale * (ink.real.min() + ink.real.max()) / 2 - WIDTH / 2
        low, high = complex(left + EDGE, -np.inf), complex(left + WIDTH - EDGE, np.inf)
        bottom, top = self._place_labels(complex(scale, scale), low, high)
        bottom, top = bottom - EDGE, top + EDGE
        self.axes.set(xlim=(left / scale, (left + WIDTH) / scale), ylim=(bottom / scale, top / scale))
        self.axes.set_aspect("equal")
        foot = self._lay_out(0, WIDTH, top - bottom, below=RULER)
        self._ruler(scale, left, foot + RULER)
        return self.figure

    def _ruler(self, scale: float, left: float, y: float) -> None:
        """A scale of x under the arch. Matplotlib's own axes would double the time of a diagram."""
        # Even under an upright column, there is room for two numbers.
        half = max(np.ptp(self.outline.real), TICKS_APART / scale) / 2
        middle = (self.outline.real.min() + self.outline.real.max()) / 2
        count = np.clip(int(2 * half * scale / TICKS_APART), 1, 5)
        locator = MaxNLocator(count, steps=[1, 2, 2.5, 5, 10], min_n_ticks=1)
        ticks = np.asarray(locator.tick_values(middle - half, middle + half))
        ticks = ticks[np.abs(ticks - middle) <= half * (1 + 1e-9)]

        start, end = scale * (middle - half) - left, scale * (middle + half) - left
        xs, ys, text_y = [start, end], [y, y], y - TICK - LINE / 2
        for tick in ticks:
            x = scale * tick - left
            xs += [np.nan, x, x]
            ys += [np.nan, y, y - TICK]
            self._page_text(x, text_y, digits(tick), color=RULER_COLOUR, ha="center")
        self._page_line(xs, ys, color=RULER_COLOUR, linewidth=0.6)
        title_ends = min(start, scale * ticks[0] - left - text_width(digits(ticks[0])) / 2) - EDGE
        self._page_text(title_ends, text_y, self.display.head("x"), color=RULER_COLOUR, ha="right")
