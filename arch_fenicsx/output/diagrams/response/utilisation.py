"""The utilisation, drawn on the members and the bars."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ....model.elements import DECK, ElementId
from ....numerics.equals import GREATEST_SHARE, first_greatest
from ....results.planes import PlaneResult
from ....results.quantities import UTILISATION
from ....results.values import Range
from ...display import Display
from ...rounding import digits
from ..drawing.canvas import Canvas
from ..drawing.style import GREEN, GREY, INK, ORANGE, RED
from .curves import Curve, Subject, after_the_member, curves_of, s_of, title_of
from .on_the_axis import labelled_parts, reach_of


class _Band(NamedTuple):
    """The utilisations above `start` have this colour, up to the start of the next band."""

    start: float
    colour: str
    words: str


BANDS = (_Band(0.0, GREEN, "up to 0.8"), _Band(0.8, ORANGE, "0.8 to 1"), _Band(1.0, RED, "above 1"))
# How a band's colour is shown in the key
SWATCH: dict[str, Any] = {"linewidth": 5, "alpha": 0.5, "solid_capstyle": "butt"}


def colour_of_utilisation(value: float) -> str:
    return next((band.colour for band in reversed(BANDS) if value > band.start), GREEN)


def utilisation_diagram(subject: Subject, display: Display) -> Figure:
    structure = subject.structure
    canvas = Canvas(structure, display, title_of("utilisation", subject))
    canvas.members()
    curves = curves_of(subject.in_plane.members, UTILISATION)
    scale = reach_of(canvas) / max([1, *(curve.extremes.magnitude for curve in curves)])
    labelled = labelled_parts(structure, curves)
    for curve in curves:
        own_scale = scale * _factor_on_the_scale(canvas, curve)
        _draw_curve(canvas, curve, own_scale)
        if curve.part in labelled:
            _label_peak(canvas, curve, own_scale)
    _draw_bars(canvas, subject.in_plane)

    for band in BANDS:
        canvas.key(band.words, color=band.colour, **SWATCH)
    canvas.key("1", color=GREY, linewidth=0.8, linestyle="--")
    if any(curve.part in structure.columns for curve in curves):
        canvas.note("columns at half the scale")
    return canvas.finish()


def _factor_on_the_scale(canvas: Canvas, curve: Curve) -> float:
    """Return 1/2 for a column, and −1 for a deck under the arch, which has its diagram below it."""
    part = curve.part
    if part in canvas.structure.columns:
        return 0.5
    if part.id == DECK and canvas.points(part.first).imag < canvas.outline.imag.max():
        return -1
    return 1


def _draw_curve(canvas: Canvas, curve: Curve, scale: float) -> None:
    t = canvas.t_at(curve.s, curve.part)
    points = canvas.points(t)
    outward = scale * canvas.normals(t)
    for band in BANDS:
        top = points + outward * np.maximum(curve.upper, band.start)
        bottom = points + outward * band.start
        outline = np.concatenate([top, bottom[::-1]])
        canvas.area(outline, color=band.colour, alpha=0.3 + 0.4 * band.start, linewidth=0)
    canvas.line(points + outward * curve.upper, color=INK, linewidth=0.7)
    if curve.part not in canvas.structure.columns:
        canvas.line(points + outward, color=GREY, linewidth=0.6, linestyle="--")


def _label_peak(canvas: Canvas, curve: Curve, scale: float) -> None:
    peak = curve.extremes.max
    t = canvas.t_at(np.array([s_of(peak)]), curve.part).item()
    outward = scale * complex(canvas.normals(t))
    tip = complex(canvas.points(t)) + peak.value * outward
    canvas.dots([tip], colour_of_utilisation(peak.value))
    text = after_the_member(f"{digits(peak.value, 3)} ({peak.check})", canvas.structure, curve.part)
    canvas.label(tip, outward, text, RED if peak.value > 1 else INK)


def _draw_bars(canvas: Canvas, results: PlaneResult) -> None:
    """Draw the bars that are checked in their colours, and label the worst tie and the worst hanger."""
    values = {bar.id: _greatest(bar.values[UTILISATION]) for bar in results.bars if UTILISATION in bar.values}
    ends = canvas.ends_of_bars()
    for band in BANDS:
        lines = [ends[bar] for bar, value in values.items() if colour_of_utilisation(value) == band.colour]
        if lines:
            canvas.lines(lines, color=band.colour, linewidth=1.3, zorder=2.6)

    by_kind: dict[str, dict[ElementId, float]] = {}
    for bar, value in values.items():
        by_kind.setdefault(bar.kind, {})[bar] = value
    for of_one_kind in by_kind.values():
        worst = first_greatest(of_one_kind, GREATEST_SHARE)
        canvas.label_bars({worst: f"{worst} {digits(values[worst], 3)}"})


def _greatest(utilisation: float | Range) -> float:
    if isinstance(utilisation, Range):
        return utilisation.max.value
    return utilisation
