"""Distributed loads as rows of arrows outside the arch."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ....model.loads import Spread
from ....model.structure import Structure
from ....numerics.piecewise import Array
from ...display import Display
from ...rounding import Rounding
from ..drawing.canvas import Canvas
from ..drawing.elevation import HAIR
from .ground import room_for_bedding


class _Rows(NamedTuple):
    """How the rows of arrows are laid out."""

    arrows_on_the_axis: int = 24  # at least so many would stand on the whole axis,
    arrows_across: int = 12  # and so many on a length of the structure's size
    longest: float = 0.055  # an arrow's length, as a fraction of the structure's size
    on_a_bridge: float = 0.6  # a factor on that
    layers: int = 5  # loads that overlap are stacked, up to this many
    # The rest are multiples of the longest arrow.
    gap: float = 0.15  # between the face and the first layer
    layers_apart: float = 1.6
    lift_along_the_axis: float = 0.3  # a further gap for arrows that lie along the axis
    shortest: float = 0.1  # shorter arrows are left out, and only the line along their ends is drawn
    same_place: float = 0.3  # of two arrows so near at a corner, one is drawn


ROWS = _Rows()
# A part of a vector that is this much smaller than the whole is round-off.
NEGLIGIBLE = 1e-6
# A load reverses if its direction turns by more degrees than this from one arrow to the next.
REVERSAL = 150


@dataclass(eq=False)
class LoadRow:
    """One distributed load of a case: the t of its arrows on each stretch, and its factored force there."""

    case: str
    spread: Spread
    stretches: list[Array]
    force: Array
    layer: int = 0
    is_covered: bool = False  # whether another case lies on it, so that a label would seem to be that one's

    @property
    def largest(self) -> float:
        return float(np.abs(self.force).max(initial=0))

    def overlaps(self, other: "LoadRow") -> bool:
        return other.spread.start < self.spread.end and self.spread.start < other.spread.end


class RowDrawing(NamedTuple):
    shafts: list[Array]
    outlines: list[Array]  # the lines that join the arrows' far ends
    # The load's size in words, and where they belong
    text: str
    anchor: complex
    away: complex


def load_rows(canvas: Canvas, factors: Mapping[str, float]) -> list[LoadRow]:
    """Return a row for each distributed load of these cases that arrows can show, in layers."""
    structure = canvas.structure
    rows = []
    for case, factor in factors.items():
        for spread in structure.cases[case].spreads:
            appearance = spread.appearance
            if appearance.arrows:
                stretches = _arrow_places(canvas, spread)
                is_projected = appearance.projected_on is not None
                forces = [_intensity(structure, spread, t, is_projected) for t in stretches]
                rows.append(LoadRow(case, spread, stretches, factor * np.concatenate([[], *forces])))
    _stack(rows)
    return rows


def _stack(rows: list[LoadRow]) -> None:
    """Put each row into the lowest layer that has room, or else onto the top one."""
    layers: list[list[LoadRow]] = [[] for _ in range(ROWS.layers)]
    for row in rows:
        free = (number for number, layer in enumerate(layers) if not any(map(row.overlaps, layer)))
        row.layer = next(free, ROWS.layers - 1)
        layers[row.layer].append(row)
    for row in rows:
        above = (other for layer in layers[row.layer + 1 :] for other in layer)
        row.is_covered = any(other.case != row.case and row.overlaps(other) for other in above)


def _arrow_places(canvas: Canvas, spread: Spread) -> list[Array]:
    """Return the t of the arrows on each smooth stretch that carries the load."""
    axis = canvas.structure.axis
    appearance = spread.appearance
    stops = [spread.start, *canvas.corners, spread.end]
    if appearance.follows_kinks:
        stops += spread.kinks
    if appearance.projected_on is not None and len(axis.kinks) <= ROWS.arrows_on_the_axis:
        stops += axis.turning_points(appearance.projected_on)

    density = max(ROWS.arrows_on_the_axis, ROWS.arrows_across * canvas.length / canvas.size)
    stretches = []
    for start, end in pairwise(np.unique(np.clip(stops, spread.start, spread.end))):
        count = max(3, round(density * (end - start)) + 1)
        stretches.append(np.linspace(start + HAIR, end - HAIR, count))
    # A leg that lies along a projected load carries none of it, and neither does what is above a fill.
    sizes = [np.abs(_intensity(canvas.structure, spread, t, is_projected=False)).max() for t in stretches]
    return [t for t, size in zip(stretches, sizes, strict=True) if size > NEGLIGIBLE * max(sizes)]


def _intensity(structure: Structure, spread: Spread, t: Array, is_projected: bool) -> Array:
    """Return the force fx + i·fy on a unit length of the axis, or of its projection across the force."""
    # Where the axis lies along the force, the projection is 0 / 0, so look a hair to the side.
    t = t + 1e-9 * (spread.end - spread.start) * np.where(t < t[-1], 1, -1)
    points, section = structure.sample(t)
    tangent, normal = spread.parts(t, points, section)
    force = (tangent + 1j * normal) * np.exp(1j * points.slope)
    if is_projected:
        force *= np.divide(np.abs(force), np.abs(normal), out=np.zeros(len(t)), where=np.asarray(normal) != 0)
    return force


def longest_arrow(canvas: Canvas) -> float:
    """Return the length at which a picture's largest distributed load is drawn."""
    longest = ROWS.longest * canvas.size
    if canvas.structure.deck:
        longest *= ROWS.on_a_bridge
    return longest


