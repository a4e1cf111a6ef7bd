"""N, V and M, drawn at right angles to the axis."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ...analysis.envelope import Envelope
from ...analysis.results import Result
from ...piecewise import Array
from ..display import Display, magnitude
from .canvas import SAMPLES, Canvas
from .sheet import BLUE, INK, RED


class Drawn(NamedTuple):
    title: str
    side: int  # 1 if a positive value is drawn outside the arch, -1 if inside


QUANTITIES = {
    "N": Drawn("axial force N, positive outside", 1),
    "V": Drawn("shear force V, positive outside", 1),
    "M": Drawn("bending moment M, on the stretched side", -1),
}
# The largest value's distance from the axis, as a share of the arch's size. It is less where a tight curve
# would fold the diagram over itself, but stays large enough to read.
REACH, LEAST_REACH, SHARE_OF_RADIUS = 0.13, 0.05, 0.7
# Further peaks get a label if they reach this share of the largest, and lie this share of the arc apart.
LESSER_PEAKS, LESSER_HEIGHT, LESSER_APART = 3, 0.25, 0.12
# A curve that varies by less than this share of its largest value has no peaks to speak of.
FLAT = 0.01


def force_diagram(name: str, result: Result, display: Display) -> Figure:
    title = QUANTITIES[name].title
    canvas = Canvas(result._structure, display, f"{title[0].upper()}{title[1:]}: {result.name}")
    curves = result.along(SAMPLES)
    return _on_arch(canvas, name, curves["s"], [curves[name]], result.extremes[name])


def force_envelope(name: str, envelope: Envelope, display: Display) -> Figure:
    canvas = Canvas(envelope.results._structure, display, f"Envelope: {QUANTITIES[name].title}")
    return _on_arch(canvas, name, *bounds(envelope, name), envelope.extremes[name])


def bounds(envelope: Envelope, name: str) -> tuple[Array, list[Array]]:
    """The arc lengths, and a quantity's least and greatest value at each."""
    curves = [np.array([row[name][end]["value"] for row in envelope.along]) for end in ("min", "max")]
    return np.array([row["s"] for row in envelope.along]), curves


def _on_arch(canvas: Canvas, name: str, s: Array, curves: list[Array], extremes: dict[str, Any]) -> Figure:
    """One curve, or an envelope's two."""
    t, largest = canvas.shares(s), magnitude(extremes)
    scale = QUANTITIES[name].side * _reach(canvas, t) / (largest or 1)
    points, normals = canvas.points(t), scale * canvas.normals(t)
    for colour, part in ((BLUE, np.maximum(curves[-1], 0)), (RED, np.minimum(curves[0], 0))):
        outline = np.concatenate([points + normals * part, points[::-1]])
        canvas.area(outline, color=colour, alpha=0.22, linewidth=0)
    for curve, colour in zip(curves, (RED, BLUE) if len(curves) == 2 else (INK,), strict=True):
        canvas.line([points[0], *(points + normals * curve), points[-1]], color=colour, linewidth=0.9)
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
        for i in _lesser_peaks(t, sign * curve / (largest or 1), taken):
            mark(t[i], curve[i], "≈ " + canvas.display.amount(name, curve[i], 3))  # only a sample
    return canvas.finish()


def _reach(canvas: Canvas, t: Array) -> float:
    tightest = np.abs(canvas.structure.axis.at(t).curvature).max() * canvas.unit * canvas.size
    share = np.clip(SHARE_OF_RADIUS / tightest, LEAST_REACH, REACH) if tightest else REACH
    return float(share * canvas.size)


def _lesser_peaks(t: Array, height: Array, taken: list[float]) -> list[int]:
    """The highest tops that stand clear of the places taken. A height of 1 is the largest value's."""
    if np.ptp(height) < FLAT:
        return []
    around = np.pad(height, 1, constant_values=-np.inf)
    tops = np.flatnonzero((height > around[:-2]) & (height >= around[2:]) & (height > LESSER_HEIGHT))
    found: list[int] = []
    for i in tops[np.argsort(-height[tops])]:
        if len(found) < LESSER_PEAKS and all(abs(t[i] - at) > LESSER_APART for at in [*taken, *t[found]]):
            found.append(i)
    return found
