"""The properties of the members' sections, in the unit of length that the arch's was written in."""

import numpy as np

from ..model.reading.units import read_unit
from ..model.reading.written import written_values
from ..model.sections.lateral import lateral_section
from ..model.structure import Structure
from ..results.positions import coordinates
from .display import Display, Shown, digits, with_unit
from .tables import TextTable

POWERS = {1: "", 2: "²", 3: "³", 4: "⁴", 6: "⁶"}


def section_unit(structure: Structure) -> Shown:
    sizes = [
        value for path, value in written_values(structure.model.section) if value.unit and len(path) != 3
    ]
    if not structure.has_units or not sizes:
        return Shown("", 1.0)
    written = sizes[0].written
    label = "in" if sizes[0].imperial else next((unit for unit in ("mm", "cm") if unit in written), "m")
    return Shown(label, read_unit(label).factor)


def section_table(structure: Structure, display: Display) -> TextTable:
    """At the ends, the crown and the kinks of a section that varies. Equal columns stand once."""
    unit, rows = section_unit(structure), list[dict[tuple[str, int], str]]()
    for part in {part.section_path: part for part in reversed(structure.parts)}.values():
        crown = [structure.axis.crown] if part is structure.arch else []
        t = np.unique([part.first, *crown, part.last, *part.section.kinks])[
            : None if part.section.varies else 1
        ]
        section, position = part.section.at(t, part.axis.at(t).slope), display.position_on(part.name)
        properties = {
            ("area", 2): section.area,
            ("inertia", 4): 1 / section.per_inertia,
            ("modulus", 3): None if section.depth is None else 2 / (section.per_inertia * section.depth),
            ("shear area", 2): section.shear_area,
            ("depth", 1): section.depth,
        }
        if structure.bracing and part in structure.bracing.members:
            lateral = lateral_section(part, t)
            properties |= {
                ("lateral inertia", 4): lateral.lateral_inertia,
                ("torsion constant", 4): lateral.torsion_constant,
            }
            properties |= (
                {("warping constant", 6): lateral.warping_constant} if lateral.warping_constant.any() else {}
            )
        rows[:0] = [
            {
                ("", 0): f"{part.name} at {position} = {display.amount(position, place)}"
                if len(t) > 1
                else part.name
            }
            | {
                key: digits(values[i] / unit.size ** key[1])
                for key, values in properties.items()
                if values is not None
            }
            for i, place in enumerate(coordinates(structure, t)[position])
        ]
    keys = list(dict.fromkeys(key for row in rows for key in row))
    head = [
        with_unit(name, unit.label + POWERS[power] if unit.label and power else "") for name, power in keys
    ]
    return TextTable("Section properties", head, [[row.get(key, "") for key in keys] for row in rows])
