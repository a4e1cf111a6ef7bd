"""The arch as it sways and twists out of its plane, unrolled and seen from outside."""

import numpy as np
from matplotlib.figure import Figure

from ....model.parts import Part
from ....model.sections.lateral import lateral_section
from ....model.structure import Structure
from ....numerics.piecewise import Array
from ....results.modes import Mode
from ....results.planes import MemberRanges
from ....results.quantities import LATERAL, QUANTITIES
from ...display import Display, with_unit
from ...rounding import digits
from ..drawing.chart import Chart
from ..drawing.style import BLUE, GREY, ORANGE
from ..structure.braces import draw_braces
from .along_the_arc import titled_chart
from .curves import SAMPLES, Subject, sampled, title_of

# So many spaces lie between the lines from face to face that show the twist.
RUNGS = 48


def sway_diagram(subject: Subject, display: Display) -> Figure:
    """Draw the two faces in a case, or the range of uz in an envelope."""
    arch = subject.planes[LATERAL].arch
    if isinstance(arch, MemberRanges):
        title = title_of(QUANTITIES["uz"].title, subject)
        return titled_chart(title, ("uz",), subject, arch, display)

    unit = display.unit("uz")
    title = title_of("sway and twist", subject)
    chart = Chart(subject.structure, title, _x_title(display), with_unit("uz", unit.label))
    _draw_faces(chart, subject.structure, arch.part, sampled(arch), display.unit("s").size, unit.size)
    twist_unit = display.unit("twist")
    twist = digits(arch.extremes["twist"].magnitude / twist_unit.size, 3)
    chart.note(f"twist up to {twist} {twist_unit.label}")
    return chart.finish()


def mode_unrolled(mode: Mode, title: str, display: Display) -> Figure:
    """Draw the arch's part of a mode out of the plane. If the arch is held, draw the column that moves."""
    structure = mode.shape.structure
    part: Part = structure.arch
    if structure.is_held_laterally:
        part = next(column for column in structure.columns if column.id == mode.member)
    chart = Chart(structure, title, _x_title(display), "uz, at most 1")
    along = mode.shape.on(part).along(SAMPLES, np.empty(0))
    _draw_faces(chart, structure, part, along, display.unit("s").size, 1.0)
    if mode.member != part.id:
        chart.note(f"mostly in {mode.member.in_a_sentence}, which is not drawn")
    elif part is not structure.arch:
        chart.note(f"along {part.name}, from the arch to the deck")
    return chart.finish()


def _x_title(display: Display) -> str:
    return f"arc length {display.head('s')}"


def _draw_faces(
    chart: Chart,
    structure: Structure,
    part: Part,
    along: dict[str, Array],
    length_unit: float,
    sway_unit: float,
) -> None:
    """Draw the sway of the outer and the inner face, which part where the arch twists."""
    s = along["s"]
    arc_length = structure.axis.length
    half_depth = lateral_section(part, np.minimum(part.first + s / arc_length, part.last)).half_depth
    from_twist = half_depth * along["twist"]
    outer = s / length_unit + 1j * (along["uz"] + from_twist) / sway_unit
    inner = s / length_unit + 1j * (along["uz"] - from_twist) / sway_unit

    chart.zero_line(0, s[-1] / length_unit)
    chart.area(np.concatenate([outer, inner[::-1]]), color=GREY, alpha=0.2, linewidth=0)
    rungs = s.searchsorted(np.linspace(0, s[-1], RUNGS + 1)).clip(max=len(s) - 1)
    chart.lines(np.column_stack([outer, inner])[rungs], color=GREY, linewidth=0.5)
    for line, colour, name in ((outer, BLUE, "outer face"), (inner, ORANGE, "inner face")):
        chart.line(line, color=colour, linewidth=1.4)
        chart.key(name, color=colour)

    def points_on_face(t: Array, face: int) -> Array:
        return np.interp(t * arc_length, s, (outer + inner + face * (outer - inner)) / 2)

    draw_braces(chart, structure, points_on_face)
