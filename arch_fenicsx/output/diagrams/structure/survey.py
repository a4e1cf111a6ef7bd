"""The surveyed points beside the curve that was fitted to them."""

from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ....model.structure import Structure
from ....numerics.piecewise import Array
from ...display import Display
from ..drawing.canvas import Canvas
from ..drawing.style import BLUE, GREY, PALE, RED


class _Picture(NamedTuple):
    greatest_miss: float = 0.05  # at most, as a fraction of the structure's size
    greatest_magnification: float = 1000
    most_stalks: int = 400  # more points are drawn as small dots alone


PICTURE = _Picture()


def survey_diagram(structure: Structure, display: Display) -> Figure:
    surveyed = structure.axis.surveyed
    assert surveyed is not None
    curve = surveyed.curve
    canvas = Canvas(structure, display, "The survey and the fitted curve")

    def places(t: Array, outward: Array | float = 0.0) -> Array:
        x, y, slope, _ = curve.axis.at(t)
        beside = x + 1j * y + 1j * outward * np.exp(1j * slope)
        return (beside + curve.start - surveyed.origin) / canvas.unit

    if structure.section.has_depth:
        canvas.depth_of_arch(color=PALE, linewidth=0, zorder=0)
    canvas.members(GREY, 0.8)
    canvas.line(places(np.union1d(canvas.t, curve.axis.kinks)), color=BLUE, linewidth=1.1, zorder=8)
    if surveyed.offset:
        canvas.key(f"fitted {structure.model.arch.face} face", color=BLUE)
        canvas.key("axis", color=GREY)
    else:
        canvas.key("fitted axis", color=BLUE)

    feet = curve.axis.marks
    greatest = np.abs(curve.misses).max()
    factor = _magnification(greatest / canvas.unit / canvas.size)
    drawn = places(feet, factor * curve.misses)
    is_dense = len(feet) > PICTURE.most_stalks
    if not is_dense:
        canvas.lines(np.column_stack([places(feet), drawn]), color=RED, linewidth=0.5, zorder=6)
    canvas.dots(drawn, RED, size=0.5 if is_dense else 2)
    magnified = f", with their misses × {factor:,.0f}" if factor > 1 else ""
    canvas.marker_key(f"{len(feet):,} points{magnified}", RED, "o", 3)
    if greatest:
        worst = int(np.abs(curve.misses).argmax())
        text = f"{surveyed.survey.label(worst)}: {display.amount('uy', greatest, 2)}"
        canvas.label(drawn[worst], drawn[worst] - places(feet[worst]), text, RED, leader=True)
    return canvas.finish()


def _magnification(greatest_miss: float) -> float:
    """Return a round factor for misses of which the greatest is this fraction of the structure's size."""
    if not greatest_miss:
        return 1
    most = min(PICTURE.greatest_miss / greatest_miss, PICTURE.greatest_magnification)
    return float(max((n * 10**k for k in range(4) for n in (1, 2, 5) if n * 10**k <= most), default=1))
