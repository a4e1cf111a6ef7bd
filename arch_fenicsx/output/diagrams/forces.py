"""N, V, M and the ground's force, drawn at right angles to the axis."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ...analysis.envelope import Envelope
from ...equals import GREATEST_SHARE, first_greatest
from ...model.parts import Part
from ...piecewise import Array
from ...results.cases import Result, magnitude
from ..display import Display
from .canvas import HAIR, SAMPLES, Canvas
from .ground import draw_fills
from .reactions import tie_forces
from .sheet import BLUE, INK, RED


class Drawn(NamedTuple):
    title: str
    side: int  # 1 if a positive value is drawn outside the arch, -1 if inside


QUANTITIES = {
    "N": Drawn("axial force N, positive outside", 1),
    "V": Drawn("shear force V, positive outside", 1),
    "M": Drawn("bending moment M, on the stretched side", -1),
    "ground": Drawn("force of the ground, on the side that it pushes from", -1),
}
# The largest value's distance from the axis, as a share of the arch's size. It is less where a tight curve
# would fold the diagram over itself, but stays large enough to read.
REACH, LEAST_REACH, SHARE_OF_RADIUS = 0.13, 0.05, 0.7
# The same on a bridge, whose members' diagrams should keep apart
BRIDGE_REACH = 0.06
# Further peaks get a label if they reach this share of the largest, and lie this share of the arc apart.
LESSER_PEAKS, LESSER_HEIGHT, LESSER_APART = 3, 0.25, 0.12
# A curve that varies by less than this share of its largest value has no peaks to speak of.
FLAT = 0.01
# Neighbours that differ by less than this share of it differ by round-off.
LEVEL = 1e-9


class Curve(NamedTuple):
    """A quantity along one member: one curve, or an envelope's two."""

    s: Array
    values: list[Array]
    extremes: dict[str, Any]


def curves_of(subject: Result | Envelope, name: str) -> dict[Part, Curve]:
    """For each member that has the quantity."""
    extremes = {part: each[name] for part, each in subject._extremes_of.items() if name in each}
    if isinstance(subject, Result):
        along = subject._along_each(SAMPLES)
        return {part: Curve(along[part]["s"], [along[part][name]], ends) for part, ends in extremes.items()}
    rows = dict(zip(subject._structure.parts, subject._alongs, strict=True))
    return {part: ranges_along(rows[part], name, ends) for part, ends in extremes.items()}


def ranges_along(rows: list[dict[str, Any]], name: str, extremes: dict[str, Any]) -> Curve:
    values = [np.array([row[name][end]["value"] for row in rows]) for end in rows[0][name]]
    return Curve(np.array([row["s"] for row in rows]), values, extremes)


def title_of(what: str, subject: Result | Envelope) -> str:
    return (
        f"{what[0].upper()}{what[1:]}: {subject.name}" if isinstance(subject, Result) else f"Envelope: {what}"
    )


def force_diagram(name: str, subject: Result | Envelope, display: Display) -> Figure:
    canvas = Canvas(subject._structure, display, title_of(QUANTITIES[name].title, subject))
    if name == "ground":
        draw_fills(canvas, subject.name if isinstance(subject, Result) else None)
    draw_curves(canvas, name, curves_of(subject, name), QUANTITIES[name].side)
    if name == "N":
        canvas.label_ties(tie_forces(subject, display))
    return canvas.finish()


def draw_curves(canvas: Canvas, name: str, curves: dict[Part, Curve], side: int) -> None:
    """Each on its own member, and all to one scale. Of the columns, only the worst has labels."""
    sizes, structure = {part: magnitude(curve.extremes) for part, curve in curves.items()}, canvas.structure
    scale = side * reach_of(canvas) / (max(sizes.values()) or 1)
    columns = {part: size for part, size in sizes.items() if part in structure.columns}
    labelled = [*structure.parts[:2], *([first_greatest(columns, GREATEST_SHARE)] if columns else [])]
    canvas.arch()
    for part, curve in curves.items():
        s, values = _twice_at_corners(canvas, curve.s, curve.values) if part is structure.arch else curve[:2]
        _draw(canvas, part, s, values, scale)
        if part in labelled:
            _label(canvas, name, part, Curve(s, values, curve.extremes), scale)


