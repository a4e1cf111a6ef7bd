"""The deflected shape."""

import numpy as np
from matplotlib.figure import Figure

from ...analysis.results import Result
from ..display import Display, digits
from .canvas import SAMPLES, Canvas
from .sheet import BLUE, GREY

# The largest displacement is drawn at about this share of the arc length.
DRAWN_SIZE = 0.05


def deflection_diagram(result: Result, display: Display) -> Figure:
    structure, curves = result._structure, result.along(SAMPLES)
    moved = curves["ux"] + 1j * curves["uy"]
    peak = int(np.abs(moved).argmax())
    factor = float(f"{DRAWN_SIZE * structure.axis.length / abs(moved[peak]):.1g}") if moved[peak] else 1.0
    canvas = Canvas(
        structure, display, f"Deflected shape, drawn {digits(factor)} times as large: {result.name}"
    )
    canvas.arch(GREY, 1)
    shape = canvas.points(canvas.shares(curves["s"])) + factor * moved / canvas.unit
    canvas.line(shape, color=BLUE, linewidth=2, zorder=5)
    canvas.dots([shape[peak]], BLUE, size=5)
    text = ", ".join(f"{name} = {display.amount(name, curves[name][peak])}" for name in ("ux", "uy"))
    canvas.label(shape[peak], moved[peak], text, BLUE)
    return canvas.finish()
