"""All findings but those of strength: buckling, imperfections, second order, vibration and the notes."""

from ...model.structure import Structure
from ...numerics.equals import first_greatest
from ...results.quantities import IN_PLANE, LATERAL
from ...results.records import EnvelopeRecord, SolveOrEnvelope, SolveRecord
from ..display import Display
from ..phrases import frequency_unit
from ..rounding import DIGITS, digits
from .buckling import buckling_findings

FREQUENCY_HEADINGS = {IN_PLANE: "First frequency", LATERAL: "First lateral frequency"}


def general_findings(record: SolveOrEnvelope, display: Display) -> dict[str, str]:
    findings = buckling_findings(record) | _imperfections(record, display)
    if amplification := _amplification(record.solve):
        findings["Second order"] = amplification
    for plane, heading in FREQUENCY_HEADINGS.items():
        if modes := record.solve.frequencies.get(plane):
            findings[heading] = f"{digits(modes[0].value)} {frequency_unit(record.structure)}."
    if record.notes:
        findings["Notes"] = " ".join(record.notes)
    return findings


def _imperfections(record: SolveOrEnvelope, display: Display) -> dict[str, str]:
    model = record.structure.model
    findings = {}
    if model.analysis.imperfection:
        size = display.amount("uy", model.analysis.imperfection, DIGITS)
        findings["Imperfection"] = f"{size} {_shapes_in_plane(record)}"
    if model.lateral and model.lateral.imperfection:
        size = display.amount("uz", model.lateral.imperfection, DIGITS)
        findings["Lateral imperfection"] = (
            f"{size} in the shape of each load's first lateral mode, with either sign."
        )
    return findings


def _shapes_in_plane(record: SolveOrEnvelope) -> str:
    waves = [str(wave.half_waves) for wave in record.structure.waves]
    if waves:
        return (
            f"as a sine along the arch's normal, with k = {' or '.join(waves)} half waves. "
            f"{_signs_that_count(record)}. After a case's name stand that sign and its k."
        )
    return (
        "in the shape of each load's first buckling mode, unless a note says otherwise. "
        f"{_signs_that_count(record)}. After a case's name, (+) or (-) is that sign."
    )


def _signs_that_count(record: SolveOrEnvelope) -> str:
    if isinstance(record, EnvelopeRecord):
        return "Both signs count"
    measure = "utilisation" if record.structure.checks else "|M|"
    return f"The sign with the larger {measure} counts"


def _amplification(solve: SolveRecord) -> str | None:
    """Give the ratio for the case with the largest moment, since a small moment's ratio says little."""
    model = solve.structure.model
    peaks = {case: case.in_plane.arch.extremes["M"].magnitude for case in solve.candidates}
    case = first_greatest(peaks, model.analysis.tolerance)
    if case.amplification is None:
        return None
    without = ", without traffic," if model.traffic else ""
    return f"The peak moment of '{case.name}'{without} is {case.amplification:.4g} times the linear one."


def analysis_finding(structure: Structure) -> str:
    """Say what kind of analysis was made, and what it checks."""
    where = " and in the arch's plane"
    if structure.bracing:
        where = ", in the arch's plane and out of it"
    checked = "No resistance is checked."
    if structure.checks:
        checked = (
            "Sections are checked against the strengths given. "
            "Joints, foundations and local buckling are not."
        )
    if structure.model.masonry:
        return (
            "Limit analysis of the masonry, in the arch's plane. The other results are those of an elastic "
            "ring that takes tension."
        )
    return f"{_kind_of_analysis(structure)}{where}. {checked}"


def _kind_of_analysis(structure: Structure) -> str:
    if structure.model.analysis.order == 2:
        return "Second order: equilibrium in the deformed shape. Elastic"
    if any(bed.side for bed in structure.beds):
        return "First order, with ground that only pushes. Elastic"
    if any(bar.table.tension_only for bar in structure.bars):
        return "First order, with ties that go slack. Elastic"
    return "Linear, elastic"
