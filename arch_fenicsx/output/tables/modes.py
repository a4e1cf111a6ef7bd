"""Tables of buckling factors and of natural frequencies, in either plane."""

from collections.abc import Sequence

from ...model.structure import Structure
from ...results.modes import Buckling, Mode
from ...results.quantities import IN_PLANE, LATERAL, Plane
from ...results.records import CaseRecord, EnvelopeRecord, SolveRecord
from ...results.stability import ONLY_SYMMETRIC, is_half
from ..display import Display, with_unit
from ..phrases import frequency_unit, out_of_plane, traffic_position
from ..rounding import DIGITS, digits
from .table import TextTable, numbers, words

WHERE = {IN_PLANE: "in the plane", LATERAL: "out of the plane"}


def case_buckling_tables(case: CaseRecord, plane: Plane, display: Display) -> list[TextTable]:
    """Return the table of a case's factors in one plane, if the model asks for them."""
    buckling = case.buckling(plane)
    if buckling is None:
        return []
    table = _buckling_table(f"Buckling factors {WHERE[plane]}", case.structure, buckling, display)
    if not case.structure.checks_laterally:
        table = table._replace(notes=[*table.notes, out_of_plane(case.structure)])
    return [table]


def envelope_buckling_tables(envelope: EnvelopeRecord, plane: Plane, display: Display) -> list[TextTable]:
    """Return a table of the factors in one plane for each combination, if the model asks for them."""
    tables = []
    for name, buckling in envelope.buckling(plane).items():
        title = f"Buckling factors of {name}"
        if plane != IN_PLANE:
            title += f" {WHERE[plane]}"
        if _has_traffic(envelope.structure, name):
            title += ", with the worst traffic"
        tables.append(_buckling_table(title, envelope.structure, buckling, display))
    return tables


def _has_traffic(structure: Structure, combination: str) -> bool:
    """Without combinations, all the loads of an envelope act together."""
    if structure.combinations:
        return structure.combinations[combination].has_traffic
    return structure.model.traffic is not None


def _buckling_table(title: str, structure: Structure, buckling: Buckling, display: Display) -> TextTable:
    rows = [[str(number), digits(mode.value)] for number, mode in enumerate(buckling.modes, 1)]
    notes = _buckling_notes(structure, buckling, display)
    table = TextTable(title, words("mode") + numbers("factor"), rows or [["none", ""]], notes)
    return _with_members(table, structure, buckling.modes)


def _buckling_notes(structure: Structure, buckling: Buckling, display: Display) -> list[str]:
    notes = []
    if buckling.note:
        notes.append(buckling.note)
    elif not buckling.modes:
        notes.append("There is no factor: these loads do not buckle the arch that way.")
    if buckling.traffic.is_on_the_span:
        notes.append(f"The first factor is least with {traffic_position(buckling.traffic, display)}.")
    if buckling.modes and is_half(structure):
        notes.append(ONLY_SYMMETRIC)
    if force := buckling.critical_force:
        notes.append(
            f"Critical axial force: {display.amount('N', force.value, DIGITS)} at "
            f"{display.place(force.location)}, where the compression is greatest. "
            f"Its buckling length is {display.amount('s', force.length)}."
        )
    return notes


def _with_members(table: TextTable, structure: Structure, modes: Sequence[Mode]) -> TextTable:
    """On a bridge, add the member in which each mode mostly lies."""
    if not structure.deck:
        return table
    return table.with_words("mostly in", [str(mode.member) for mode in modes])


def frequency_tables(solve: SolveRecord) -> list[TextTable]:
    """Return a table for each plane that has modes of vibration."""
    structure = solve.structure
    period = "period [s]" if structure.has_units else "period"
    head = words("mode") + numbers(with_unit("frequency", frequency_unit(structure)), period)
    tables = []
    for plane, where in WHERE.items():
        if modes := solve.frequencies.get(plane):
            rows = [
                [str(number), digits(mode.value), digits(1 / mode.value)]
                for number, mode in enumerate(modes, 1)
            ]
            table = TextTable(f"Natural frequencies {where}", head, rows, [_mass_note(structure, plane)])
            tables.append(_with_members(table, structure, modes))
    return tables


def _mass_note(structure: Structure, plane: Plane) -> str:
    if not structure.mass_case:
        return f"The {structure.noun} is unloaded, and has only its own mass."
    note = f"With the mass and the forces of '{structure.mass_case}'"
    if structure.model.analysis.order == 2 and plane == IN_PLANE:
        note += ", about its deformed state"
    return f"{note}."
