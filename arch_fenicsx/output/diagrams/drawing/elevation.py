"""The geometry of a structure as it is drawn. Points are complex, in the displayed unit of length."""

from typing import NamedTuple

import numpy as np

from ....model.axis import Side
from ....model.elements import ElementId
from ....model.parts import Part
from ....model.structure import SIDES, Structure
from ....model.supports import PlacedSupport
from ....numerics.piecewise import Array
from ....results.curves import Curves
from ....results.positions import points_on

# The step in t that tells the two sides of a point apart
HAIR = 1e-10
# So many even points are drawn of each member's axis.
AXIS_POINTS = 241


class _Corners(NamedTuple):
    least_turn: float = 0.15  # in radians; lesser corners are the facets of a curve
    longest_mitre: float = 3  # in half depths


class _Hanging(NamedTuple):
    """The sine of the slope at which an axis leaves a support downward, past which the symbol goes above."""

    hanging_arch_or_ring: float = 0.15
    any_axis: float = 0.9  # it would run through the symbol


CORNERS = _Corners()
HANGING = _Hanging()


class Elevation:
    """The points of the members. With `moved`, they lie where those displacements and rotations take them.

    Attributes:
        unit: The displayed unit of length, in the model's units.
        length: The arch's arc length.
        size: The structure's width or its height, whichever is more.
        t: The places at which the arch is drawn. `outline` holds its points there.
        corners: The t of the arch's sharp corners.
        t_on_others: The places at which the deck and each column are drawn.
        all_points: The points of all members.
    """

    def __init__(self, structure: Structure, unit: float, moved: Curves | None = None) -> None:
        self.structure = structure
        self.unit = unit
        self._moved = moved
        axis = structure.axis
        self.length = axis.length / unit
        self.t = np.unique(
            np.concatenate([np.linspace(0, 1, AXIS_POINTS), structure.section.kinks, axis.kinks])
        )
        turns = axis.at(axis.corners).slope - axis.at(axis.corners, "left").slope
        self.corners = axis.corners[np.abs(turns) > CORNERS.least_turn]
        self.outline = self.points(self.t)
        self.t_on_others = [self._t_along(part) for part in structure.parts if part is not structure.arch]
        self.other_outlines = [self.points(t) for t in self.t_on_others]
        self.all_points = np.concatenate([self.outline, *self.other_outlines])
        self.size = float(max(np.ptp(self.all_points.real), np.ptp(self.all_points.imag)))

    def _t_along(self, part: Part) -> Array:
        even = np.linspace(part.first, part.last, points_on(self.structure, part, AXIS_POINTS))
        return np.union1d(even, part.section.kinks)

    def t_at(self, s: Array, part: Part) -> Array:
        """Return the t of arc lengths on a member. One that stands twice is moved a hair to each side."""
        is_repeated = np.diff(s) == 0
        side = np.append(0, is_repeated) - np.append(is_repeated, 0)
        return np.clip(part.first + s / self.structure.axis.length + HAIR * side, part.first, part.last)

    def points(self, t: Array | float) -> Array:
        axis = self.structure.at(np.asarray(t, float))
        x = axis.x + self._movement("ux", t)
        y = axis.y + self._movement("uy", t)
        return (x + 1j * y) / self.unit

    def normals(self, t: Array | float) -> Array:
        """Return the unit vectors that point out of the outer face."""
        slope = self.structure.at(np.asarray(t, float)).slope
        return 1j * np.exp(1j * (slope + self._movement("rotation", t)))

    def _movement(self, name: str, t: Array | float) -> Array | float:
        if self._moved is None:
            return 0.0
        curve = self._moved.series[self._moved.names.index(name)]
        return curve(np.asarray(t, float))

    def mitres(self, t: Array) -> Array:
        """Return the arch's normals, but at a corner the way to where parallels to its two sides meet."""
        sides = np.array([t - HAIR, t + HAIR])
        before, after = sides % 1 if self.structure.axis.closed else sides.clip(0, 1)
        halfway = (self.normals(before) + self.normals(after)) / 2
        return halfway / np.maximum(np.abs(halfway) ** 2, np.abs(halfway) / CORNERS.longest_mitre + HAIR)

    def clear_of_mitres(self, t: Array) -> Array:
        """Tell which t to draw a face at. Near a corner the inner one would run past the mitre, and back."""
        is_clear = np.ones(len(t), bool)
        seam = [0, 1] if self.structure.axis.seam else []
        for corner in np.append(self.corners, seam)[:, None]:
            overrun = np.sqrt(np.abs(np.abs(self.mitres(corner)) ** 2 - 1)) * self.depths(corner).max() / 2
            is_clear &= np.abs(t - corner) * self.length > overrun
        return is_clear | np.isin(t, [0, *self.corners, 1])

    def depths(self, t: Array) -> Array:
        """Return the depths (points, 2) on both sides of each t, so that a step is drawn upright."""
        depths = np.zeros((len(t), 2))
        sides: tuple[Side, Side] = ("left", "right")
        for column, side in enumerate(sides):
            _, section = self.structure.sample(t, side)
            if section.depth is not None:
                depths[:, column] = section.depth
        return depths / self.unit

    def points_on_face(self, t: Array, face: int) -> Array:
        """Return the points on the outer face (1), the axis (0) or the inner face (−1)."""
        return self.points(t) + face * self.normals(t) * self.depths(t).max(axis=1) / 2

    def t_of_hinges(self) -> Array:
        """Return the t of the hinges, and of the pins between two members."""
        hinges = [t for part in self.structure.parts for t in part.hinges]
        pins = [link.second for link in self.structure.links if not link.rigid]
        return np.array(hinges + pins)

    def t_of_bars(self) -> Array:
        """Return the t (bars, 2) of the ends of the ties and the hangers."""
        return np.array([[bar.start, bar.end] for bar in self.structure.bars]).reshape(-1, 2)

    def ends_of_bars(self) -> dict[ElementId, Array]:
        ends = self.points(self.t_of_bars())
        return {bar.id: own for bar, own in zip(self.structure.bars, ends, strict=True)}

    def past_the_end(self, support: PlacedSupport) -> complex:
        """Return the direction in which the axis would go on past a support.

        For a ring it leads away from the middle, and for an inner support down.
        """
        if support.id.kind not in SIDES:
            return -1j
        if self.structure.axis.closed:
            mitre = self.mitres(np.zeros(1)).item()
            return mitre / abs(mitre) * (1 if turns_clockwise(self.structure) else -1)
        normal = complex(self.normals(support.t))
        if support.id.kind == "left":
            return normal * 1j
        return normal * -1j

    def hangs_from(self, support: PlacedSupport, angle: float = 0) -> bool:
        """Return whether the arch leaves an end's support downward, in axes at this angle."""
        if support.id.kind not in SIDES:
            return False
        axis = self.structure.axis
        downward = (self.past_the_end(support) / np.exp(1j * angle)).imag
        if axis.hangs or axis.closed:
            return bool(downward > HANGING.hanging_arch_or_ring)
        return bool(downward > HANGING.any_axis)


def turns_clockwise(structure: Structure) -> bool:
    at_start, at_end = structure.axis.slopes
    return at_start > at_end
