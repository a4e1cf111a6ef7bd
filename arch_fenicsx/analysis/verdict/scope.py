"""What a verdict takes for granted, and what it does not cover."""

from collections.abc import Iterator

from ...errors import listed
from ...model.structure import Structure
from ...model.weight import weight_left_out
from ...results.stability import is_half

NEVER_CHECKED = ("local buckling", "joints and bearings", "the ground", "fatigue", "vibration and flutter")


def assumed(structure: Structure) -> Iterator[str]:
    model = structure.model
    yield "The material is elastic: nothing cracks, yields or creeps."
    if model.analysis.order == 1:
        yield "The forces are those of the undeformed shape."
    elif structure.bracing:
        yield "Out of the plane, the forces in it count at their first-order size."
    if not structure.combinations:
        yield "With no combinations, the loads have no factors. They act together, and each case also alone."
    if sentence := weight_left_out(structure):
        yield sentence
    yield "The strengths are design values: no safety factor is added."
    tables = [member.table for member in structure.checks.faces.values()]
    if any(table.compression and not table.tension for table in tables):
        yield "Where no strength in tension is given, it is that in compression."
    if structure.deck:
        yield "The deck is rigid sideways, and holds the ends of what joins it."
    if any(part.hinges for part in structure.parts):
        yield "Hinges act only in the plane."
    if not (structure.is_held_laterally or structure.axis.closed):
        left, right = (end.lateral_type for end in structure.supports)
        yield f'Out of the plane, the left support is "{left}" and the right one "{right}".'
    if structure.bars:
        yield "Ties and hangers are straight and weightless, and carry only axial force."


def not_checked(structure: Structure) -> Iterator[str]:
    yield from NEVER_CHECKED
    yield from deflections_left_out(structure)
    if structure.is_held_laterally:
        yield "lateral buckling of the arch (lateral.held)"
    if structure.deck:
        yield "the deck out of its plane"
    if is_half(structure):
        yield "modes that are not symmetric"
    member = structure.checks.faces.get(structure.arch)
    takes_radial = member and member.table.compression and structure.section.is_rectangle
    if member and structure.axis.turn and not (member.table.radial or takes_radial):
        yield "stresses across the curved section"


def deflections_left_out(structure: Structure) -> Iterator[str]:
    limits = structure.deflection_limits
    if not limits:
        yield "deflection"
        return
    yield "sway in x and z"
    combinations = structure.combinations
    if unlimited := [name for name, each in combinations.items() if each.service and name not in limits]:
        yield f"deflection under {listed(unlimited)}"
    if structure.tracks and not any(combinations[name].has_traffic for name in limits):
        yield "deflection under the traffic"
