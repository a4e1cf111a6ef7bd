"""The properties of the members' sections, in the unit of length that the arch's was written in."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...model.parts import Part
from ...model.reading.units import read_unit
from ...model.reading.written import written_values
from ...model.sections.lateral import lateral_section
from ...model.structure import Structure
from ...numerics.piecewise import Array
from ...results.positions import locations
from ..display import NO_UNIT, Display, Shown, with_unit
from ..rounding import engineering
from ..tables.table import TextTable, numbers, words

POWERS = {1: "", 2: "²", 3: "³", 4: "⁴", 6: "⁶"}
# Where a size is given at several positions, each position has a path of this length: ("depth", 1, 0).
POSITION_PATH = 3


class _Property(NamedTuple):
    name: str
    power: int  # of length


def section_table(structure: Structure, display: Display) -> TextTable:
    """Return a row for each section, or several for one that varies. Equal columns share their row."""
    unit = section_unit(structure)
    parts: dict[tuple, Part] = {}
    for part in structure.parts:
        parts.setdefault(part.section_path, part)
    named = [row for part in parts.values() for row in _rows(structure, part, display, unit)]
    properties = list(dict.fromkeys(each for _, cells in named for each in cells))
    heads = [with_unit(name, unit.label and unit.label + POWERS[power]) for name, power in properties]
    rows = [[name, *(cells.get(each, "") for each in properties)] for name, cells in named]
    return TextTable("Section properties", words("") + numbers(*heads), rows)


def section_unit(structure: Structure) -> Shown:
    """Return the unit of length of the first size in the arch's own section table."""
    values = written_values(structure.model.section)
    size = next((value for path, value in values if value.unit and len(path) != POSITION_PATH), None)
    if size is None or not structure.has_units:
        return NO_UNIT
    if size.imperial:
        return Shown("in", read_unit("in").factor)
    label = next((unit for unit in ("mm", "cm") if unit in size.written), "m")
    return Shown(label, read_unit(label).factor)


def _rows(
    structure: Structure, part: Part, display: Display, unit: Shown
) -> Iterator[tuple[str, dict[_Property, str]]]:
    """Yield the name and the cells of each of a member's rows."""
    t = _places(structure, part)
    properties = _properties(structure, part, t)
    for index, location in enumerate(locations(structure, t)):
        name = part.name
        if len(t) > 1:
            name += f" at {display.coordinate(location)}"
        sizes = {each: own[index] / unit.size**each.power for each, own in properties.items()}
        yield name, {each: engineering(size) for each, size in sizes.items()}


def _places(structure: Structure, part: Part) -> Array:
    """A section that varies is shown at the ends, at the crown and at its kinks."""
    if not part.section.varies:
        return np.array([part.first])
    crown = [structure.axis.crown] if part is structure.arch else []
    return np.unique([part.first, *crown, part.last, *part.section.kinks])


def _properties(structure: Structure, part: Part, t: Array) -> dict[_Property, Array]:
    section = part.section.at(t, part.axis.at(t).slope)
    modulus = None if section.depth is None else 2 / (section.per_inertia * section.depth)
    properties = {
        _Property("area", 2): section.area,
        _Property("inertia", 4): 1 / section.per_inertia,
        _Property("modulus", 3): modulus,
        _Property("shear area", 2): section.shear_area,
        _Property("depth", 1): section.depth,
    }
    if structure.bracing and part in structure.bracing.members:
        lateral = lateral_section(part, t)
        properties[_Property("lateral inertia", 4)] = lateral.lateral_inertia
        properties[_Property("torsion constant", 4)] = lateral.torsion_constant
        if lateral.warping_constant.any():
            properties[_Property("warping constant", 6)] = lateral.warping_constant
    return {each: values for each, values in properties.items() if values is not None}
