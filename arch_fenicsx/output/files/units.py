"""The units of the CSV and JSON files, whose headers do not name them."""

from typing import NamedTuple

from ...model.structure import Structure
from ...results.quantities import KINDS, Kind


class FileUnit(NamedTuple):
    si: str
    consistent: str  # for a model without units


UNITS = {
    Kind.FORCE: FileUnit("N", "force"),
    Kind.MOMENT: FileUnit("N m", "force x length"),
    Kind.LENGTH: FileUnit("m", "length"),
    Kind.DISPLACEMENT: FileUnit("m", "length"),
    Kind.STRESS: FileUnit("Pa", "force / length^2"),
    Kind.FORCE_PER_LENGTH: FileUnit("N/m", "force / length"),
    Kind.ROTATION: FileUnit("rad", "rad"),
    Kind.UTILISATION: FileUnit("1", "1"),
}
# The columns of the files of modes and of paths
OTHER_UNITS = {"frequency": FileUnit("Hz", "1 / time"), "factor": FileUnit("1", "1")}

# These rows of units.csv come first, in this order. Any other quantity follows them by itself.
FIRST_ROWS = (
    *("N", "V", "Vz", "fx", "fy", "force"),
    *("M", "moment", "T", "Mn", "torque"),
    *("x", "y", "s", "ux", "uy", "uz"),
    "stress",
    *("stress_outer", "stress_inner", "stress_radial"),
    *("rotation", "twist", "utilisation"),
)
# No file has the size of a load.
ONLY_DRAWN = "load"


def unit_rows(structure: Structure) -> list[dict[str, str]]:
    """Return the rows of units.csv. A column such as M.max.with.N has the unit of the last name in it."""
    units = {name: UNITS[KINDS[name]] for name in (*FIRST_ROWS, *KINDS) if name != ONLY_DRAWN}
    return [
        {"column": name, "unit": unit.si if structure.has_units else unit.consistent}
        for name, unit in (units | OTHER_UNITS).items()
    ]


def file_units_in_words(structure: Structure) -> str:
    units = "N, m, Pa, Hz and radians" if structure.has_units else "the model file's own units, and radians"
    return (
        f"The CSV, JSON and VTU files beside this report are in {units}, whatever units it shows. "
        "units.csv lists them by column."
    )
