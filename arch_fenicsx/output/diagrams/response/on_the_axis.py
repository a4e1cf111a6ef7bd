"""A quantity such as N, V or M, drawn on the members at right angles to their axes."""

from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ....model.elements import ARCH
from ....model.parts import Part
from ....model.structure import Structure
from ....numerics.equals import GREATEST_SHARE, first_greatest
from ....numerics.piecewise import Array
from ....results.quantities import LATERAL, Quantity
from ....results.records import CaseRecord
from ....results.values import Extreme
from ...display import Display
from ..drawing.canvas import Canvas
from ..drawing.elevation import HAIR
from ..drawing.style import BLUE, INK, RED, colour_of_sign
from ..structure.braces import draw_braces
from ..structure.ground import draw_fills
from ..structure.reactions import label_tie_forces
from .curves import Curve, Subject, after_the_member, curves_of, s_of, title_of


class _Reach(NamedTuple):
    """How far from the axis the largest value is drawn, as a fraction of the structure's size."""

    on_an_arch: float = 0.13
    on_a_bridge: float = 0.06  # the diagrams of its members should keep apart
    # A tight curve would fold the diagram over itself. It then reaches only this fraction of the radius,
    # but stays large enough to read.
    of_the_radius: float = 0.7
    least: float = 0.05


class _LesserPeaks(NamedTuple):
    """Which peaks get a label beside the extremes. Heights are fractions of the largest value."""

    most: int = 3
    least_height: float = 0.25
    least_distance: float = 0.12  # from another label's peak, as a fraction of the arc
    flat: float = 0.01  # a curve that varies by less has no peaks to speak of
    round_off: float = 1e-9  # neighbours that differ by less are level


REACH = _Reach()
LESSER_PEAKS = _LesserPeaks()


def diagram_on_the_axis(quantity: Quantity, subject: Subject, display: Display) -> Figure:
    """Draw a quantity on each member that has it, all to one scale."""
    structure = subject.structure
    canvas = Canvas(structure, display, title_of(f"{quantity.title}, {quantity.side.words}", subject))
    if quantity.name == "ground":
        draw_fills(canvas, subject.factors if isinstance(subject, CaseRecord) else structure.cases)
    canvas.members()

    results = subject.planes[quantity.plane]
    curves = curves_of(results.members, quantity.name)
    if quantity.plane == LATERAL:
        curves = [curve for curve in curves if curve.part.id == ARCH]
    largest = max(curve.extremes.magnitude for curve in curves)
    scale = quantity.side.sign * reach_of(canvas) / (largest or 1)
    labelled = labelled_parts(structure, curves)
    for curve in curves:
        if curve.part.id == ARCH:
            curve = _doubled_at_corners(canvas, curve)
        _draw_curve(canvas, curve, scale)
        if curve.part in labelled:
            _label_peaks(canvas, quantity.name, curve, scale)

    if quantity.name == "N":
        label_tie_forces(canvas, results)
    if quantity.plane == LATERAL:
        draw_braces(canvas, structure, lambda t, face: canvas.points(t))
    return canvas.finish()


def reach_of(canvas: Canvas) -> float:
    """Return how far from the axis the largest value is drawn."""
    reach = REACH.on_a_bridge if canvas.structure.deck else REACH.on_an_arch
    curvature = np.abs(canvas.structure.axis.at(canvas.t).curvature).max() * canvas.unit * canvas.size
    if curvature:
        reach = np.clip(REACH.of_the_radius / curvature, REACH.least, reach)
    return float(reach * canvas.size)


def labelled_parts(structure: Structure, curves: list[Curve]) -> list[Part]:
    """Return the members whose peaks get labels: the arch, the deck, and the worst of the columns."""
    columns = {curve.part: curve.extremes.magnitude for curve in curves if curve.part in structure.columns}
    parts = [curve.part for curve in curves if curve.part not in columns]
    if columns:
        parts.append(first_greatest(columns, GREATEST_SHARE))
    return parts


def _doubled_at_corners(canvas: Canvas, curve: Curve) -> Curve:
    """Return the curve with two points at each corner, where the drawing turns even if nothing jumps."""
    at_corner = np.abs(curve.s[:, None] / canvas.structure.axis.length - canvas.corners) < HAIR / 2
    has_one_point = at_corner.sum(axis=0) == 1
    repeats = 1 + at_corner[:, has_one_point].any(axis=1)
    lines = [np.repeat(line, repeats) for line in curve.lines]
    return curve._replace(s=np.repeat(curve.s, repeats), lines=lines)


