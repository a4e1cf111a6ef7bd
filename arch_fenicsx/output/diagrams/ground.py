"""Bedding, fill and water."""

import numpy as np

from ...model.loads import Spread
from ...model.schema import Fill
from ...model.structure import Bed, Structure
from ...piecewise import Array
from .canvas import Canvas
from .sheet import BLUE

EARTH, SOIL, WATER = "#8c6d46", "#f3e9d7", "#dcecf8"
# As shares of the arch's size: how far the bedding's symbols reach, and how far apart they stand
BED_DEPTH, HATCH_APART, SPRINGS_APART = 0.03, 0.018, 0.06
# Symbols that start on the arch at 0, with the real axis pointing into the ground
HATCH = [np.array([0, 0.7 + 0.5j])]
SPRING = [np.array([0, 0.2, 0.3 + 0.2j, 0.5 - 0.2j, 0.7 + 0.2j, 0.8, 1]), np.array([1 - 0.35j, 1 + 0.35j])]
# As shares of the arch's size: how far fill is drawn beside the arch, and at most above it
BESIDE, ABOVE = 0.14, 0.3
# The triangle that marks a level, as a share of the arch's size
LEVEL_MARK = 0.014 * np.array([0, 1 + 1.6j, -1 + 1.6j, 0])
# A face looks to one side if its normal has more than this of that direction.
FACING = 0.05


def draw_bedding(canvas: Canvas, on_face: bool = True) -> None:
    """Hatching for ground that only pushes, on its side, and springs for ground that also pulls."""
    structure, strokes = canvas.structure, []
    for bed in structure.beds:
        symbol, apart = (HATCH, HATCH_APART) if bed.side else (SPRING, SPRINGS_APART)
        count = max(2, round((bed.end - bed.start) * canvas.length / (apart * canvas.size)))
        t = bed.start + (bed.end - bed.start) * (np.arange(count) + 0.5) / count
        outward = side_of(structure, bed) * canvas.normals(t)
        starts = canvas.points(t) + (outward * canvas.depths(t).max(axis=1) / 2 if on_face else 0)
        for start, direction in zip(starts, BED_DEPTH * canvas.size * outward, strict=True):
            strokes += [start + direction * line for line in symbol]
    if strokes:
        canvas.lines(strokes, color=EARTH, linewidth=0.7, zorder=2)
        kinds = ("ground that only pushes" if bed.side else "bedding" for bed in structure.beds)
        canvas.key(", ".join(dict.fromkeys(kinds)), color=EARTH)


def side_of(structure: Structure, bed: Bed) -> int:
    """1 for the outer face. Springs stand around an arch or a ring, but under a beam or a trough."""
    return bed.side or (1 if _turns_clockwise(structure) else -1)


def _turns_clockwise(structure: Structure) -> bool:
    return structure.axis.slopes[0] > structure.axis.slopes[1]


def is_water(load: Fill) -> bool:
    return load.lateral == 1


def draw_fills(canvas: Canvas, name: str | None) -> None:
    """Those of a case or a combination, or else of all."""
    structure = canvas.structure
    for case in structure.cases if name is None else structure.factors_of(name):
        for spread in structure.cases[case].spreads:
            if isinstance(load := structure.model.load[spread.index or 0], Fill):
                draw_fill(canvas, load, spread)


def draw_fill(canvas: Canvas, load: Fill, spread: Spread) -> None:
    """What lies on the outer face, up to its level. A level far above the arch is drawn nearer."""
    t = canvas.t[(canvas.t >= spread.start) & (canvas.t <= spread.end)]
    t = np.union1d(t, [spread.start, *spread.kinks, spread.end])
    true_level = load.level / canvas.unit
    t = t[canvas.points(t).imag <= true_level + 1e-9 * canvas.size]
    if len(t) < 2:
        return
    level = min(true_level, canvas.outline.imag.max() + ABOVE * canvas.size)
    wet, normals, room = canvas.points(t), canvas.normals(t), BESIDE * canvas.size
    style = {"color": WATER if is_water(load) else SOIL, "linewidth": 0, "zorder": -2}
    left, right, bottom = wet.real.min(), wet.real.max(), wet.imag.min()
    if canvas.structure.axis.closed and not _turns_clockwise(canvas.structure):  # the outer face is inside
        canvas.area(wet.real + 1j * np.minimum(wet.imag, level), **style)
    else:
        left -= room if normals[wet.real.argmin()].real < -FACING else 0
        right += room if normals[wet.real.argmax()].real > FACING else 0
        bottom -= room if normals[wet.imag.argmin()].imag < -FACING else 0
        box = np.array([left, right, right, left]) + 1j * np.array([bottom, bottom, level, level])
        canvas.area(box, **style)
        canvas.area(_behind(canvas), color="white", linewidth=0, zorder=-1)
        canvas.keep_clear(box[:1])

    colour, mark = BLUE if is_water(load) else EARTH, complex(left + 0.06 * (right - left), level)
    surface = np.array([left, right]) + 1j * level
    canvas.lines([surface, mark + canvas.size * LEVEL_MARK], color=colour, linewidth=0.8, zorder=-1.5)
    text = f"y = {canvas.display.amount('y', load.level)}"
    if level < true_level:
        text += ", higher than drawn"
    canvas.label(mark + canvas.size * LEVEL_MARK[1], 1 + 0.3j, text, colour)


def _behind(canvas: Canvas) -> Array:
    """The outline of what lies on the inner side of the axis."""
    axis = canvas.outline
    if canvas.structure.axis.closed:
        return axis
    return np.append(axis, axis[[-1, 0]].real + 1j * (axis.imag.min() - canvas.size))
