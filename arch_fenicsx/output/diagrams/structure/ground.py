"""Bedding, fill and water."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ....model.loads import Spread
from ....model.structure import Structure
from ....model.supports import Bed
from ....numerics.piecewise import Array
from ..drawing.canvas import Canvas
from ..drawing.elevation import turns_clockwise
from ..drawing.placing import Box
from ..drawing.style import BLUE

EARTH = "#8c6d46"


class _BedSymbol(NamedTuple):
    """Lines that start on the arch at 0, with the real axis pointing into the ground."""

    lines: list[Array]
    apart: float  # as a fraction of the structure's size
    words: str


class _Colours(NamedTuple):
    body: str
    surface: str


class _Reach(NamedTuple):
    """How far the ground is drawn from the arch, as fractions of the structure's size."""

    bedding: float = 0.03
    fill_beside: float = 0.14
    fill_above: float = 0.3  # at most


HATCH = _BedSymbol([np.array([0, 0.7 + 0.5j])], 0.018, "ground that only pushes")
SPRING = _BedSymbol(
    [np.array([0, 0.2, 0.3 + 0.2j, 0.5 - 0.2j, 0.7 + 0.2j, 0.8, 1]), np.array([1 - 0.35j, 1 + 0.35j])],
    0.06,
    "bedding",
)
SOIL = _Colours("#f3e9d7", EARTH)
WATER = _Colours("#dcecf8", BLUE)
REACH = _Reach()
# The upper right corner of the triangle that marks a level, as a fraction of the structure's size
LEVEL_MARK = 0.014 * (1 + 1.6j)
# A face looks to one side if its normal has more than this of that direction.
FACING = 0.05


def draw_bedding(canvas: Canvas, on_face: bool = True) -> None:
    """Draw hatching for ground that only pushes, on its side, and springs for ground that also pulls."""
    strokes = []
    words = []
    for bed in canvas.structure.beds:
        symbol = HATCH if bed.side else SPRING
        extent = bed.end - bed.start
        count = max(2, round(extent * canvas.length / (symbol.apart * canvas.size)))
        t = bed.start + extent * (np.arange(count) + 0.5) / count
        face = face_of(canvas.structure, bed)
        starts = canvas.points_on_face(t, face if on_face else 0)
        directions = REACH.bedding * canvas.size * face * canvas.normals(t)
        for start, direction in zip(starts, directions, strict=True):
            strokes += [start + direction * line for line in symbol.lines]
        words.append(symbol.words)
    if strokes:
        canvas.lines(strokes, color=EARTH, linewidth=0.7, zorder=2)
        canvas.key(", ".join(dict.fromkeys(words)), color=EARTH)


def face_of(structure: Structure, bed: Bed) -> int:
    """Return 1 for the outer face, or −1. Springs stand around an arch, but under a beam or a trough."""
    if bed.side:
        return bed.side
    return 1 if turns_clockwise(structure) else -1


def room_for_bedding(canvas: Canvas) -> float:
    """Return how far the symbols of any bedding reach from the outer face."""
    if any(face_of(canvas.structure, bed) == 1 for bed in canvas.structure.beds):
        return REACH.bedding * canvas.size
    return 0.0


def draw_fills(canvas: Canvas, cases: Iterable[str]) -> None:
    """Draw the soil and the water of these load cases."""
    for case in cases:
        for spread in canvas.structure.cases[case].spreads:
            draw_fill(canvas, spread)


def draw_fill(canvas: Canvas, spread: Spread) -> None:
    """Draw any soil or water that causes a load, up to its level. A level far above is drawn nearer."""
    ground = spread.appearance.ground
    if ground is None:
        return
    true_level = ground.level / canvas.unit
    t = canvas.t[(canvas.t >= spread.start) & (canvas.t <= spread.end)]
    t = np.union1d(t, [spread.start, *spread.kinks, spread.end])
    t = t[canvas.points(t).imag <= true_level + 1e-9 * canvas.size]
    if len(t) < 2:
        return
    level = min(true_level, canvas.outline.imag.max() + REACH.fill_above * canvas.size)
    colours = WATER if ground.is_water else SOIL
    body = _draw_body(canvas, t, level, colours.body)

    surface = np.array([body.left, body.right]) + 1j * level
    tip = complex(body.left + 0.06 * body.width, level)
    corner = canvas.size * LEVEL_MARK
    mark = tip + np.array([0, corner, -corner.conjugate(), 0])
    canvas.lines([surface, mark], color=colours.surface, linewidth=0.8, zorder=-1.5)
    text = f"y = {canvas.display.amount('y', ground.level)}"
    if level < true_level:
        text += ", higher than drawn"
    canvas.label(tip + corner, 1 + 0.3j, text, colours.surface)


def _draw_body(canvas: Canvas, t: Array, level: float, colour: str) -> Box:
    """Shade what lies on the outer face at these t, and return the box around it."""
    covered = canvas.points(t)
    left, right, bottom, _ = Box.around(covered)
    is_inside_a_ring = canvas.structure.axis.closed and not turns_clockwise(canvas.structure)
    if is_inside_a_ring:
        canvas.area(covered.real + 1j * np.minimum(covered.imag, level), color=colour, linewidth=0, zorder=-2)
        return Box(left, right, bottom, level)

    normals = canvas.normals(t)
    room = REACH.fill_beside * canvas.size
    if normals[covered.real.argmin()].real < -FACING:
        left -= room
    if normals[covered.real.argmax()].real > FACING:
        right += room
    if normals[covered.imag.argmin()].imag < -FACING:
        bottom -= room
    corners = np.array([left, right, right, left]) + 1j * np.array([bottom, bottom, level, level])
    canvas.area(corners, color=colour, linewidth=0, zorder=-2)
    canvas.area(_inner_side(canvas), color="white", linewidth=0, zorder=-1)
    canvas.keep_clear(np.array([complex(left, bottom)]))
    return Box(left, right, bottom, level)


def _inner_side(canvas: Canvas) -> Array:
    """Return the outline of what lies on the inner side of the axis."""
    axis = canvas.outline
    if canvas.structure.axis.closed:
        return axis
    far_below = axis.imag.min() - canvas.size
    return np.append(axis, [complex(axis[-1].real, far_below), complex(axis[0].real, far_below)])
