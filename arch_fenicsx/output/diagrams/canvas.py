"""The members to scale, with their supports, hinges, ties and hangers: the ground of most diagrams."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...model.parts import Part
from ...model.structure import Structure
from ...piecewise import Array
from ...results.curves import Curves
from ...results.positions import points_on
from ..display import Display, digits
from .sheet import EDGE, GREY, INK, LINE, WIDTH, Sheet, text_width
from .supports import support_symbol

# How many points of a result are drawn, beside its extremes and jumps
SAMPLES = 401
# In points: the room for labels on each side, the tallest drawing, and the height of the ruler under it
SIDE_ROOM, MOST_SIDE_ROOM = 40, 105
MAX_HEIGHT = 330
RULER = 20
TICK, TICKS_APART = 3, 60
# Beyond this many loads, cases or ties, their text would hide the picture. The report lists them all.
LABELLED = 12
RULER_COLOUR = "#555555"
# As shares of the arch's size
SYMBOL = 0.03
HINGE = 0.009
TIE_PIN = 0.005
ARROW_HEAD = 0.014
ROOM_FOR_A_DOT = 0.08
CIRCLE = np.exp(2j * np.pi * np.linspace(0, 1, 25))
# A corner that turns by more radians than this is drawn as one. Lesser ones are the facets of a curve.
SHARP = 0.15
# Sines of the slope at which an axis leaves a support downward. Past the first a hanging arch or a ring has
# the symbol above, and past the second any axis, which would run through the symbol.
SLOPING, STEEP = 0.15, 0.9
# A mitre reaches at most this many half depths from its corner.
LONGEST_MITRE = 3
# The step in t that tells the two sides of a point apart
HAIR = 1e-10


class Canvas(Sheet):
    """Points are in the displayed unit of length. `size` is the arch's width or height, whichever is more.

    With `moved`, the arch is drawn where those displacements and rotations take it.
    """

    def __init__(
        self, structure: Structure, display: Display, title: str, moved: Curves | None = None
    ) -> None:
        super().__init__(structure, title)
        self.structure, self.display = structure, display
        self.unit = display.unit("x").size
        self._moved, self._on_arrows = moved, np.empty(0, complex)
        axis = structure.axis
        self.length = axis.length / self.unit
        self.t = np.unique(np.concatenate([np.linspace(0, 1, 241), structure.section.kinks, axis.kinks]))
        turns = axis.at(axis.corners).slope - axis.at(axis.corners, "left").slope
        self.corners = axis.corners[np.abs(turns) > SHARP]
        self.outline = self.points(self.t)
        self._member_t = {
            part: np.union1d(
                np.linspace(part.first, part.last, points_on(structure, part, 241)), part.section.kinks
            )
            for part in structure.parts[1:]
        }
        self._others = [self.points(t) for t in self._member_t.values()]
        self.whole = np.concatenate([self.outline, *self._others])
        self.size = float(max(np.ptp(self.whole.real), np.ptp(self.whole.imag)))
        self.axes.set_axis_off()

    def shares(self, s: Array, part: Part | None = None) -> Array:
        """The t of each arc length. One that stands twice is moved a hair to each side, as at a corner."""
        twice = np.diff(s) == 0
        side = np.append(0, twice) - np.append(twice, 0)
        part = part or self.structure.arch
        return np.clip(part.first + s / self.structure.axis.length + HAIR * side, part.first, part.last)

    def points(self, t: Array | float) -> Array:
        axis = self.structure.at(np.asarray(t, float))
        return (axis.x + self._movement("ux", t) + 1j * (axis.y + self._movement("uy", t))) / self.unit

    def normals(self, t: Array | float) -> Array:
        """Unit vectors that point out of the outer face."""
        slope = self.structure.at(np.asarray(t, float)).slope
        return 1j * np.exp(1j * (slope + self._movement("rotation", t)))

    def _movement(self, name: str, t: Array | float) -> Array | float:
        return self._moved.series[self._moved.names.index(name)](np.asarray(t, float)) if self._moved else 0.0

    def mitres(self, t: Array) -> Array:
        """The normals, but at a corner the way to where lines parallel to its two sides meet."""
        closed = self.structure.axis.closed
        before, after = (
            self.normals(side % 1 if closed else side.clip(0, 1)) for side in (t - HAIR, t + HAIR)
        )
        halfway = (before + after) / 2
        return halfway / np.maximum(np.abs(halfway) ** 2, np.abs(halfway) / LONGEST_MITRE + HAIR)

    def depths(self, t: Array) -> Array:
        """Both sides of each t, so that a step in the section is drawn upright: shape (points, 2)."""
        depths = [self.structure.sample(t, side)[1].depth for side in ("left", "right")]
        return np.column_stack([0 * t if depth is None else depth for depth in depths]) / self.unit

    def band(self, share: Callable[[Array], Array] | None = None, **style: Any) -> None:
        """The depth of the arch's section, or a `share` of it at each t."""
        t, seam = self.t, [0, 1] if self.structure.axis.seam else []
        for corner in np.append(self.corners, seam)[:, None]:
            # The inner face would run on past the mitre, and back.
            cut = np.sqrt(np.abs(np.abs(self.mitres(corner)) ** 2 - 1)) * self.depths(corner).max() / 2
            t = t[(np.abs(t - corner) * self.length > cut) | np.isin(t, [0, *self.corners, 1])]
        self._strip(t, self.mitres(t) * (share(t) if share else 1), style)

    def bands(self, **style: Any) -> None:
        """The depth of every member."""
        self.band(**style)
        for t in self._member_t.values():
            self._strip(t, self.normals(t), style)

    def _strip(self, t: Array, outward: Array, style: dict[str, Any]) -> None:
        offset, points = np.repeat(outward, 2) * self.depths(t).ravel() / 2, np.repeat(self.points(t), 2)
        outline = np.concatenate([points + offset, (points - offset)[::-1]])
        self.area(outline, **style)
        self.keep_clear(outline)

    def arch(self, colour: str = INK, width: float = 1.4) -> None:
        """The members' axes, and all that holds them."""
        structure = self.structure
        self.line(self.outline, color=colour, linewidth=width, zorder=3)
        if self._others:
            self.lines(self._others, color=GREY if colour == "none" else colour, linewidth=width, zorder=3)
        self._supports()
        self.hinges(self.points(self.hinge_places()), INK)
        if structure.bars:
            ends = self.tie_ends()
            colour = GREY if colour == GREY or len(ends) > LABELLED or structure.hangers else INK
            self.lines(ends, color=colour, linewidth=0.8 if len(ends) <= LABELLED else 0.5, zorder=2.5)
            pins = [end + TIE_PIN * self.size * CIRCLE for end in ends[: len(structure.ties)].ravel()]
            self._solids(pins, facecolor=colour, edgecolor="none")

    def _supports(self) -> None:
        lines, solids, supports = [], [], self.structure.all_supports
        unit = SYMBOL * self.size * (1 if len(supports) <= LABELLED else 0.5)
        for number, support in enumerate(supports):
            if number < 2:
                above = self.hangs_from(number, support.springs.angle)
                symbol = support_symbol(support.springs, self._outward(number), number, above)
            else:
                symbol = support_symbol(support.springs, -1j, 0, above=False)
            origin = complex(self.points(support.t))
            lines += [origin + unit * line for line in symbol.lines]
            solids += [origin + unit * shape for shape in symbol.solids]
        self.lines(lines, color=INK, linewidth=1, zorder=4)
        self._solids(solids)

    def hinge_places(self) -> Array:
        """The t of the hinges, and of the pins between two members."""
        pins = [link.second for link in self.structure.links if not link.rigid]
        return np.array([*(t for part in self.structure.parts for t in part.hinges), *pins])

    def _outward(self, end: int) -> complex:
        """The direction in which the axis would go on past an end. For a ring, that away from its middle."""
        axis = self.structure.axis
        if axis.closed:
            mitre = complex(self.mitres(np.zeros(1))[0])
            return mitre / abs(mitre) * (1 if axis.slopes[0] > axis.slopes[1] else -1)
        return complex(self.normals(end)) * (-1j if end else 1j)

    def hangs_from(self, end: int, angle: float = 0) -> bool:
        """Whether the arch leaves this support downward, in axes at this angle: its symbol goes above."""
        axis, downward = self.structure.axis, (self._outward(end) / np.exp(1j * angle)).imag
        return bool(downward > (SLOPING if axis.hangs or axis.closed else STEEP))

    def hinges(self, points: Array, colour: str) -> None:
        radius = HINGE * self.size * (0.6 if self.structure.deck else 1)
        self._solids([point + radius * CIRCLE for point in points], edgecolor=colour)

    def bar_places(self) -> Array:
        """The t of the two ends of each tie and hanger."""
        return np.array([[bar.start, bar.end] for bar in self.structure.bars]).reshape(-1, 2)

    def tie_ends(self) -> Array:
        return self.points(self.bar_places())

    def label_ties(self, texts: list[str], first: int = 0) -> None:
        """A text for each bar from the `first` on, unless they would hide the picture.

        Among several, a line leads from each text to a dot on its bar, where the others are furthest.
        """
        if not 0 < len(texts) <= LABELLED:
            return
        ends = self.tie_ends()
        shares = np.array([0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8])
        along = ends[:, :1] + np.diff(ends) * np.linspace(0, 1, 41)
        for number, text in enumerate(texts, first):
            (start, end), others = ends[number], np.delete(along, number, axis=0).ravel()
            trials = start + (end - start) * shares
            room = np.abs(trials[:, None] - others).min(axis=1, initial=ROOM_FOR_A_DOT * self.size)
            point = trials[room.argmax()]
            if len(ends) > 1:
                self.dots([point], INK, size=3)
            self.label(point, 1j * (end - start), text, leader=len(ends) > 1)

    def top(self) -> float:
        """The height of the drawing so far."""
        return float(np.nanmax(self._ink().imag))

    def clearance(self, points: Array) -> float:
        """How near the arrows so far come to these points, as a share of the size."""
        return float(np.abs(points[:, None] - self._on_arrows).min(initial=self.size) / self.size)

    def arrows(self, shafts: list[Array], colour: str, width: float) -> None:
        """Each shaft is a line of points, with the head at the last."""
        heads, lines = [], []
        self._on_arrows = np.append(self._on_arrows, [np.linspace(each[0], each[-1], 9) for each in shafts])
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
        middle = (ink.real.min() + ink.real.max()) / 2
        for label in self._labels:  # one beside a wall needs more room
            reach = (label.point.real - middle) * np.sign(label.away.real)
            if reach > 0 and abs(label.away.real) > 2 * abs(label.away.imag):
                room = min(text_width(label.text) + 3 * EDGE, MOST_SIDE_ROOM)
                scale = min(scale, (WIDTH / 2 - room) / reach)
        left = scale * middle - WIDTH / 2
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
        half = max(np.ptp(self.whole.real), TICKS_APART / scale) / 2
        middle = (self.whole.real.min() + self.whole.real.max()) / 2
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
