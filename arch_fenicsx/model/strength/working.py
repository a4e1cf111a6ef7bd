"""A utilisation as a sum that can be followed by hand. Each term is a force over some constants."""

import math
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from ...numerics.piecewise import Array


class ConstantKind(Enum):
    """What a force or a constant measures, which decides its unit."""

    NUMBER = auto()
    STRENGTH_FACTOR = auto()
    LENGTH = auto()
    AREA = auto()
    MODULUS = auto()  # of a section, which is a length cubed
    WARPING_MODULUS = auto()  # a length to the fourth power
    STRESS = auto()
    FORCE = auto()
    MOMENT = auto()
    BIMOMENT = auto()


class SectionForce(NamedTuple):
    meaning: str
    kind: ConstantKind


# The forces that a check may weigh, by their names
SECTION_FORCES = {
    "N": SectionForce("axial force", ConstantKind.FORCE),
    "V": SectionForce("shear force", ConstantKind.FORCE),
    "M": SectionForce("bending moment", ConstantKind.MOMENT),
    "Mn": SectionForce("lateral moment", ConstantKind.MOMENT),
    "B": SectionForce("bimoment", ConstantKind.BIMOMENT),
    "Vz": SectionForce("lateral shear", ConstantKind.FORCE),
    "Tsv": SectionForce("Saint-Venant's torque", ConstantKind.MOMENT),
    "Tw": SectionForce("warping torque", ConstantKind.MOMENT),
}


class Constant(NamedTuple):
    """A property of the section, or a strength."""

    symbol: str
    meaning: str
    size: Array | float
    kind: ConstantKind

    @property
    def value(self) -> float:
        return float(self.size)

    @property
    def is_of_the_material(self) -> bool:
        return self.kind in (ConstantKind.STRESS, ConstantKind.STRENGTH_FACTOR)


class Addend(NamedTuple):
    """One force's part of a utilisation. The `share` is its size over the divisors' product, with a sign."""

    name: str
    force: float
    divisors: Sequence[Constant]
    share: float

    @property
    def is_as_stated(self) -> bool:
        resistance = math.prod(divisor.value for divisor in self.divisors)
        return math.isclose(abs(self.share) * resistance, abs(self.force), rel_tol=1e-9)


class Working(NamedTuple):
    """One check of one section or bar, under some forces."""

    check: str
    addends: Sequence[Addend]

    @property
    def utilisation(self) -> float:
        return sum(addend.share for addend in self.addends)

    def with_strengths_times(self, factor: Constant) -> "Working":
        """Return the same check with a factor on all its strengths."""
        addends = [
            addend._replace(divisors=[*addend.divisors, factor], share=addend.share / factor.value)
            for addend in self.addends
        ]
        return self._replace(addends=addends)
