"""Soil or water on the outer face, up to a level or to a cover over the crown."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Annotated, Self

import numpy as np
from pydantic import model_validator

from ...numerics.piecewise import Array
from ..axis import Points, Side
from ..axis.base import SQUARE
from ..faults import Fault
from ..reading.values import Flag, Length, Place, Size, Stretch, UnitWeight, number, word
from ..schema.lateral import FACES
from ..sections.cross_section import Properties
from ..sections.outer_face import OuterFace
from .base import Concern, Site, Slip, SpreadLoad
from .cover import SoilOnFace
from .placed import Appearance, Ground, LoadCase, MassRule, Parts, Spread, to_local


class Fill(Stretch, SpreadLoad):
    """With a `level`, the pressure is that at the axis, and acts there. With a `cover`, see `SoilOnFace`."""

    on: Annotated[str, word("arch")] = "arch"
    level: Length | None = None
    cover: Length | None = None
    unit_weight: UnitWeight
    lateral: Annotated[float, number("plain number", "zero or positive")] = 0.0
    passive: Annotated[float, number("plain number", "positive")] | None = None
    width: Size | None = None
    follows: Flag | None = None
    uplift: Flag = True

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.passive is not None and self.passive < self.lateral:
            raise Fault(f"{self.passive!r} is less than lateral, {self.lateral!r}.", "passive")
        if self.cover is None:
            self.need("give the height of the surface, or its cover over the crown", "level")
            return self
        self.forbid("give level or cover, but not both", "level")
        if self.follows:
            raise Fault("a fill with a cover keeps its direction. For water, give a level.", "follows")
        if self.uplift and self.given("uplift"):
            raise Fault("a fill with a cover does not lift. For water, give a level.", "uplift")
        if self.given("face") and self.face != "outer":
            raise Fault("a fill with a cover acts on the outer face.", "face")
        return self

    @property
    def is_water(self) -> bool:
        return self.lateral == 1 and self.cover is None

    @property
    def is_pressure(self) -> bool:
        """Tell whether its lateral part follows the axis, as that of water does by default."""
        if self.follows is None:
            return self.is_water
        return self.follows

    @property
    def is_soil_on_the_axis(self) -> bool:
        """Tell whether a `cover` could take the place of its `level`. It neither follows nor lifts then."""
        is_said_to_lift = self.uplift and self.given("uplift")
        return self.cover is None and not (self.is_water or self.follows or is_said_to_lift)

    @property
    def is_lateral(self) -> bool:
        return False

    @property
    def has_face(self) -> bool:
        return self.cover is None

    @property
    def loaded_face(self) -> int:
        return FACES[self.face] if self.cover is None else FACES["outer"]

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
            ground=Ground(self.surface(site), self.is_water),
        )

    def surface(self, site: Site) -> float:
        """Return the height of its surface."""
        if self.cover is None:
            assert self.level is not None
            return self.level
        return _outer_face(site).crown_level + self.cover

    def on_the_outer_face(self, site: Site) -> Self:
        """Return the same fill with the cover that its surface has."""
        cover = self.surface(site) - _outer_face(site).crown_level
        keys = vars(self) | {"cover": cover, "level": None}
        given = self.model_fields_set - {"level", "follows", "uplift", "face"} | {"cover"}
        return self.model_construct(given, **{key: keys[key] for key in given})

    def place(self, site: Site, case: LoadCase) -> None:
        super().place(site, case)
        if self.cover is not None:
            case.points.extend(self._soil(site, 1, self.lateral).on_gaps(*site.extent(self), site.index))

    def unit_push(self, site: Site) -> LoadCase:
        """Return the load of a horizontal pressure that equals its vertical one, without the weight."""
        start, end = site.extent(self)
        if self.cover is None:
            return LoadCase(spreads=[self._on_the_axis(site, 0, 1)])
        soil = self._soil(site, 0, 1)
        spread = replace(soil.spread(start, end), face=self.loaded_face)
        return LoadCase(points=list(soil.on_gaps(start, end, site.index)), spreads=[spread])

    def distribution(self, site: Site) -> Spread:
        if self.width is None and not site.part.section.has_width:
            raise Fault(
                "this is missing: the section has no width for the fill to act on.", *site.path, "width"
            )
        if self.cover is None:
            return self._on_the_axis(site, 1, self.lateral)
        return self._soil(site, 1, self.lateral).spread(*site.extent(self))

    def _weight(self, site: Site, t: Array, side: Side = "right") -> Array:
        """Return the vertical pressure per depth, on the whole width."""
        width = site.part.section.width(t, side) if self.width is None else self.width
        return np.asarray(self.unit_weight * width)

    def _soil(self, site: Site, vertical: float, horizontal: float) -> SoilOnFace:
        return SoilOnFace(site.part, self.surface(site), partial(self._weight, site), vertical, horizontal)

    def _on_the_axis(self, site: Site, vertical: float, horizontal: float) -> Spread:
        """The two coefficients multiply the pressure."""
        start, end = site.extent(self)
        level = self.surface(site)

        def vertical_pressure(t: Array, points: Points) -> Array:
            return self._weight(site, t) * np.maximum(level - points.y, 0)

        def parts(t: Array, points: Points, section: Properties) -> Parts:
            # The outward normal is (−sin, cos).
            size = vertical_pressure(t, points)
            facing_up = np.cos(points.slope)
            if not self.uplift:
                facing_up = np.maximum(facing_up, 0)
            along_x = size * horizontal * np.sin(points.slope)
            return to_local(along_x, -size * vertical * facing_up, points.slope)

        def pressure(t: Array, points: Points, section: Properties) -> Array:
            return -horizontal * vertical_pressure(t, points)

        follows = self.is_pressure and horizontal > 0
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
        changes = list(axis.crossings(self.surface(site)))
        if not self.uplift:
            changes.extend(axis.turning_points(0))
        located = [site.part.locate(Place(arc=t)) for t in changes]
        return tuple(t for t in located if start < t < end)

    def slips(self, site: Site) -> Iterator[Slip]:
        if self.cover is not None:
            yield from self._slips_of_cover(site, self.cover)
            return
        if self._is_below_the_axis(site):
            yield Slip(
                Concern.NO_EFFECT, f"{site.name}.level: the fill has no effect, since it ends below the axis."
            )
        if self._is_in_site_coordinates(site):
            yield Slip(
                Concern.VALUE,
                f"{site.name}.level: {self.level!r} looks like a height among the points, but it counts from "
                "the left end of the axis. Give that height, or a cover.",
            )
        if not self.is_water and not self.given("uplift") and self._can_lift(site):
            yield Slip(
                Concern.LOADED_FACE,
                f"{site.name}: this fill lifts the part of the arch that faces down, as water would. "
                "For soil, set uplift = false. To keep the lift, set uplift = true.",
            )

    def _slips_of_cover(self, site: Site, cover: float) -> Iterator[Slip]:
        if cover < 0:
            yield Slip(
                Concern.VALUE,
                f"{site.name}.cover: it is negative, so the fill ends below the crown.",
            )

    def _is_in_site_coordinates(self, site: Site) -> bool:
        """Tell whether the level lies far from the crown, but near it in the coordinates of the points."""
        axis = site.part.axis
        if axis.surveyed is None:
            return False
        above_crown = self.surface(site) - float(axis.at(np.array(axis.crown)).y)
        return abs(above_crown - axis.surveyed.origin.imag) < min(abs(above_crown) / 4, axis.length)

    def _is_below_the_axis(self, site: Site) -> bool:
        axis = site.part.axis
        start, end = site.extent(self)
        t = np.clip([start, end, *axis.turning_points(1)], start, end)
        return bool(self.surface(site) <= axis.at(t).y.min())

    def _can_lift(self, site: Site) -> bool:
        """Tell whether any of the outer face looks down into the fill."""
        axis = site.part.axis
        if not (axis.overhangs and self.unit_weight):
            return False
        start, end = site.extent(self)
        changes = [start, end, *axis.turning_points(0), *axis.crossings(self.surface(site))]
        stops = np.unique(np.clip(changes, start, end))
        middles = axis.at((stops[1:] + stops[:-1]) / 2)
        is_buried = middles.y < self.surface(site)
        faces_down = np.cos(middles.slope) < -SQUARE
        return bool((is_buried & faces_down).any())


def _outer_face(site: Site) -> OuterFace:
    if not site.part.section.has_depth:
        raise Fault(
            f"this is missing: {site.name}.cover needs to know where the outer face is.", "section", "depth"
        )
    return OuterFace(site.part)
