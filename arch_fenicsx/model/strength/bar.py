"""The checks of a tie or a hanger, as limits on its force."""

import math
from typing import NamedTuple

from ..faults import dotted
from ..supports import Tie
from .checks import BAR_BUCKLING, BAR_TENSION
from .working import Addend, Constant, ConstantKind, Working


class BarFace(NamedTuple):
    """The utilisation is sign × force / capacity. Without a limit, the capacity is infinite."""

    sign: float
    capacity: float
    check: str


class BarChecks(NamedTuple):
    """A bar has a face for each sign of its force, in the order of a range's ends."""

    compression: BarFace
    tension: BarFace

    @classmethod
    def of(cls, bar: Tie) -> "BarChecks":
        """Its `strength` limits the stress of either sign, unless it buckles sooner."""
        yields = bar.area * (bar.table.strength or math.inf)
        buckles = float(bar.table.buckling_resistance or math.inf)
        compression = BarFace(-1.0, yields, BAR_TENSION.name)
        if buckles < yields:
            compression = BarFace(-1.0, buckles, BAR_BUCKLING.name)
        return cls(compression, BarFace(1.0, yields, BAR_TENSION.name))

    @property
    def is_checked(self) -> bool:
        return any(face.capacity < math.inf for face in self)

    def face_under(self, force: float) -> BarFace:
        """Return the face that limits a force of this sign, or else the one face that has a limit."""
        if force < 0 or self.tension.capacity == math.inf:
            return self.compression
        return self.tension

    def utilisation(self, force: float) -> float:
        return max(0.0, *(face.sign * force / face.capacity for face in self))


def worked_bar(bar: Tie, force: float) -> Working:
    """Return the check that limits a force of this sign in a bar."""
    checks = BarChecks.of(bar)
    face = checks.face_under(force)
    if face.check == BAR_BUCKLING.name:
        key = dotted((*bar.table_path, "buckling_resistance"))
        divisors = [Constant("Nb", key, face.capacity, ConstantKind.FORCE)]
        force = min(force, 0.0)
    else:
        key = dotted((*bar.table_path, "strength"))
        area = Constant("A", "area", bar.area, ConstantKind.AREA)
        divisors = [area, Constant("f", key, face.capacity / bar.area, ConstantKind.STRESS)]
    return Working(face.check, [Addend("N", force, divisors, checks.utilisation(force))])