def _draw_curve(canvas: Canvas, curve: Curve, scale: float) -> None:
    t = canvas.t_at(curve.s, curve.part)
    points = canvas.points(t)
    normals = scale * canvas.normals(t)
    legs = [np.arange(len(t))]
    width = 0.7
    is_endless = False
    if curve.part.id == ARCH:
        # Each leg of a frame has a diagram of its own, which returns to the axis at the corners.
        legs = np.split(np.arange(len(t)), np.searchsorted(t, canvas.corners))
        width = 0.9
        is_endless = canvas.structure.axis.closed and not canvas.structure.axis.seam

    for colour, lobe in ((BLUE, np.maximum(curve.upper, 0)), (RED, np.minimum(curve.lower, 0))):
        tips = points + normals * lobe
        for leg in legs:
            canvas.area(np.concatenate([tips[leg], points[leg[::-1]]]), color=colour, alpha=0.22, linewidth=0)

    colours = (RED, BLUE) if len(curve.lines) == 2 else (INK,)
    for line, colour in zip(curve.lines, colours, strict=True):
        tips = points + normals * line
        strokes = [[points[leg[0]], *tips[leg], points[leg[-1]]] for leg in legs]
        if is_endless:
            strokes[0][0] = tips[0]
            strokes[-1][-1] = tips[0]
        canvas.lines(strokes, color=colour, linewidth=width)


def _label_peaks(canvas: Canvas, name: str, curve: Curve, scale: float) -> None:
    """Label the extremes, and on an arch that stands alone also some lesser peaks."""
    structure = canvas.structure
    display = canvas.display
    largest = curve.extremes.magnitude
    extremes = _distinct_extremes(display, name, curve)
    for extreme in extremes:
        if not structure.deck or abs(extreme.value) >= LESSER_PEAKS.least_height * largest:
            text = after_the_member(display.amount(name, extreme.value), structure, curve.part)
            _mark(canvas, _t_of(canvas, curve, extreme), extreme.value, scale, text)
    if structure.deck:
        return

    t = canvas.t_at(curve.s, curve.part)
    for sign, line in ((-1, curve.lower), (1, curve.upper)):
        taken = [_t_of(canvas, curve, extreme) for extreme in extremes if sign * extreme.value > 0]
        heights = sign * line / (largest or 1)
        for peak in _lesser_peaks(t, heights, taken, structure.axis.closed):
            # The value is only that of the nearest point drawn.
            _mark(canvas, t[peak], line[peak], scale, f"≈ {display.amount(name, line[peak], 3)}")


def _distinct_extremes(display: Display, name: str, curve: Curve) -> list[Extreme]:
    """Return the extremes to label. A constant is labelled once, and a zero only if there is nothing else."""
    by_text = {display.number(name, end.value): end for end in curve.extremes.ends.values()}
    if len(by_text) > 1:
        by_text.pop("0", None)
    return list(by_text.values())


def _t_of(canvas: Canvas, curve: Curve, extreme: Extreme) -> float:
    """Return the t of an extreme. At a jump, it lies on the side that has the value."""
    there = np.flatnonzero(np.isclose(curve.s, s_of(extreme), rtol=1e-9, atol=0))
    if not len(there):
        return canvas.t_at(np.array([s_of(extreme)]), curve.part).item()
    misses = np.abs(np.array(curve.lines)[:, there] - extreme.value).min(axis=0)
    return float(canvas.t_at(curve.s, curve.part)[there[misses.argmin()]])


def _mark(canvas: Canvas, t: float, value: float, scale: float, text: str) -> None:
    offset = complex(canvas.normals(t)) * scale * value
    point = complex(canvas.points(t)) + offset
    canvas.dots([point], colour_of_sign(value))
    canvas.label(point, offset, text, colour_of_sign(value))


def _lesser_peaks(t: Array, heights: Array, taken: list[float], is_ring: bool) -> list[int]:
    """Return the indices of the highest peaks that stand clear of each other, and of the t that are taken."""
    if np.ptp(heights) < LESSER_PEAKS.flat:
        return []
    # A peak is a run of equal heights, as along a member under a constant force. Its label is at its middle.
    firsts = np.flatnonzero(np.abs(np.diff(heights, prepend=np.inf)) > LESSER_PEAKS.round_off)
    lasts = np.append(firsts[1:], len(t)) - 1
    levels = heights[firsts]
    padded = np.pad(levels, 1, constant_values=-np.inf)
    is_peak = (levels > padded[:-2]) & (levels > padded[2:]) & (levels > LESSER_PEAKS.least_height)
    peaks = np.flatnonzero(is_peak)
    highest_first = peaks[np.argsort(-np.round(levels[peaks] / GREATEST_SHARE), kind="stable")]

    laps = [-1, 0, 1] if is_ring else [0]
    found: list[int] = []
    for run in highest_first:
        others = np.array([*taken, *t[found]])[:, None] + laps
        start = t[firsts[run]] - LESSER_PEAKS.least_distance
        end = t[lasts[run]] + LESSER_PEAKS.least_distance
        is_clear = not ((others > start) & (others < end)).any()
        if is_clear and len(found) < LESSER_PEAKS.most:
            found.append(int(firsts[run] + lasts[run]) // 2)
    return found
