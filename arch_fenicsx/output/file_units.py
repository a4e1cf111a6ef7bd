"""The units of the CSV and JSON files, whose headers do not name them."""

from ..model.structure import Structure
from .display import KINDS

# By kind: in SI, and in the terms of a file without units
UNITS = {
    "force": ("N", "force"),
    "moment": ("N m", "force x length"),
    "length": ("m", "length"),
    "displacement": ("m", "length"),
    "stress": ("Pa", "force / length^2"),
    "force per length": ("N/m", "force / length"),
    "rotation": ("rad", "rad"),
    "utilisation": ("1", "1"),
    "frequency": ("Hz", "1 / time"),
}
COLUMNS = {name: kind for name, kind in KINDS.items() if name != "load"} | {
    "frequency": "frequency",
    "factor": "utilisation",
}


def unit_rows(structure: Structure) -> list[dict[str, str]]:
    """A column such as M.max.with.N has the unit of the last of these names in it."""
    return [{"column": name, "unit": UNITS[kind][not structure.has_units]} for name, kind in COLUMNS.items()]


def file_units_in_words(structure: Structure) -> str:
    units = "N, m, Pa, Hz and radians" if structure.has_units else "the model file's own units, and radians"
    return (
        f"The CSV, JSON and VTU files beside this report are in {units}, whatever units it shows. "
        "units.csv lists them by column."
    )
