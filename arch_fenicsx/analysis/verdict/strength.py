"""The item `strength`: the greatest utilisation, and whether it counts all members, forces and loads."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from ...errors import listed
from ...model.faults import KeyPath, dotted
from ...model.structure import Structure
from ...results.stability import digits_above
from ...results.values import Extreme
from ...results.verdict import STRENGTH, Item, Reason, fails, is_open
from ..traffic.members import peaks_of_checks, sections_of
from ..traffic.ranges import Ranges
from ..traffic.sections import Measure, SectionQuery
from .forces import DesignForces
from .loads import loads_left_out
from .reasons import missing_strength

# Radial tension needs a strength of its own where it is over this share of that in compression.
RADIAL_MATTERS = 0.01


def strength_item(structure: Structure, forces: DesignForces) -> Item:
    reasons = [
        *_overloaded(forces.utilisation),
        *_without_forces(structure, forces),
        *_without_strength(structure),
        *_without_shear(structure),
        *_without_radial(structure, forces.ranges),
        *_lateral_forces_left_out(structure, forces),
        *loads_left_out(structure),
    ]
    by_check = None
    if forces.by_element and structure.checks.faces:
        by_check = partial(peaks_of_checks, structure, forces.ranges[-1])
    return Item(STRENGTH, forces.utilisation, reasons, by_element=forces.by_element, find_by_check=by_check)


def _overloaded(utilisation: Extreme | None) -> Iterator[Reason]:
    if utilisation and utilisation.value > 1:
        yield fails(f"The utilisation is {digits_above(utilisation.value, 1)}, above 1.")


def _without_forces(structure: Structure, forces: DesignForces) -> Iterator[Reason]:
    if forces.not_carried:
        yield is_open("There are no forces until the load is carried: stiffen the [section].", "section")
    if not forces.settled:
        yield is_open(
            "The search for the worst traffic did not settle, so another placement may be worse. Give some "
            "placements as a [[load]] each, in place of the traffic.",
            "load",
        )
    if structure.checks and structure.checks.lateral and structure.bracing is None:
        yield is_open(
            "The forces out of the plane are left out, since it does not stand that way. Add a [[brace]].",
            "brace",
        )


def _keys(paths: Sequence[KeyPath], *more: str) -> list[str]:
    return list(dict.fromkeys(dotted((*path, *more)) for path in paths))


def _without_strength(structure: Structure) -> Iterator[Reason]:
    checks = structure.checks
    # A member of the arch's material takes the arch's strength.
    paths = [
        ("strength",) if part.material == structure.model.material else part.strength_path
        for part in structure.parts
        if part not in checks.faces
    ]
    paths += [(*bar.table_path, "strength") for bar in structure.bars if not bar.table.strength]
    if keys := _keys(paths):
        yield missing_strength(keys)
    if keys := _keys([part.strength_path for part in checks.borrowing_a_polygon]):
        yield is_open(
            f"The arch's interaction polygon is used for another section: give {listed(keys, quoted=False)}.",
            *keys,
        )


def _without_shear(structure: Structure) -> Iterator[Reason]:
    paths = [member.path for member in structure.checks.faces.values() if not member.table.shear]
    if keys := _keys(paths, "shear"):
        yield is_open(f"Shear is not checked: give {listed(keys, quoted=False)}.", *keys)


def _without_radial(structure: Structure, ranges: Sequence[Ranges]) -> Iterator[Reason]:
    member = structure.checks.faces.get(structure.arch)
    if member is None or member.table.radial or not member.table.compression:
        return
    if not (ranges and structure.section.is_rectangle):
        return
    share = max(_radial_tension(structure, each) for each in ranges) / member.table.compression
    if share > RADIAL_MATTERS:
        yield is_open(
            f"The tension across the curved arch is {100 * share:.2g} % of the strength in compression, and "
            "is not checked: give strength.radial.",
            "strength.radial",
        )


def _radial_tension(structure: Structure, ranges: Ranges) -> float:
    t, right = sections_of(structure, [structure.arch])
    if not structure.axis.at(t).curvature.any():
        return 0.0
    measure = Measure("stress_radial")
    queries = [
        SectionQuery(place, side, measure, 1.0)
        for place, side in zip(t.tolist(), right.tolist(), strict=True)
    ]
    return float(np.max([extreme.value for extreme in ranges.answer(queries)]))


def _lateral_forces_left_out(structure: Structure, forces: DesignForces) -> Iterator[Reason]:
    reasons = {}
    for part, member in structure.checks.faces.items():
        for omission in member.left_out(part in forces.lateral.twisted):
            key = dotted(omission.key)
            reasons[key] = is_open(f"{omission.text}: give {key}.", key)
    yield from reasons.values()
