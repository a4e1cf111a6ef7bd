"""Which diagrams each kind of result has, and their names. `plot`, the files and the report go by these."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from matplotlib.figure import Figure

from ...model.elements import ARCH
from ...model.parts import Part
from ...model.structure import Structure
from ...results.masonry import Assessment
from ...results.modes import Buckling, weakest
from ...results.planes import PlaneResult
from ...results.quantities import IN_PLANE, LATERAL, QUANTITIES, Plane, Quantity
from ...results.records import CaseRecord, EnvelopeRecord, SolveRecord
from ..display import Display
from ..findings.masonry import governing_masonry
from ..placements import placements
from .masonry import masonry_diagrams
from .response.along_the_arc import DEFLECTIONS, STRESS_CHARTS, chart_along_the_arc
from .response.curves import Subject
from .response.deflection import deflection_diagram, imperfection_diagram
from .response.hangers import hanger_diagram
from .response.interaction import interaction_diagram
from .response.modes import buckling_diagram, vibration_diagram
from .response.on_the_axis import diagram_on_the_axis
from .response.sway import sway_diagram
from .response.thrust import thrust_diagram
from .response.traffic import traffic_diagram
from .response.utilisation import utilisation_diagram
from .structure.loads import load_diagram
from .structure.survey import survey_diagram
from .titles import with_its_scope


class DiagramName(NamedTuple):
    """A kind of diagram, such as "M" or "buckling", and the number of a mode from 1."""

    kind: str
    number: int | None = None

    def __str__(self) -> str:
        if self.number is None:
            return self.kind
        return f"{self.kind}[{self.number}]"


# The functions that draw a result's diagrams
Drawers = dict[DiagramName, Callable[[], Figure]]


class ModeNames(NamedTuple):
    """The names of a plane's modes, which their number follows."""

    buckling: str
    vibration: str


MODE_NAMES = {
    IN_PLANE: ModeNames("buckling", "frequency"),
    LATERAL: ModeNames("lateral_buckling", "lateral_frequency"),
}
# These quantities are seen in a chart or in a deformed shape. Every other one is drawn on the axis.
SHOWN_ELSEWHERE = {"ux", "uy", "rotation", "uz", "twist"}.union(
    *(chart.quantities for chart in STRESS_CHARTS.values())
)
# The diagrams on the axis come in this order, and then in that of `QUANTITIES`.
LEADING = ("N", "V", "M", "Mn", "T", "Vz")


def case_diagrams(case: CaseRecord, units: Display) -> Drawers:
    display = units.rounded_for(case)
    drawers: Drawers = {
        DiagramName("loads"): partial(load_diagram, case, display),
        DiagramName("deflection"): partial(deflection_diagram, case, display),
    }
    drawers |= _common_diagrams(case, display)
    if case.structure.section.has_depth:
        drawers[DiagramName("thrust")] = partial(thrust_diagram, case, display)
    if case.imperfect_mode:
        drawers[DiagramName("imperfection")] = partial(imperfection_diagram, case, display)
    for plane in case.planes:
        if buckling := case.buckling(plane):
            drawers |= _buckling_diagrams(plane, buckling, with_its_scope(case.name, case), display)
    return drawers | assessment_diagrams(case.structure, case.masonry, display)


def assessment_diagrams(structure: Structure, assessment: Assessment | None, display: Display) -> Drawers:
    if assessment is None:
        return {}
    return {
        DiagramName(kind): draw for kind, draw in masonry_diagrams(structure, assessment, display).items()
    }


def envelope_diagrams(envelope: EnvelopeRecord, units: Display) -> Drawers:
    """Return an envelope's diagrams. Its buckling modes are those of the combination that buckles first."""
    display = units.rounded_for(envelope)
    drawers = _common_diagrams(envelope, display)
    for member in envelope.in_plane.spans:
        name = _name_on(member.part, "deflection")
        drawers[name] = partial(chart_along_the_arc, DEFLECTIONS, envelope, member, display)
    if placements(envelope):
        drawers[DiagramName("traffic")] = partial(traffic_diagram, envelope, display)
    for plane in envelope.planes:
        by_combination = envelope.buckling(plane)
        if (combination := weakest(by_combination)) is not None:
            drawers |= _buckling_diagrams(plane, by_combination[combination], combination, display)
    return drawers | assessment_diagrams(envelope.structure, governing_masonry(envelope), display)


def survey_diagrams(structure: Structure, display: Display) -> Drawers:
    """Return the picture of the surveyed points, if there are any."""
    if not structure.model.arch.is_surveyed:
        return {}
    return {DiagramName("survey"): partial(survey_diagram, structure, display)}


def vibration_diagrams(solve: SolveRecord, display: Display) -> Drawers:
    drawers: Drawers = {}
    for plane, names in MODE_NAMES.items():
        for number, mode in enumerate(solve.frequencies.get(plane, ()), 1):
            drawers[DiagramName(names.vibration, number)] = partial(
                vibration_diagram, plane, mode, number, display
            )
    return drawers


def _buckling_diagrams(plane: Plane, buckling: Buckling, case: str, display: Display) -> Drawers:
    name = MODE_NAMES[plane].buckling
    return {
        DiagramName(name, number): partial(buckling_diagram, plane, mode, number, case, display)
        for number, mode in enumerate(buckling.modes, 1)
    }


def _common_diagrams(subject: Subject, display: Display) -> Drawers:
    """Return the diagrams that a case and an envelope both have."""
    structure = subject.structure
    drawers: Drawers = {}
    if subject.utilisation:
        drawers[DiagramName("utilisation")] = partial(utilisation_diagram, subject, display)
    for member in subject.in_plane.spans:
        if member.part in structure.checks.faces:
            name = _name_on(member.part, "interaction")
            drawers[name] = partial(interaction_diagram, subject, member, display)

    drawers |= _diagrams_on_the_axis(subject, subject.in_plane, display)
    if subject.lateral and not subject.lateral.arch.is_at_rest:
        drawers[DiagramName("sway")] = partial(sway_diagram, subject, display)
        drawers |= _diagrams_on_the_axis(subject, subject.lateral, display)
    if structure.hangers:
        drawers[DiagramName("hangers")] = partial(hanger_diagram, subject, display)

    for member in subject.in_plane.spans:
        for kind, chart in STRESS_CHARTS.items():
            if all(quantity in member.extremes for quantity in chart.quantities):
                drawers[_name_on(member.part, kind)] = partial(
                    chart_along_the_arc, chart, subject, member, display
                )
    return drawers


def _diagrams_on_the_axis(subject: Subject, results: PlaneResult, display: Display) -> Drawers:
    return {
        DiagramName(quantity.name): partial(diagram_on_the_axis, quantity, subject, display)
        for quantity in _quantities_on_the_axis()
        if any(quantity.name in member.extremes for member in results.members)
    }


def _quantities_on_the_axis() -> list[Quantity]:
    names = dict.fromkeys([*LEADING, *QUANTITIES])
    return [QUANTITIES[name] for name in names if name not in SHOWN_ELSEWHERE]


def _name_on(part: Part, diagram: str) -> DiagramName:
    """Return the name of a member's own diagram, such as "stress" for the arch and "deck_stress"."""
    if part.id == ARCH:
        return DiagramName(diagram)
    return DiagramName(f"{part.id}_{diagram}")
