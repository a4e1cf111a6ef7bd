"""N, V, M and the ground's force, drawn at right angles to the axis."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ...equals import GREATEST_SHARE
from ...piecewise import Array
from ...results.cases import Result, magnitude
from ...results.envelope import Envelope
from ..display import Display
from .canvas import HAIR, SAMPLES, Canvas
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
# Further peaks get a label if they reach this share of the largest, and lie this share of the arc apart.
LESSER_PEAKS, LESSER_HEIGHT, LESSER_APART = 3, 0.25, 0.12
# A curve that varies by less than this share of its largest value has no peaks to speak of.
FLAT = 0.01
# Neighbours that differ by less than this share of it differ by round-off.
LEVEL = 1e-9


def force_diagram(name: str, result: Result, display: Display) -> Figure:
    title = QUANTITIES[name].title
    canvas = Canvas(result._structure, display, f"{title[0].upper()}{title[1:]}: {result.name}")
    curves = result.along(SAMPLES)
    _draw(canvas, name, curves["s"], [curves[name]], result.extremes[name])
    if name == "N":
        canvas.label_ties(tie_forces(result, display))
    return canvas.finish()


def force_envelope(name: str, envelope: Envelope, display: Display) -> Figure:
    canvas = Canvas(envelope.results._structure, display, f"Envelope: {QUANTITIES[name].title}")
    _draw(canvas, name, *bounds(envelope, name), envelope.extremes[name])
    if name == "N":
        ranges = [[end["value"] for end in tie["force"].values()] for tie in envelope.ties]
        canvas.label_ties(
            [
                f"tie[{number}]: {display.number('force', low)} to {display.amount('force', high)}"
                for number, (low, high) in enumerate(ranges, 1)
            ]
        )
    return canvas.finish()


def bounds(envelope: Envelope, name: str) -> tuple[Array, list[Array]]:
    """The arc lengths, and a quantity's least and greatest value at each."""
    curves = [np.array([row[name][end]["value"] for row in envelope.along]) for end in ("min", "max")]
    return np.array([row["s"] for row in envelope.along]), curves


def _draw(canvas: Canvas, name: str, s: Array, curves: list[Array], extremes: dict[str, Any]) -> None:
    """One curve, or an envelope's two."""
    s, curves = _twice_at_corners(canvas, s, curves)
    t, largest = canvas.shares(s), magnitude(extremes)
    scale = QUANTITIES[name].side * _reach(canvas, t) / (largest or 1)
    points, normals = canvas.points(t), scale * canvas.normals(t)
    # Each member of a frame has a diagram of its own, which returns to the axis at the corners.
    members = np.split(np.arange(len(t)), np.searchsorted(t, canvas.corners))
    for colour, part in ((BLUE, np.maximum(curves[-1], 0)), (RED, np.minimum(curves[0], 0))):
        for i in members:
            outline = np.concatenate([(points + normals * part)[i], points[i[::-1]]])
            canvas.area(outline, color=colour, alpha=0.22, linewidth=0)
    joined = canvas.structure.axis.closed and not canvas.structure.axis.seam
    for curve, colour in zip(curves, (RED, BLUE) if len(curves) == 2 else (INK,), strict=True):
        tips = points + normals * curve
        strokes = [[points[i[0]], *tips[i], points[i[-1]]] for i in members]
        if joined:
            strokes[0][0] = strokes[-1][-1] = tips[0]
        canvas.lines(strokes, color=colour, linewidth=0.9)
    canvas.arch()

    def mark(at: float, value: float, text: str) -> None:
        offset, colour = complex(canvas.normals(at)) * scale * value, RED if value < 0 else BLUE
        point = complex(canvas.points(at)) + offset
        canvas.dots([point], colour)
        canvas.label(point, offset, text, colour)

    def share(extreme: dict[str, Any]) -> float:
        """At a jump, that of the side which has the extreme."""
        there = np.flatnonzero(np.isclose(s, extreme["s"], rtol=1e-9, atol=0))
        if not len(there):
            return float(canvas.shares(np.array([extreme["s"]]))[0])
        return float(t[there[np.abs(np.array(curves)[:, there] - extreme["value"]).min(axis=0).argmin()]])

    # A constant is labelled once, and a zero only if there is nothing else.
    peaks = {canvas.display.number(name, end["value"]): end for end in extremes.values()}
    if len(peaks) > 1:
        peaks.pop("0", None)
    for peak in peaks.values():
        mark(share(peak), peak["value"], canvas.display.amount(name, peak["value"]))
    for sign, curve in ((-1, curves[0]), (1, curves[-1])):
        taken = [share(peak) for peak in peaks.values() if sign * peak["value"] > 0]
        for top in _lesser_peaks(t, sign * curve / (largest or 1), taken, canvas.structure.axis.closed):
            mark(t[top], curve[top], "≈ " + canvas.display.amount(name, curve[top], 3))  # only a sample


def _twice_at_corners(canvas: Canvas, s: Array, curves: list[Array]) -> tuple[Array, list[Array]]:
    """Where nothing jumps at a corner, the direction of the drawing still does."""
    at_corner = np.abs(s[:, None] / canvas.structure.axis.length - canvas.corners) < HAIR / 2
    once = at_corner[:, at_corner.sum(axis=0) == 1].any(axis=1)
    return np.repeat(s, 1 + once), [np.repeat(curve, 1 + once) for curve in curves]


def _reach(canvas: Canvas, t: Array) -> float:
    tightest = np.abs(canvas.structure.axis.at(t).curvature).max() * canvas.unit * canvas.size
    share = np.clip(SHARE_OF_RADIUS / tightest, LEAST_REACH, REACH) if tightest else REACH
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
