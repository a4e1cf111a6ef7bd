"""Buckling, vibration and second-order effects, in words and tables."""

from collections.abc import Mapping
from typing import Any

from ..analysis.envelope import Envelope
from ..analysis.stability.verdict import ONLY_SYMMETRIC, is_half
from ..equals import GREATEST_SHARE, first_least
from ..model.structure import Structure
from ..results.cases import Result, Results
from ..results.modes import Mode, Stability
from .display import Display, digits, with_unit
from .tables import TextTable

OUT_OF_PLANE = "Buckling out of the plane is not checked."


def stabilities(result: Results | Envelope) -> dict[str, Stability]:
    """By case or combination. There are none unless the model asks for them."""
    if isinstance(result, Envelope):
        return result._stabilities
    return {name: case._stability for name, case in result.items() if case._stability}


def lateral_stabilities(result: Results | Envelope) -> dict[str, Stability]:
    if isinstance(result, Envelope):
        return result._lateral_stabilities
    return {
        name: case.lateral._stability
        for name, case in result.items()
        if case.lateral and case.lateral._stability
    }


def weakest(found: Mapping[str, Stability]) -> str | None:
    """The name with the least factor, if any has a factor."""
    factors = {name: each.governing for name, each in found.items() if each.governing is not None}
    return first_least(factors, GREATEST_SHARE) if factors else None


def traffic_clause(found: Mapping[str, Any], display: Display) -> str:
    """Return the end of a sentence that says where the traffic stands, if there is any."""
    unit, parts = display.unit("x").label, []
    if axles := found.get("axles"):
        parts.append(f"the axles at x = {', '.join(display.number('x', x) for x in axles)} {unit}".strip())
    if lane := found.get("lane"):
        stretches = (" to ".join(display.number("x", x) for x in ends) for ends in lane)
        parts.append(f"the lane load over x = {', '.join(stretches)} {unit}".strip())
    return f", with {' and '.join(parts)}" if parts else ""


def buckling_table(
    title: str, stability: Stability, display: Display, more: tuple[str, ...] = ()
) -> TextTable:
    rows = [
        [str(number), digits(mode.value), *_member(mode)] for number, mode in enumerate(stability.modes, 1)
    ]
    notes = [stability.note] if stability.note else []
    if not rows and not notes:
        notes.append("There is no factor: these loads do not buckle the arch that way.")
    if stability.traffic:
        notes.append(
            f"The first factor is least{traffic_clause(stability.traffic, display).removeprefix(',')}."
        )
    if stability.modes and is_half(stability.modes[0].shape.structure):
        notes.append(ONLY_SYMMETRIC)
    if force := stability.critical_force:
        notes.append(
            f"Critical axial force: {display.amount('N', force['value'], 5)} at "
            f"{display.place(force)}, where the compression is greatest. "
            f"Its buckling length is {display.amount('s', force['length'])}."
        )
    return _mode_table(title, ["mode", "factor"], rows or [["none", ""]], (*notes, *more))


def _member(mode: Mode) -> list[str]:
    return [mode.member] if len(mode.shape.structure.parts) > 1 else []


def _mode_table(title: str, head: list[str], rows: list[list[str]], notes: tuple[str, ...]) -> TextTable:
    """On a bridge, the rows end with a member."""
    if len(rows[0]) == len(head):
        return TextTable(title, head, rows, notes=notes)
    return TextTable(title, [*head, "mostly in"], rows, (0, len(head)), notes)


def _unchecked(structure: Structure) -> tuple[str, ...]:
    return () if structure.checks_laterally else (OUT_OF_PLANE,)


def case_buckling_tables(result: Result, display: Display) -> list[TextTable]:
    stability = result._stability
    return (
        [buckling_table("Buckling factors in the plane", stability, display, _unchecked(result._structure))]
        if stability
        else []
    )


def envelope_buckling_tables(envelope: Envelope, display: Display) -> list[TextTable]:
    return [
        buckling_table(
            f"Buckling factors of {name}{with_traffic(envelope._structure, name)}", stability, display
        )
        for name, stability in envelope._stabilities.items()
    ]


def with_traffic(structure: Structure, name: str) -> str:
    """The end of a title, if the envelope gives that combination any.

    Without combinations, all loads act together.
    """
    if not (structure.combinations[name].has_traffic if structure.combinations else structure.model.traffic):
        return ""
    return ", with the worst traffic"


def frequency_unit(structure: Structure) -> str:
    return "Hz" if structure.has_units else "cycles per unit time"


def frequency_tables(results: Results) -> list[TextTable]:
    structure, tables = results._structure, []
    head = [
        "mode",
        with_unit("frequency", frequency_unit(structure)),
        "period [s]" if structure.has_units else "period",
    ]
    for plane, modes in (("in", results._vibration), ("out of", results._lateral_vibration)):
        note = f"The {structure.noun} is unloaded, and has only its own mass."
        if structure.mass_case:
            note = f"With the mass and the forces of '{structure.mass_case}'"
            note += (
                ", about its deformed state."
                if structure.model.analysis.order == 2 and plane == "in"
                else "."
            )
        if rows := [
            [str(number), digits(mode.value), digits(1 / mode.value), *_member(mode)]
            for number, mode in enumerate(modes or (), 1)
        ]:
            tables.append(_mode_table(f"Natural frequencies {plane} the plane", head, rows, (note,)))
    return tables


def imperfection_note(size: float, display: Display) -> str:
    return (
        f"Imperfection: {signed_imperfection(size, display)} times the buckling mode. "
        "Displacements count from that shape."
    )


def signed_imperfection(size: float, display: Display) -> str:
    return f"{'+' if size > 0 else ''}{display.amount('uy', size, 5)}"


def second_order_notes(result: Result, display: Display) -> list[str]:
    notes = []
    if result.amplification is not None:
        notes.append(f"Second order: the peak moment is {result.amplification:.4g} times the linear one.")
    if result.imperfection:
        notes.append(imperfection_note(result.imperfection, display))
    if result.lateral and (size := result.lateral.get("imperfection")):
        notes.append(
            f"Lateral imperfection: {signed_imperfection(size, display)} times the first lateral mode."
        )
    return notes
