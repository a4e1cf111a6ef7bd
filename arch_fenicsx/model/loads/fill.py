"""Soil or water on the outer face, up to a level."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from ...numerics.piecewise import Array
from ..axis import Points
from ..axis.base import SQUARE
from ..faults import Fault
from ..reading.values import Flag, Length, Place, Size, Stretch, UnitWeight, number, word
from ..sections.cross_section import Properties
from .base import Concern, Site, Slip, SpreadLoad
from .placed import Appearance, Ground, MassRule, Parts, Spread, to_local


class Fill(Stretch, SpreadLoad):
    on: Annotated[str, word("arch")] = "arch"
    level: Length
    unit_weight: UnitWeight
    lateral: Annotated[float, number("plain number", "zero or positive")] = 0.0
    width: Size | None = None
    follows: Flag | None = None
    uplift: Flag = True

    @property
    def is_water(self) -> bool:
        return self.lateral == 1

    @property
    def is_pressure(self) -> bool:
        """Tell whether its lateral part follows the axis, as that of water does by default."""
        if self.follows is None:
            return self.is_water
        return self.follows

    @property
    def is_lateral(self) -> bool:
        return False

    @property
    def has_face(self) -> bool:
        return True

    @property
    def tells_faces_apart(self) -> bool:
        return True

    @property
    def mass_rule(self) -> MassRule:
        return MassRule.CARRIED

    def appearance(self, site: Site) -> Appearance:
        substance = "water" if self.is_water else "fill"
        return Appearance(
            note=f"{substance} of {self.unit_weight!r}",
            follows_kinks=True,
            labelled_by_peak=True,
            ground=Ground(self.level, self.is_water),
        )

    def distribution(self, site: Site) -> Spread:
        cross_section = site.part.section
        if self.width is None and not cross_section.has_width:
            raise Fault(
                "this is missing: the section has no width for the fill to act on.", *site.path, "width"
            )
        start, end = site.extent(self)

        def vertical_pressure(t: Array, points: Points) -> Array:
            width = cross_section.width(t) if self.width is None else self.width
            return self.unit_weight * width * np.maximum(self.level - points.y, 0)

        def parts(t: Array, points: Points, section: Properties) -> Parts:
            # The outward normal is (−sin, cos).
            vertical = vertical_pressure(t, points)
            facing_up = np.cos(points.slope)
            if not self.uplift:
                facing_up = np.maximum(facing_up, 0)
            along_x = vertical * self.lateral * np.sin(points.slope)
            return to_local(along_x, -vertical * facing_up, points.slope)

        def pressure(t: Array, points: Points, section: Properties) -> Array:
            return -self.lateral * vertical_pressure(t, points)

        follows = self.is_pressure and self.lateral > 0
        return Spread(
            start,
            end,
            thermal=False,
            parts=parts,
            kinks=self._kinks(site, start, end),
            pressure=pressure if follows else None,
        )

    def _kinks(self, site: Site, start: float, end: float) -> tuple[float, ...]:
        """Return where the axis meets the surface, and where a fill that cannot lift stops weighing."""
        axis = site.part.axis
        changes = list(axis.crossings(self.level))
        if not self.uplift:
            changes.extend(axis.turning_points(0))
        located = [site.part.locate(Place(arc=t)) for t in changes]
        return tuple(t for t in located if start < t < end)

    def slips(self, site: Site) -> Iterator[Slip]:
        if self._is_below_the_axis(site):
            yield Slip(
                Concern.NO_EFFECT, f"{site.name}.level: the fill has no effect, since it ends below the axis."
            )
        if not self.is_water and not self.given("uplift") and self._can_lift(site):
            yield Slip(
                Concern.LOADED_FACE,
                f"{site.name}: this fill lifts the part of the arch that faces down, as water would. "
                "For soil, set uplift = false. To keep the lift, set uplift = true.",
            )

    def _is_below_the_axis(self, site: Site) -> bool:
        axis = site.part.axis
        start, end = site.extent(self)
        t = np.clip([start, end, *axis.turning_points(1)], start, end)
        return bool(self.level <= axis.at(t).y.min())

    def _can_lift(self, site: Site) -> bool:
        """Tell whether any of the outer face looks down into the fill."""
        axis = site.part.axis
        if not (axis.overhangs and self.unit_weight):
            return False
        start, end = site.extent(self)
        changes = [start, end, *axis.turning_points(0), *axis.crossings(self.level)]
        stops = np.unique(np.clip(changes, start, end))
        middles = axis.at((stops[1:] + stops[:-1]) / 2)
        is_buried = middles.y < self.level
        faces_down = np.cos(middles.slope) < -SQUARE
        return bool((is_buried & faces_down).any())
