"""A sheet with the structure to scale: its members, supports, hinges, ties and hangers."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from ....model.elements import ElementId
from ....model.structure import Structure
from ....numerics.piecewise import Array
from ....results.curves import Curves
from ...display import Display
from .elevation import Elevation
from .placing import Box
from .sheet import PageScale, Sheet
from .style import GREY, INK, PAGE
from .supports import support_symbol
from .text import text_width
from .ticks import RoundTicks

# Beyond this many loads, cases or ties, their text would hide the picture. The report lists them all.
MOST_LABELS = 12
CIRCLE = np.exp(2j * np.pi * np.linspace(0, 1, 25))
# Where the dot of a bar's label may stand, as fractions of the bar's length, the best first
DOT_PLACES = np.array([0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8])


class _Room(NamedTuple):
    """The room of the drawing, in typographic points."""

    at_each_side: float = 40  # for labels
    most_at_each_side: float = 105  # for a label beside a wall
    most_height: float = 330


class _Ruler(NamedTuple):
    """The scale of x under the drawing, in typographic points."""

    line: float = 0.6
    tick: float = 3
    ticks_apart: float = 60
    most_intervals: int = 5
    steps: tuple[float, ...] = (1, 2, 2.5, 5, 10)  # the round numbers between ticks
    colour: str = "#555555"


class _Symbols(NamedTuple):
    """The sizes of symbols, as fractions of the structure's size."""

    support: float = 0.03
    hinge: float = 0.009
    on_a_bridge: float = 0.6  # a factor on the hinge's
    pin_of_a_tie: float = 0.005
    arrow_head: float = 0.014
    room_for_a_dot: float = 0.08


ROOM = _Room()
RULER = _Ruler()
SYMBOLS = _Symbols()


