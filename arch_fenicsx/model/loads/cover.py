"""Soil that presses on the outer face itself: on its length and its slope, and with its lever arm."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ...numerics.piecewise import Array, gauss
from ..axis import Points, Side
from ..parts import Part
from ..schema.lateral import FACES
from ..sections.cross_section import Properties
from ..sections.outer_face import Gap, OuterFace
from .placed import Parts, PointForce, Spread, to_local

# What lies on either side of a hinge acts this far from it, as a share of the arc, since it has a moment.
BESIDE_A_HINGE = 1e-8


@dataclass(frozen=True)
class SoilOnFace:
    """Soil lies up to `level`. The coefficients multiply its pressure, downward and horizontally."""

    part: Part
    level: float
    weight: Callable[[Array, Side], Array]  # the unit weight times the width, at t
    vertical: float
    horizontal: float

    def spread(self, start: float, end: float) -> Spread:
        face = OuterFace(self.part)

        def parts(t: Array, points: Points, section: Properties) -> Parts:
            assert section.depth is not None
            height = face.above(points, section.depth).imag
            force = self._force(self.weight(t, "right"), height, face.rate(t, points))
            return to_local(force.real, force.imag, points.slope)

        changes = np.union1d(face.crossings(self.level), face.turning_points()).tolist()
        kinks = tuple(self.part.snapped(t) for t in changes if start < t < end)
        return Spread(start, end, thermal=False, parts=parts, kinks=kinks, has_lever_arm=True)

    def on_gaps(self, start: float, end: float, index: int) -> Iterator[PointForce]:
        """Yield the forces on the face's corners and steps. `index` is that of the load."""
        for gap in OuterFace(self.part).gaps:
            is_covered = start < gap.t <= end if gap.side == "left" else start <= gap.t < end
            if not is_covered or min(gap.start.imag, gap.end.imag) >= self.level:
                continue
            t = gap.t
            if t in self.part.hinges:
                t += BESIDE_A_HINGE if gap.side == "right" else -BESIDE_A_HINGE
            places, forces = self._along(gap)
            origin = self.part.axis.at(np.array(t))
            moment = ((places - complex(origin.x, origin.y)).conj() * forces).imag.sum()
            force = complex(forces.sum())
            yield PointForce(t, force.real, force.imag, float(moment), index, FACES["outer"], is_drawn=False)

    def _along(self, gap: Gap) -> tuple[Array, Array]:
        """Return two places on a gap, and forces there that are equivalent to its linear pressure."""
        start, end = (self._buried(*ends) for ends in ((gap.start, gap.end), (gap.end, gap.start)))
        points, to_series = gauss(2)
        places = start + (end - start) * points
        sign = -1 if gap.overlaps else 1
        steps = sign * (end - start) * to_series[:, 0]
        return places, sign * self._force(self.weight(np.array(gap.t), gap.side), places.imag, steps)

    def _buried(self, end: complex, other_end: complex) -> complex:
        """Return the end of a line, or where the line leaves the soil on its way there."""
        if end.imag <= self.level:
            return end
        return end + (other_end - end) * (end.imag - self.level) / (end.imag - other_end.imag)

    def _force(self, weight: Array, height: Array, step: Array) -> Array:
        """Return fx + i·fy on a step along the face. A face that looks down is not lifted."""
        pressure = weight * np.maximum(self.level - height, 0)
        return pressure * (self.horizontal * step.imag - 1j * self.vertical * np.maximum(step.real, 0))
