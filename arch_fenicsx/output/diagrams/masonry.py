"""The pictures of a limit analysis: lines of thrust in the ring, the mechanism, and a crossing vehicle."""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ...model.structure import Structure
from ...numerics.piecewise import Array
from ...results.masonry import Assessment, Collapse, Hinge, Mechanism, Standing, ThrustState, standing_of
from ..display import Display
from ..findings.masonry import factor_in_words, rising_in_words, thrust_in_words
from .drawing.canvas import Canvas
from .drawing.chart import TALL, Chart
from .drawing.style import BLUE, GREEN, GREY, INK, ORANGE, RED
from .structure.ground import draw_fills
from .structure.loads import draw_cases
from .structure.road import draw_traffic_on_the_road

RING: dict[str, Any] = {"facecolor": "#ecdcd0", "edgecolor": INK, "linewidth": 0.7}
# The names of the diagrams, in their order
MASONRY_DIAGRAMS = ("collapse", "least_depth", "mechanism", "thrust_range", "crossing")
# A joint may both slide and turn, so the first marker is large enough to show from under the others.
HINGE_MARKERS = {"sliding": ("D", ORANGE, 6.5), "crushing": ("s", INK, 4.5), "hinge": ("o", INK, 4.5)}
DIRECTIONS = {1: ("travelling to the right", BLUE), -1: ("travelling to the left", ORANGE)}


class _Reach(NamedTuple):
    # The mechanism's largest displacement, as a share of the structure's size, and its largest turn
    displacement: float = 0.035
    turn: float = 0.2
    # A line of thrust is left out where it is further from the axis than this share of that size.
    line: float = 0.2
    # The chart of a crossing shows factors up to this multiple of the least.
    factors: float = 4


REACH = _Reach()


def masonry_diagrams(
    structure: Structure, assessment: Assessment, display: Display
) -> dict[str, Callable[[], Figure]]:
    """Return the functions that draw an assessment's diagrams, by their names."""
    standing = standing_of(assessment)
    drawers: dict[str, Callable[[], Figure]] = {}
    if isinstance(assessment, Collapse) and assessment.mechanism:
        drawers["collapse"] = partial(collapse_diagram, structure, assessment, display)
        drawers["mechanism"] = partial(mechanism_diagram, structure, assessment, display)
    elif standing.mechanism:
        drawers["least_depth"] = partial(least_depth_diagram, structure, standing, display)
    if standing.thrust and (standing.thrust.min.state or standing.thrust.max.state):
        drawers["thrust_range"] = partial(thrust_range_diagram, structure, assessment, display)
    if isinstance(assessment, Collapse) and assessment.crossings and assessment.mechanism:
        drawers["crossing"] = partial(crossing_diagram, structure, assessment, display)
    return drawers


def collapse_diagram(structure: Structure, collapse: Collapse, display: Display) -> Figure:
    assert collapse.mechanism is not None
    amount = f"{factor_in_words(collapse.factor)} × {rising_in_words(collapse)}"
    canvas = _ring(structure, display, f"Collapse at {amount}: {collapse.cause.label}", collapse)
    rising = {
        case: collapse.factor * factor
        for case, factor in collapse.factors.items()
        if case in structure.rising.cases
    }
    draw_cases(canvas, rising, GREEN)
    draw_traffic_on_the_road(canvas, collapse.traffic)
    _draw_line(canvas, collapse.mechanism.state, RED, "line of thrust")
    _draw_hinges(canvas, collapse.mechanism)
    return canvas.finish()


def least_depth_diagram(structure: Structure, standing: Standing, display: Display) -> Figure:
    assert standing.mechanism is not None
    title = f"The least depth is {factor_in_words(standing.least_depth)} × the ring's: {standing.cause.label}"
    canvas = _ring(structure, display, title, standing)
    needed = {"color": BLUE, "linewidth": 0.7, "linestyle": "--"}
    t = canvas.t[canvas.clear_of_mitres(canvas.t)]
    axis = np.repeat(canvas.points(t), 2)
    to_face = standing.least_depth * np.repeat(canvas.mitres(t), 2) * canvas.depths(t).ravel() / 2
    if np.abs(to_face).max() < REACH.line * canvas.size:
        canvas.lines([axis + to_face, axis - to_face], zorder=4, **needed)
        canvas.key("least depth", **needed)
    draw_traffic_on_the_road(canvas, standing.cause.traffic)
    _draw_line(canvas, standing.mechanism.state, RED, "line of thrust")
    _draw_hinges(canvas, standing.mechanism)
    return canvas.finish()


def thrust_range_diagram(structure: Structure, assessment: Assessment, display: Display) -> Figure:
    standing = standing_of(assessment)
    assert standing.thrust is not None
    title = "The limiting lines of thrust"
    if isinstance(assessment, Collapse):
        title += ", without the rising load"
    canvas = _ring(structure, display, f"{title}: {standing.cause.case}", standing)
    thrust = standing.thrust
    limits = [("least", thrust.min, BLUE), ("greatest", thrust.max, RED)]
    if thrust.greatest:
        limits.append(("greatest", thrust.greatest, ORANGE))
    for words, limit, colour in limits:
        text = f"{words} thrust: {thrust_in_words(limit, display)}"
        if not thrust.is_of_one_choice:
            text += f", under {limit.cause.label}"
        if limit.state:
            _draw_line(canvas, limit.state, colour, text)
        else:
            canvas.note(text)
    return canvas.finish()


def _ring(structure: Structure, display: Display, title: str, assessment: Assessment) -> Canvas:
    canvas = Canvas(structure, display, title)
    draw_fills(canvas, [case for case in assessment.factors if case not in structure.rising.cases])
    canvas.depth_of_arch(**RING)
    canvas.members("none")
    return canvas