def _draw(canvas: Canvas, part: Part, s: Array, curves: list[Array], scale: float) -> None:
    t, is_arch = canvas.shares(s, part), part is canvas.structure.arch
    points, normals = canvas.points(t), scale * canvas.normals(t)
    # Each leg of a frame has a diagram of its own, which returns to the axis at the corners.
    members = np.split(np.arange(len(t)), np.searchsorted(t, canvas.corners) if is_arch else [])
    for colour, lobe in ((BLUE, np.maximum(curves[-1], 0)), (RED, np.minimum(curves[0], 0))):
        for i in members:
            outline = np.concatenate([(points + normals * lobe)[i], points[i[::-1]]])
            canvas.area(outline, color=colour, alpha=0.22, linewidth=0)
    joined = is_arch and canvas.structure.axis.closed and not canvas.structure.axis.seam
    for curve, colour in zip(curves, (RED, BLUE) if len(curves) == 2 else (INK,), strict=True):
        tips = points + normals * curve
        strokes = [[points[i[0]], *tips[i], points[i[-1]]] for i in members]
        if joined:
            strokes[0][0] = strokes[-1][-1] = tips[0]
        canvas.lines(strokes, color=colour, linewidth=0.9 if is_arch else 0.7)


def _label(canvas: Canvas, name: str, part: Part, curve: Curve, scale: float) -> None:
    (s, curves, extremes), structure = curve, canvas.structure
    t, largest = canvas.shares(s, part), magnitude(extremes)
    whose = f"{part.name} " if structure.deck else ""

    def mark(at: float, value: float, text: str) -> None:
        offset, colour = complex(canvas.normals(at)) * scale * value, RED if value < 0 else BLUE
        point = complex(canvas.points(at)) + offset
        canvas.dots([point], colour)
        canvas.label(point, offset, text, colour)

    def share(extreme: dict[str, Any]) -> float:
        """At a jump, that of the side which has the extreme."""
        there = np.flatnonzero(np.isclose(s, extreme["s"], rtol=1e-9, atol=0))
        if not len(there):
            return float(canvas.shares(np.array([extreme["s"]]), part)[0])
        return float(t[there[np.abs(np.array(curves)[:, there] - extreme["value"]).min(axis=0).argmin()]])

    # A constant is labelled once, and a zero only if there is nothing else.
    peaks = {canvas.display.number(name, end["value"]): end for end in extremes.values()}
    if len(peaks) > 1:
        peaks.pop("0", None)
    for peak in peaks.values():
        if not structure.deck or abs(peak["value"]) >= LESSER_HEIGHT * largest:
            mark(share(peak), peak["value"], whose + canvas.display.amount(name, peak["value"]))
    for sign, values in () if structure.deck else ((-1, curves[0]), (1, curves[-1])):
        taken = [share(peak) for peak in peaks.values() if sign * peak["value"] > 0]
        for top in _lesser_peaks(t, sign * values / (largest or 1), taken, canvas.structure.axis.closed):
            mark(t[top], values[top], "≈ " + canvas.display.amount(name, values[top], 3))  # only a sample


def _twice_at_corners(canvas: Canvas, s: Array, curves: list[Array]) -> tuple[Array, list[Array]]:
    """Where nothing jumps at a corner, the direction of the drawing still does."""
    at_corner = np.abs(s[:, None] / canvas.structure.axis.length - canvas.corners) < HAIR / 2
    once = at_corner[:, at_corner.sum(axis=0) == 1].any(axis=1)
    return np.repeat(s, 1 + once), [np.repeat(curve, 1 + once) for curve in curves]


def reach_of(canvas: Canvas) -> float:
    most = BRIDGE_REACH if canvas.structure.deck else REACH
    tightest = np.abs(canvas.structure.axis.at(canvas.t).curvature).max() * canvas.unit * canvas.size
    share = np.clip(SHARE_OF_RADIUS / tightest, LEAST_REACH, most) if tightest else most
    return float(share * canvas.size)


def _lesser_peaks(t: Array, height: Array, taken: list[float], ring: bool) -> list[int]:
    """The highest tops that stand clear of the places taken. A height of 1 is the largest value's."""
    if np.ptp(height) < FLAT:
        return []
    # A top is a run of equal heights, as along a member under a constant force. Its label is at its middle.
    first = np.flatnonzero(np.abs(np.diff(height, prepend=np.inf)) > LEVEL)
    last, levels = np.append(first[1:], len(t)) - 1, height[first]
    around = np.pad(levels, 1, constant_values=-np.inf)
    tops = np.flatnonzero((levels > around[:-2]) & (levels > around[2:]) & (levels > LESSER_HEIGHT))
    found: list[int] = []
    for top in tops[np.argsort(-np.round(levels[tops] / GREATEST_SHARE), kind="stable")]:
        others = np.array([*taken, *t[found]])[:, None] + ([-1, 0, 1] if ring else [0])
        near = (others > t[first[top]] - LESSER_APART) & (others < t[last[top]] + LESSER_APART)
        if len(found) < LESSER_PEAKS and not near.any():
            found.append(int(first[top] + last[top]) // 2)
    return found
