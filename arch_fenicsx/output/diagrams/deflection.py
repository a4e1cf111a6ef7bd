"""The deflected shape, and the modes of buckling and vibration."""

import numpy as np
from matplotlib.figure import Figure

from ...equals import GREATEST_SHARE, first_highest
from ...piecewise import Array
from ...results.cases import Mode, Result
from ..display import Display, digits
from ..stability import frequency_unit, signed_imperfection
from .canvas import SAMPLES, Canvas
from .ground import draw_bedding
from .sheet import BLUE, GREY, ORANGE

# The largest displacement is drawn at about this share of the arch's size. A flat arch would then seem to
# have collapsed, and gets this share of its height, down to half as much.
DRAWN_SIZE, SHARE_OF_HEIGHT = 0.06, 0.25
# Arrows show a mode's movement along the axis too. Those below this share of the longest are left out.
ARROWS, SHORTEST = 20, 0.3


def deflection_diagram(result: Result, display: Display) -> Figure:
    structure, curves = result._structure, result.along(SAMPLES)
    moved = curves["ux"] + 1j * curves["uy"]
    peak = int(first_highest(np.abs(moved), GREATEST_SHARE * np.abs(moved).max()))
    factor = float(f"{_drawn_size(curves) / abs(moved[peak]):.1g}") if moved[peak] else 1.0
    if structure.model.analysis.order == 2:
        factor = max(factor, 1)  # large rotations, scaled down, would show a shape that the arch never has
    scale = "to scale" if factor == 1 else f"drawn {digits(factor)} times as large"
    canvas = Canvas(structure, display, f"Deflected shape, {scale}: {result.name}")
    shape = _draw_moved(canvas, curves["s"], factor * moved / canvas.unit)
    canvas.dots([shape[peak]], BLUE, size=5)
    text = ", ".join(f"{name} = {display.amount(name, curves[name][peak])}" for name in ("ux", "uy"))
    canvas.label(shape[peak], moved[peak], text, BLUE)
    if result.imperfection:
        imperfection = signed_imperfection(result.imperfection, display)
        canvas.key(f"without the imperfection of {imperfection}, from which it counts", color=BLUE)
    return canvas.finish()


def buckling_diagram(mode: Mode, number: int, case: str, display: Display) -> Figure:
    return _mode_diagram(mode, display, f"Buckling mode {number}, factor {digits(mode.value)}: {case}")


def vibration_diagram(mode: Mode, number: int, display: Display) -> Figure:
    frequency = f"{digits(mode.value)} {frequency_unit(mode.shape.structure)}"
    return _mode_diagram(mode, display, f"Mode of vibration {number}: {frequency}")


def _mode_diagram(mode: Mode, display: Display, title: str) -> Figure:
    """A mode's largest displacement is 1."""
    canvas = Canvas(mode.shape.structure, display, title)
    curves = mode.shape.along(SAMPLES, np.empty(0))
    moved = _drawn_size(curves) / canvas.unit * (curves["ux"] + 1j * curves["uy"])
    shape = _draw_moved(canvas, curves["s"], moved)
    some = np.searchsorted(curves["s"], curves["s"][-1] * (np.arange(ARROWS) + 0.5) / ARROWS)
    some = some[np.abs(moved[some]) > SHORTEST * np.abs(moved).max()]
    canvas.arrows(list(np.column_stack([shape - moved, shape])[some]), ORANGE, 0.7)
    return canvas.finish()


def _drawn_size(curves: dict[str, Array]) -> float:
    width, height = np.ptp(curves["x"]), np.ptp(curves["y"])
    most = DRAWN_SIZE * max(width, height)
    return float(np.clip(SHARE_OF_HEIGHT * height, most / 2, most))


def _draw_moved(canvas: Canvas, s: Array, moved: Array) -> Array:
    """The arch and its ties, moved so far at each arc length, over the unloaded arch. Gives its points."""
    draw_bedding(canvas, on_face=False)
    canvas.arch(GREY, 1)
    t = canvas.shares(s)
    shape = canvas.points(t) + moved
    canvas.line(shape, color=BLUE, linewidth=2, zorder=5)
    if ties := canvas.structure.ties:
        ends = np.interp([[tie.start, tie.end] for tie in ties], t, shape)
        canvas.lines(ends, color=BLUE, linewidth=0.8, zorder=5)
    canvas.hinges(np.interp(canvas.structure.hinges, t, shape), BLUE)
    return shape