class Canvas(Sheet, Elevation):
    """A sheet on which the structure is drawn, with equal scales of x and y."""

    def __init__(
        self, structure: Structure, display: Display, title: str, moved: Curves | None = None
    ) -> None:
        Sheet.__init__(self, structure, title)
        Elevation.__init__(self, structure, display.unit("x").size, moved)
        self.display = display
        self.bar_width = 0.5 if len(structure.bars) > MOST_LABELS else 0.8
        self._on_arrows = np.empty(0, complex)

    def members(self, colour: str = INK, width: float = 1.4) -> None:
        """Draw the members' axes, and all that holds them. The colour "none" leaves out the arch's axis."""
        self.line(self.outline, color=colour, linewidth=width, zorder=3)
        if self.other_outlines:
            colour_of_others = GREY if colour == "none" else colour
            self.lines(self.other_outlines, color=colour_of_others, linewidth=width, zorder=3)
        self._supports()
        self.hinges(self.points(self.t_of_hinges()), INK)
        if self.structure.bars:
            is_pale = colour == GREY or len(self.structure.bars) > MOST_LABELS or self.structure.hangers
            self._bars(GREY if is_pale else INK)

    def _bars(self, colour: str) -> None:
        ends = self.ends_of_bars()
        self.lines(ends.values(), color=colour, linewidth=self.bar_width, zorder=2.5)
        pin = SYMBOLS.pin_of_a_tie * self.size * CIRCLE
        pins = [end + pin for tie in self.structure.ties for end in ends[tie.id]]
        self._solids(pins, facecolor=colour, edgecolor="none")

    def _supports(self) -> None:
        supports = self.structure.all_supports
        size = SYMBOLS.support * self.size
        if len(supports) > MOST_LABELS:
            size /= 2
        lines = []
        solids = []
        for support in supports:
            is_above = self.hangs_from(support, support.springs.angle)
            symbol = support_symbol(support, self.past_the_end(support), is_above)
            origin = complex(self.points(support.t))
            lines += [origin + size * line for line in symbol.lines]
            solids += [origin + size * shape for shape in symbol.solids]
        self.lines(lines, color=INK, linewidth=1, zorder=4)
        self._solids(solids)

    def hinges(self, points: Array, colour: str) -> None:
        radius = SYMBOLS.hinge * self.size
        if self.structure.deck:
            radius *= SYMBOLS.on_a_bridge
        self._solids([point + radius * CIRCLE for point in points], edgecolor=colour)

    def depth_of_arch(self, fraction: Callable[[Array], Array] | None = None, **style: Any) -> None:
        """Fill the depth of the arch's section, or a fraction of it that depends on t."""
        t = self.t[self.clear_of_mitres(self.t)]
        outward = self.mitres(t)
        if fraction:
            outward = outward * fraction(t)
        self._strip(t, outward, style)

    def depth_of_members(self, **style: Any) -> None:
        self.depth_of_arch(**style)
        for t in self.t_on_others:
            self._strip(t, self.normals(t), style)

    def _strip(self, t: Array, outward: Array, style: dict[str, Any]) -> None:
        points = np.repeat(self.points(t), 2)
        to_face = np.repeat(outward, 2) * self.depths(t).ravel() / 2
        outline = np.concatenate([points + to_face, (points - to_face)[::-1]])
        self.area(outline, **style)
        self.keep_clear(outline)

    def label_bars(self, texts: Mapping[ElementId, str]) -> None:
        """Label these bars, unless so many labels would hide the picture.

        Among several bars, a line leads from each text to a dot on its bar, where the others are furthest.
        """
        if not 0 < len(texts) <= MOST_LABELS:
            return
        ends = self.ends_of_bars()
        along = {bar: start + (end - start) * np.linspace(0, 1, 41) for bar, (start, end) in ends.items()}
        has_others = len(ends) > 1
        for bar, text in texts.items():
            start, end = ends[bar]
            on_others = np.ravel([points for other, points in along.items() if other != bar])
            trials = start + (end - start) * DOT_PLACES
            room = np.abs(trials[:, None] - on_others).min(axis=1, initial=SYMBOLS.room_for_a_dot * self.size)
            point = trials[room.argmax()]
            if has_others:
                self.dots([point], INK, size=3)
            self.label(point, 1j * (end - start), text, leader=has_others)

    def arrows(self, shafts: list[Array], colour: str, width: float) -> None:
        """Draw arrows. Each shaft is a line of points, with the head at the last."""
        lines = []
        heads = []
        usual_head = SYMBOLS.arrow_head * self.size * (0.5 + 0.7 * width)
        for shaft in shafts:
            tip = shaft[-1]
            last_step = tip - shaft[-2]
            head = min(usual_head, abs(tip - shaft[0]))
            back = -head * last_step / abs(last_step)
            heads.append(tip + back * np.array([0, 1 + 0.33j, 1 - 0.33j, 0]))
            # The shaft ends inside the head, so as not to blunt it.
            lines.append([*shaft[np.abs(shaft - tip) > head], tip + back])
        self.lines(lines, color=colour, linewidth=width, zorder=7)
        self._solids(heads, facecolor=colour, edgecolor="none", zorder=7)
        self._on_arrows = np.append(self._on_arrows, [np.linspace(each[0], each[-1], 9) for each in shafts])

    def distance_to_arrows(self, points: Array) -> float:
        """Return how near the arrows so far come to these points, as a fraction of the structure's size."""
        return float(np.abs(points[:, None] - self._on_arrows).min(initial=self.size) / self.size)

    def top(self) -> float:
        """Return the greatest y of the drawing so far."""
        return float(self._bounds().top)

    def _solids(self, shapes: list[Array], **style: Any) -> None:
        """Draw small shapes that hide what is under them. By default they are white, with an outline."""
        if not shapes:
            return
        corners = [np.column_stack([shape.real, shape.imag]) for shape in shapes]
        style = {"facecolor": "white", "edgecolor": INK, "linewidth": 1, "zorder": 6, **style}
        self.axes.add_collection(PolyCollection(corners, **style), autolim=False)
        for shape in shapes:
            self.keep_clear(shape)

    def finish(self) -> Figure:
        """Scale the drawing to the width, place the labels, and make the figure as tall as they need."""
        bounds = self._bounds()
        scale = self._scale(bounds)
        half_width = PAGE.width / 2 - PAGE.margin
        left = scale * bounds.middle - half_width
        right = scale * bounds.middle + half_width
        used = self._place_labels(PageScale(scale, scale), Box(left, right, -np.inf, np.inf))
        bottom = used.bottom - PAGE.margin
        top = used.top + PAGE.margin
        self.axes.set(xlim=(left / scale, right / scale), ylim=(bottom / scale, top / scale))
        self.axes.set_aspect("equal")
        self._set_ruler(scale)
        self._lay_out(PAGE.margin, PAGE.width - PAGE.margin, top - bottom)
        return self.figure

    def _scale(self, bounds: Box) -> float:
        """Return the typographic points in a unit of length, which leave room for the labels at the sides."""
        width = PAGE.width - 2 * ROOM.at_each_side
        scale = 1 / max(bounds.width / width, bounds.height / ROOM.most_height)
        for label in self._labels:
            is_beside = abs(label.away.real) > 2 * abs(label.away.imag)
            from_middle = (label.point.real - bounds.middle) * np.sign(label.away.real)
            if is_beside and from_middle > 0:
                room = min(text_width(label.text) + 3 * PAGE.margin, ROOM.most_at_each_side)
                scale = min(scale, (PAGE.width / 2 - room) / from_middle)
        return scale

    def _set_ruler(self, scale: float) -> None:
        """Make the x axis a ruler, whose ticks stand under the members."""
        members = Box.around(self.all_points)
        # Even under an upright column, there is room for two numbers.
        width = max(members.width, RULER.ticks_apart / scale)
        intervals = int(np.clip(width * scale / RULER.ticks_apart, 1, RULER.most_intervals))
        within = (members.middle - width / 2, members.middle + width / 2)
        self._set_x_axis(self.display.head("x"), RoundTicks(intervals, RULER.steps, within=within))
        self.axes.xaxis.label.set_color(RULER.colour)
        self.axes.xaxis.set_tick_params(
            length=RULER.tick, width=RULER.line, pad=2, labelsize=PAGE.font, colors=RULER.colour
        )
        self.axes.spines["bottom"].set(color=RULER.colour, linewidth=RULER.line)
        self.axes.spines[["left", "right", "top"]].set_visible(False)
        self.axes.yaxis.set_visible(False)
        self.axes.patch.set_visible(False)


def turning_arrow(centre: complex, radius: float, towards: complex, moment: float, degrees: float) -> Array:
    """Return the shaft of an arc on the side `towards`, anticlockwise for a positive moment."""
    sweep = np.radians(np.linspace(-degrees / 2, degrees / 2, 25))
    angles = np.angle(towards) + np.sign(moment) * sweep
    return centre + radius * np.exp(1j * angles)
