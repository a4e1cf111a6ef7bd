"""The weight of the members themselves."""

from collections.abc import Iterable
from typing import Annotated, ClassVar

from ...numerics.piecewise import Array
from ..axis import Points
from ..mass import unit_weight_of
from ..reading.values import (
    word,
)
from ..sections.cross_section import Properties
from .base import Site, Slip, SpreadLoad
from .placed import Appearance, MassRule, Parts, Spread, to_local


class SelfWeight(SpreadLoad):
    without_keys: ClassVar[str] = "from the section and the material"

    on: Annotated[str, word("arch", "deck", "all")] = "all"

    @property
    def is_lateral(self) -> bool:
        return False

    @property
    def has_face(self) -> bool:
        return False

    @property
    def tells_faces_apart(self) -> bool:
        return False

    @property
    def mass_rule(self) -> MassRule:
        return MassRule.OWN

    def slips(self, site: Site) -> Iterable[Slip]:
        return ()

    def appearance(self, site: Site) -> Appearance:
        return Appearance(arrows=False, note="self-weight")

    def distribution(self, site: Site) -> Spread:
        unit_weight = unit_weight_of(site.part, site.gravity)

        def parts(t: Array, points: Points, section: Properties) -> Parts:
            return to_local(0, -unit_weight * section.area, points.slope)

        return Spread(site.part.first, site.part.last, thermal=False, parts=parts)