def _draw_line(canvas: Canvas, state: ThrustState, colour: str, words: str) -> None:
    offset = np.divide(state.M, -state.N * canvas.unit, out=np.full(len(state.t), np.nan), where=state.N < 0)
    offset[np.abs(offset) > REACH.line * canvas.size] = np.nan
    points = canvas.points(state.t) + canvas.normals(state.t) * offset
    canvas.line(points, color=colour, linewidth=1.3, label=words, zorder=5)
    canvas.key(words, color=colour)


def _draw_hinges(canvas: Canvas, mechanism: Mechanism) -> None:
    points = [_on_the_line(canvas, hinge) for hinge in mechanism.hinges]
    _mark_hinges(canvas, mechanism, points)
    by_text = {canvas.display.coordinate(hinge.location): hinge for hinge in mechanism.hinges}
    for text, hinge in by_text.items():
        inward = -complex(canvas.normals(hinge.t))
        # At a step of the depth, the label points to the thinner side.
        beneath = complex(canvas.points(hinge.t) + inward * canvas.depths(np.array([hinge.t])).min() / 2)
        canvas.label(beneath, inward, text, leader=True)
    canvas.label_bars({tie.id: f"{tie.id} yields" for tie in mechanism.ties})


def _on_the_line(canvas: Canvas, hinge: Hinge) -> complex:
    return complex(canvas.points(hinge.t) + canvas.normals(hinge.t) * hinge.eccentricity / canvas.unit)


def _mark_hinges(canvas: Canvas, mechanism: Mechanism, points: list[complex]) -> None:
    for kind, (marker, colour, size) in HINGE_MARKERS.items():
        own = [point for hinge, point in zip(mechanism.hinges, points, strict=True) if hinge.kind == kind]
        if own:
            canvas.dots(own, colour, marker, size=size)
            canvas.marker_key(kind, colour, marker, size=4.5)


def mechanism_diagram(structure: Structure, collapse: Collapse, display: Display) -> Figure:
    """Draw each rigid block of the ring where the mechanism takes it."""
    mechanism = collapse.mechanism
    assert mechanism is not None
    canvas = Canvas(structure, display, f"The mechanism of collapse: {collapse.cause.label}")
    canvas.depth_of_arch(facecolor="none", edgecolor=GREY, linewidth=0.5)
    canvas.members("none")
    canvas.key("before", color=GREY, linewidth=0.5)

    t = mechanism.t
    scale = REACH.displacement * canvas.size
    scale /= max(1, scale * canvas.unit * np.abs(mechanism.rotation).max() / REACH.turn)
    axis = canvas.points(t) + scale * mechanism.moved
    turned = 1 + 1j * scale * canvas.unit * mechanism.rotation
    to_face = turned * canvas.mitres(t) * canvas.depths(t)[:, 1] / 2
    is_clear = canvas.clear_of_mitres(t)
    cracks = _cracks(t, np.array([hinge.t for hinge in mechanism.hinges]))
    pins = _cracks(t, np.array(structure.hinges))
    for start, end in pairwise(np.unique([0, *cracks, *pins, len(t)])):
        block = np.union1d(start + np.flatnonzero(is_clear[start:end]), [start, end - 1])
        outline = np.concatenate([(axis + to_face)[block], (axis - to_face)[block][::-1]])
        canvas.area(outline, zorder=6.5, **RING)
        canvas.keep_clear(outline)

    beside = np.minimum(cracks, len(t) - 1)
    points = [
        complex(axis[index] + turned[index] * (_on_the_line(canvas, hinge) - canvas.points(hinge.t)))
        for hinge, index in zip(mechanism.hinges, beside, strict=True)
    ]
    canvas.dots(axis[pins], INK, size=4.5)
    _mark_hinges(canvas, mechanism, points)
    canvas.label_bars({tie.id: f"{tie.id} yields" for tie in mechanism.ties})
    canvas.note("The movement has no size of its own.")
    return canvas.finish()


def _cracks(t: Array, hinges: Array) -> Array:
    """Return the index of the first t beyond each hinge. A mechanism has two next to each other there."""
    starts = np.concatenate([[0], np.flatnonzero(np.nextafter(t[:-1], 2) == t[1:]) + 1, [len(t)]])
    places = np.append(t, 1)[starts]
    return starts[np.abs(places - hinges[:, None]).argmin(axis=1)]


def crossing_diagram(structure: Structure, collapse: Collapse, display: Display) -> Figure:
    title = f"The collapse factor as the vehicle crosses: {collapse.cause.label}"
    x_title = f"position of the first axle, {display.head('x')}"
    chart = Chart(structure, title, x_title, "collapse factor", height=TALL, y_from_zero=True)
    unit = display.unit("x").size
    shown = REACH.factors * collapse.factor or math.inf
    for crossing in collapse.crossings:
        words, colour = DIRECTIONS[crossing.direction]
        factor = np.where(np.isfinite(crossing.factor) & (crossing.factor <= shown), crossing.factor, np.nan)
        chart.line(crossing.x / unit + 1j * factor, color=colour, linewidth=1.3)
        if len(collapse.crossings) > 1:
            chart.key(words, color=colour)

    span, _ = structure.axis.end
    chart.line([1j, span / unit + 1j], color=RED, linewidth=0.8, linestyle="--")
    chart.key("a factor of 1, over the span", color=RED, linewidth=0.8, linestyle="--")
    if collapse.traffic.axles:
        worst = complex(collapse.traffic.axles[0] / unit, collapse.factor)
        chart.dots([worst], INK)
        chart.label(worst, 1j, factor_in_words(collapse.factor))
    track = collapse.traffic.track
    if track and track.traffic.lane and collapse.traffic_factors.lane:
        chart.note("The lane load lies wherever it is worst.")
    return chart.finish()
