"""Out of the plane: the sway and the twist of a mode or a case, its forces, and the braces."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...analysis.envelope import Envelope
from ...model.sections.lateral import lateral_section
from ...model.structure import Structure
from ...piecewise import Array
from ...results.cases import Result
from ...results.modes import Mode
from ..display import Display, digits, the, with_unit
from .canvas import SAMPLES, Canvas
from .charts import Chart, along_the_arc
from .forces import Curve, draw_curves, ranges_along, title_of
from .sheet import BLUE, GREEN, GREY, INK, ORANGE

TITLES = {"Mn": "lateral moment Mn", "T": "torque T", "Vz": "lateral shear Vz"}
# The lines from face to face that show the twist
RUNGS = 48
# The marker of a brace on each face
MARKERS = {0: "s", 1: "^", -1: "v"}
FACE_NAMES = {0: "the axis", 1: "the outer face", -1: "the inner face"}


def draw_braces(sheet: Canvas | Chart, structure: Structure, place: Callable[[Array, int], Array]) -> None:
    """`place` gives the points at some t on a face."""
    if not (bracing := structure.bracing):
        return
    for face, marker in MARKERS.items():
        if len(t := np.array([brace.t for brace in bracing.braces if brace.face == face])):
            sheet.dots(place(t, face), GREEN, marker, size=5 if len(bracing.braces) <= 40 else 2)
            sheet.key(
                f"braces on {FACE_NAMES[face]}",
                color=GREEN,
                marker=marker,
                markersize=5,
                linestyle="none",
                markevery=[1],
            )
    style: dict[str, Any] = {"color": GREEN, "linewidth": 3, "alpha": 0.45, "solid_capstyle": "butt"}
    if bracing.sheeting:
        sheet.lines(
            [place(np.linspace(each.start, each.end, 101), each.face) for each in bracing.sheeting], **style
        )
        sheet.key("continuous brace", **style)


def _swayed(
    structure: Structure, title: str, y_title: str, curves: dict[str, Array], scale: float, display: Display
) -> Chart:
    """The arch unrolled and seen from outside. Where its two faces part, it twists."""
    length, s = display.unit("s").size, curves["s"]
    turned = (
        lateral_section(structure.arch, np.minimum(s / structure.axis.length, 1)).half_depth * curves["twist"]
    )
    outer, inner = (s / length + 1j * (curves["uz"] + side * turned) / scale for side in (1, -1))
    chart = Chart(structure, title, "arc length " + display.head("s"), y_title)
    chart.line([0, s[-1] / length], color=INK, linewidth=0.8)
    chart.area(np.concatenate([outer, inner[::-1]]), color=GREY, alpha=0.2, linewidth=0)
    rungs = s.searchsorted(np.linspace(0, s[-1], RUNGS + 1)).clip(max=len(s) - 1)
    chart.lines(np.column_stack([outer, inner])[rungs], color=GREY, linewidth=0.5)
    for line, colour, name in ((outer, BLUE, "outer face"), (inner, ORANGE, "inner face")):
        chart.line(line, color=colour, linewidth=1.4)
        chart.key(name, color=colour)

    def place(t: Array, face: int) -> Array:
        return np.interp(t * structure.axis.length, s, (outer + inner + face * (outer - inner)) / 2)

    draw_braces(chart, structure, place)
    return chart


def lateral_mode_diagram(mode: Mode, title: str, display: Display) -> Figure:
    curves = mode.shape.along(SAMPLES, np.empty(0))
    chart = _swayed(mode.shape.structure, title, "uz, at most 1", curves, 1.0, display)
    if mode.member != "arch":
        chart.key(f"mostly in {the(mode.member)}, which is not drawn", color="none")
    return chart.finish()


def sway_diagram(subject: Result | Envelope, display: Display) -> Figure:
    structure, unit = subject._structure, display.unit("uz")
    if isinstance(subject, Envelope):
        title = "Envelope: deflection out of the plane"
        return along_the_arc(structure, structure.arch, title, display, {"uz": _curve(subject, "uz")})
    assert subject.lateral is not None
    title = f"Sway and twist: {subject.name}"
    chart = _swayed(
        structure, title, with_unit("uz", unit.label), subject.lateral.along(SAMPLES), unit.size, display
    )
    peak = max(abs(end["value"]) for end in subject.lateral["extremes"]["twist"].values())
    chart.key(
        f"twist up to {digits(peak / display.unit('twist').size, 3)} {display.unit('twist').label}",
        color="none",
    )
    return chart.finish()


def _curve(subject: Result | Envelope, name: str) -> Curve:
    assert subject.lateral is not None
    extremes = subject.lateral["extremes"][name]
    if isinstance(subject, Envelope):
        return ranges_along(subject.lateral["along"], name, extremes)
    along = subject.lateral.along(SAMPLES)
    return Curve(along["s"], [along[name]], extremes)


def lateral_force_diagram(name: str, subject: Result | Envelope, display: Display) -> Figure:
    canvas = Canvas(subject._structure, display, title_of(f"{TITLES[name]}, positive outside", subject))
    draw_curves(canvas, name, {canvas.structure.arch: _curve(subject, name)}, 1)
    draw_braces(canvas, canvas.structure, lambda t, face: canvas.points(t))
    return canvas.finish()
