"""Forces and constants with their units, as a checker would take them from a catalogue."""

from ...model.strength.working import ConstantKind
from ...model.structure import Structure
from ..description.sections import POWERS, section_unit
from ..display import NO_UNIT, Display, Shown
from ..rounding import engineering

POWERS_OF_LENGTH = {ConstantKind.AREA: 2, ConstantKind.MODULUS: 3, ConstantKind.WARPING_MODULUS: 4}


class Amounts:
    """A section's constants are in the unit in which the arch's was written. All else is as displayed."""

    def __init__(self, structure: Structure, display: Display) -> None:
        length = display.unit("s")
        moment = display.unit("M")
        self._section = section_unit(structure)
        self._units = {
            ConstantKind.NUMBER: NO_UNIT,
            ConstantKind.STRENGTH_FACTOR: NO_UNIT,
            ConstantKind.LENGTH: length,
            ConstantKind.STRESS: display.unit("stress"),
            ConstantKind.FORCE: display.unit("N"),
            ConstantKind.MOMENT: moment,
            ConstantKind.BIMOMENT: Shown(moment.label and f"{moment.label}²", moment.size * length.size),
        }

    def __call__(self, value: float, kind: ConstantKind) -> str:
        if kind in POWERS_OF_LENGTH:
            return self.of_a_section(value, POWERS_OF_LENGTH[kind])
        unit = self._units[kind]
        return _joined(engineering(value / unit.size), unit.label)

    def of_a_section(self, value: float, power: int) -> str:
        """Write a constant that is a length to this power."""
        label, size = self._section
        return _joined(engineering(value / size**power), label and label + POWERS[power])


def _joined(number: str, unit: str) -> str:
    """No line breaks between a number and its unit."""
    return f"{number}\u00a0{unit}" if unit else number
