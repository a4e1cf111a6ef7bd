"""The sentences that stand under the tables of a case or a path."""

from collections.abc import Iterator

from ..model.structure import Structure
from ..results.bows import SWAY, Bow
from ..results.quantities import REACTIONS
from ..results.records import CaseRecord, PathRecord
from .display import ROUND_OFF, Display
from .phrases import CRITICAL_POINTS, cause, check_and_place, out_of_plane, signed_size
from .rounding import digits

MEANINGS = {
    "limit": "The load can rise no further there, and the arch snaps through.",
    "bifurcation": "The arch buckles into another shape there. That branch is not followed.",
}


def accuracy(structure: Structure, error: float) -> str:
    estimate = f"{error:.1e}" if error > ROUND_OFF else f"below {ROUND_OFF:g}"
    return f"Error estimate, relative: {estimate} (tolerance {structure.model.analysis.tolerance:g})"


def equilibrium_check(case: CaseRecord, display: Display) -> str:
    structure = case.structure
    left_over = case.equilibrium._asdict()
    amounts = ", ".join(f"{name} = {display.amount(name, left_over[name])}" for name in REACTIONS)
    where = " in the deformed shape" if structure.model.analysis.order == 2 else ""
    forces = "loads, ground and reactions" if structure.beds else "loads plus reactions"
    return f"Equilibrium check{where}, {forces}: {amounts}"


def case_notes(case: CaseRecord, display: Display) -> Iterator[str]:
    yield from second_order_notes(case, display)
    yield equilibrium_check(case, display)
    yield accuracy(case.structure, case.error_estimate)


def second_order_notes(case: CaseRecord, display: Display) -> Iterator[str]:
    if case.amplification is not None:
        yield f"Second order: the peak moment is {case.amplification:.4g} times the linear one."
    if case.in_plane.imperfection:
        yield _imperfection(case.in_plane.imperfection, case.in_plane.bow, display)
    if case.lateral and case.lateral.imperfection:
        size = signed_size(case.lateral.imperfection, display)
        member = case.lateral.bow.member
        whose = f" of {member.in_a_sentence}" if member else ""
        yield f"Lateral imperfection: {size} times the first lateral mode{whose}."


def _imperfection(size: float, bow: Bow, display: Display) -> str:
    shape = "the buckling mode"
    if bow.waves:
        shape = f"the sine of k = {bow.waves} half waves"
    elif bow.member == SWAY:
        shape = "the first mode of sway"
    elif bow.member:
        shape = f"the first mode of {bow.member.in_a_sentence}"
    return f"Imperfection: {signed_size(size, display)} times {shape}. Displacements count from that shape."


def path_notes(path: PathRecord, display: Display) -> Iterator[str]:
    if critical := path.critical:
        point = f"a {CRITICAL_POINTS[critical.kind]} at the factor {digits(critical.factor)}"
        yield f"Critical point: {point}. {MEANINGS[critical.kind]}"
    else:
        yield f"Critical point: none up to the factor {digits(path.factor.max())}."
    if strength := path.strength_reached:
        yield (
            f"The utilisation reaches 1 at the factor {digits(strength.factor)}: "
            f"{check_and_place(strength.reached, display)}, under {cause(strength.reached.cause)}."
        )
    elif path.structure.checks:
        yield "The utilisation stays below 1 up to there."
    if path.cause.imperfection:
        yield _imperfection(path.cause.imperfection, path.cause.bow, display)
    yield from path.notes
    if not path.structure.bracing:
        yield out_of_plane(path.structure)
    # A path's estimate is of its critical factor.
    if critical:
        yield accuracy(path.structure, path.error_estimate)