def drawing_of(canvas: Canvas, row: LoadRow, largest: float) -> RowDrawing:
    """Return the arrows of a load, to the scale of the largest distributed load in the picture."""
    t = np.concatenate(row.stretches)
    normals = canvas.normals(t)
    longest = longest_arrow(canvas)
    arrows = longest * row.force / largest
    is_along_the_axis = np.allclose((row.force / normals).real, 0, atol=NEGLIGIBLE * row.largest)
    is_vertical = np.allclose(row.force.real, 0, atol=NEGLIGIBLE * row.largest)

    outward = normals
    if is_vertical and not is_along_the_axis:
        outward = np.where(normals.imag > -NEGLIGIBLE, 1j, -1j)
    face = canvas.points_on_face(t, 1) + normals * room_for_bedding(canvas)
    near_ends = face + outward * longest * (ROWS.gap + ROWS.layers_apart * row.layer)
    if is_along_the_axis:
        near_ends = near_ends + ROWS.lift_along_the_axis * longest * normals
    pushes = (arrows / outward).real < NEGLIGIBLE * longest
    tails = np.where(pushes, near_ends - arrows, near_ends)
    heads = tails + arrows

    shafts = _distinct(np.column_stack([tails, heads]), t, longest)
    far_ends = np.where(pushes, tails, heads)
    if is_along_the_axis:
        # Neighbours would run into each other.
        shafts = shafts[::2]
        far_ends = near_ends
    outlines = []
    if not (is_along_the_axis and shafts):
        outlines = np.split(far_ends, np.cumsum([len(each) for each in row.stretches])[:-1])
    index, text = _size_in_words(canvas, row)
    return RowDrawing(shafts, outlines, text, far_ends[index], normals[index])


def _distinct(shafts: Array, t: Array, longest: float) -> list[Array]:
    """Return the shafts (arrows, 2) without those too short to see, or that stand twice at a corner."""
    is_near_the_last = np.abs(np.diff(shafts, axis=0)).max(axis=1) < ROWS.same_place * longest
    is_repeated = np.append(False, is_near_the_last & (np.diff(t) < 3 * HAIR))
    tails, heads = shafts.T
    return list(shafts[(np.abs(heads - tails) > ROWS.shortest * longest) & ~is_repeated])


def _size_in_words(canvas: Canvas, row: LoadRow) -> tuple[int, str]:
    """Return the index of the arrow that gets the label, and the label."""
    appearance = row.spread.appearance
    if appearance.labelled_by_peak:
        return int(np.abs(row.force).argmax()), f"up to ≈ {canvas.display.amount('load', row.largest, 3)}"
    text = _sizes_at_the_ends(canvas.display, row)
    if appearance.projected_on is not None:
        text += " projected"
    return len(row.force) // 2, text


def _sizes_at_the_ends(display: Display, row: LoadRow) -> str:
    unit = display.unit("load")
    rounded = Rounding(row.largest / unit.size)
    first = rounded(abs(row.force[0]) / unit.size)
    last = rounded(abs(row.force[-1]) / unit.size)
    acting = row.force[np.abs(row.force) > NEGLIGIBLE * row.largest]
    turns = np.abs(np.angle(acting[1:] / acting[:-1], deg=True))
    if (turns > REVERSAL).any():
        return f"{first} through 0 to {last} {unit.label}".strip()
    return f"{from_to(first, last)} {unit.label}".strip()


def from_to(first: str, last: str) -> str:
    if first == last:
        return first
    return f"{first} to {last}"
