"""Buckling, vibration and second-order effects, in words and tables."""

from collections.abc import Mapping

from ..equals import GREATEST_SHARE, first_greatest, first_least
from ..model.structure import Structure
from ..results.cases import Result, Results, magnitude
from ..results.envelope import Envelope
from ..results.modes import Mode, Stability
from ..results.stability.verdict import SAFE, digits_below
from .display import Display, digits, the, with_unit
from .tables import TextTable

OUT_OF_PLANE = "Buckling out of the plane is not checked."


def stabilities(result: Results | Envelope) -> dict[str, Stability]:
    """By case or combination. There are none unless the model asks for them."""
    if isinstance(result, Envelope):
        return result._stabilities
    return {name: case._stability for name, case in result.items() if case._stability}


def weakest(found: Mapping[str, Stability]) -> str | None:
    """The name with the least factor, if any has a factor."""
    factors = {name: each.governing for name, each in found.items() if each.governing is not None}
    return first_least(factors, GREATEST_SHARE) if factors else None


def buckling_table(title: str, stability: Stability, display: Display) -> TextTable:
    rows = [
        [str(number), digits(mode.value), *_member(mode)] for number, mode in enumerate(stability.modes, 1)
    ]
    notes = [stability.note] if stability.note else []
    if not rows and not notes:
        notes.append("There is no factor: these loads do not buckle the arch in its plane.")
    if force := stability.critical_force:
        notes.append(
            f"Critical axial force: {display.amount('N', force['value'], 5)} at "
            f"{display.place(force)}, where the compression is greatest. "
            f"Its buckling length is {display.amount('s', force['length'])}."
        )
    return _mode_table(title, ["mode", "factor"], rows or [["none", ""]], (*notes, OUT_OF_PLANE))


def _member(mode: Mode) -> list[str]:
    return [mode.member] if len(mode.shape.structure.parts) > 1 else []


def _mode_table(title: str, head: list[str], rows: list[list[str]], notes: tuple[str, ...]) -> TextTable:
    """On a bridge, the rows end with a member."""
    if len(rows[0]) == len(head):
        return TextTable(title, head, rows, notes=notes)
    return TextTable(title, [*head, "mostly in"], rows, (0, len(head)), notes)


def case_buckling_tables(result: Result, display: Display) -> list[TextTable]:
    stability = result._stability
    return [buckling_table("Buckling factors in the plane", stability, display)] if stability else []


def envelope_buckling_tables(envelope: Envelope, display: Display) -> list[TextTable]:
    structure, tables = envelope._structure, []
    for name, stability in envelope._stabilities.items():
        title = f"Buckling factors of {name}"
        if has_traffic(structure, name):
            title += ", with the traffic that most compresses the crown" + (
                " or a column" if structure.columns else ""
            )
        tables.append(buckling_table(title, stability, display))
    return tables


def has_traffic(structure: Structure, combination: str) -> bool:
    """Whether the envelope gives it any. Without combinations, all loads act together."""
    if structure.combinations:
        return bool(structure.combinations[combination].traffic)
    return structure.model.traffic is not None


def frequency_unit(structure: Structure) -> str:
    return "Hz" if structure.has_units else "cycles per unit time"


def frequency_tables(results: Results) -> list[TextTable]:
    structure, modes = results._structure, results._vibration
    if not modes:
        return []
    rows = [
        [str(number), digits(mode.value), digits(1 / mode.value), *_member(mode)]
        for number, mode in enumerate(modes, 1)
    ]
    period = "period [s]" if structure.has_units else "period"
    note = f"The {structure.noun} is unloaded, and has only its own mass."
    if structure.mass_case:
        note = f"With the mass and the forces of '{structure.mass_case}'"
        note += ", about its deformed state." if structure.model.analysis.order == 2 else "."
    head = ["mode", with_unit("frequency", frequency_unit(structure)), period]
    return [_mode_table("Natural frequencies in the plane", head, rows, (note,))]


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
    return notes


def _buckling_finding(result: Results | Envelope) -> str:
    """The least factor, or else what is known without it."""
    results = result.results if isinstance(result, Envelope) else result
    analysis = results._structure.model.analysis
    if analysis.buckling:
        found = stabilities(results) | stabilities(result)
        name = weakest(found)
        finding = "None: no load buckles the arch in its plane."
        if name is not None:
            finding = f"{digits(found[name].governing or 0)}, the least, under '{name}'."
            if results._structure.deck and (modes := found[name].modes):
                finding += f" Its mode lies mostly in {the(modes[0].member)}."
    elif analysis.order == 2:
        finding = (
            "Not asked for. Every load shown is carried without a limit point or a bifurcation on the way."
        )
    elif result._verdict.unchecked:
        finding = "It could not be checked for every load: see the warnings."
    elif low := result._verdict.low:
        name = first_least(low, GREATEST_SHARE)
        least = digits_below(low[name], 1 if low[name] < 1 else SAFE)
        finding = f"{least}, the least, under '{name}': see the warnings."
    else:
        finding = f"At least {SAFE} under every case and combination. For its value, set analysis.buckling."
    if snaps := result._verdict.snaps:
        name = min(snaps, key=snaps.__getitem__)
        if not (analysis.buckling or result._verdict.low or result._verdict.unchecked):
            finding = "It does not govern."
        finding += f" The load path of '{name}' gives way at {snaps[name][0]:.3g}: see the warnings."
    if results._structure.model.traffic and result is results:
        finding += " The traffic is not counted."
    return f"{finding} {OUT_OF_PLANE}"


def analysis_finding(results: Results) -> str:
    structure = results._structure
    if structure.model.analysis.order == 2:
        kind = "Second order: equilibrium in the deformed shape. Elastic"
    elif any(bed.side for bed in structure.beds):
        kind = "First order, with ground that only pushes. Elastic"
    elif any(tie.tension_only for tie in structure.bar_tables):
        kind = "First order, with ties that go slack. Elastic"
    else:
        kind = "Linear, elastic"
    return f"{kind} and in the arch's plane. No resistance is checked."


def findings(result: Results | Envelope, display: Display) -> dict[str, str]:
    """What is to be said of the model as a whole, by heading."""
    results = result.results if isinstance(result, Envelope) else result
    structure, found = results._structure, {"Buckling factor": _buckling_finding(result)}
    if size := structure.model.analysis.imperfection:
        both = "Both signs count" if result is not results else "The sign with the larger |M| counts"
        found["Imperfection"] = (
            f"{display.amount('uy', size, 5)} in the shape of each load's first buckling mode, unless a note "
            f"says otherwise. {both}. "
            "After a case's name, (+) or (-) is that sign."
        )
    if amplification := _amplification_finding(results):
        found["Second order"] = amplification
    if results._vibration:
        found["First frequency"] = f"{digits(results._vibration[0].value)} {frequency_unit(structure)}."
    if result.notes:
        found["Notes"] = " ".join(result.notes)
    return found


def _amplification_finding(results: Results) -> str | None:
    """That of the case or combination with the largest moment: a small moment's ratio says little."""
    structure = results._structure
    peaks = {name: magnitude(results[name].extremes["M"]) for name in structure.combinations or results}
    case = results[first_greatest(peaks, structure.model.analysis.tolerance)]
    if case.amplification is None:
        return None
    without = ", without traffic," if structure.model.traffic else ""
    return f"The peak moment of '{case.name}'{without} is {case.amplification:.4g} times the linear one."
