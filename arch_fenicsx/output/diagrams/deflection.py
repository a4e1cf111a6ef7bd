"""The deflected shape, and the modes of buckling and vibration."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from ...equals import GREATEST_SHARE, first_highest
from ...model.parts import Part
from ...piecewise import Array
from ...results.cases import Result
from ...results.curves import Curves
from ...results.modes import Mode
from ...results.positions import points_on
from ..display import Display, digits, the
from ..stability import frequency_unit, signed_imperfection
from .canvas import LABELLED, SAMPLES, Canvas
from .ground import draw_bedding
from .sheet import BLUE, GREY, ORANGE, RED

# The largest displacement is drawn at about this share of the arch's size. A flat arch would then seem to
# have collapsed, and gets this share of its height, down to half as much.
DRAWN_SIZE, SHARE_OF_HEIGHT = 0.06, 0.25
# Arrows show a mode's movement along the axis too. Those below this share of the longest are left out.
ARROWS, SHORTEST = 20, 0.3

# The curves along each member
Members = dict[Part, dict[str, Array]]


def deflection_diagram(result: Result, display: Display) -> Figure:
    structure, members = result._structure, result._along_each(SAMPLES)
    moved = np.concatenate([curves["ux"] + 1j * curves["uy"] for curves in members.values()])
    peak = int(first_highest(np.abs(moved), GREATEST_SHARE * np.abs(moved).max()))
    factor = float(f"{_drawn_size(members) / abs(moved[peak]):.1g}") if moved[peak] else 1.0
    if structure.model.analysis.order == 2:
        factor = max(factor, 1)  # large rotations, scaled down, would show a shape that the arch never has
    scale = "to scale" if factor == 1 else f"drawn {digits(factor)} times as large"
    canvas = Canvas(structure, display, f"Deflected shape, {scale}: {result.name}")
    slack = structure.slack([bar["force"] for bar in result.ties + result.hangers])
    shape = _draw_moved(canvas, members, factor, slack)
    canvas.dots([shape[peak]], BLUE, size=5)
    text = f"ux = {display.amount('ux', moved[peak].real)}, uy = {display.amount('uy', moved[peak].imag)}"
    canvas.label(shape[peak], moved[peak], text, BLUE)
    if result.imperfection:
        imperfection = signed_imperfection(result.imperfection, display)
        canvas.key(f"without the imperfection of {imperfection}, from which it counts", color=BLUE)
    return canvas.finish()


def imperfection_diagram(result: Result, display: Display) -> Figure:
    assert result._imperfect and result.imperfection
    members = along_each(result._imperfect.shape)
    factor = float(f"{_drawn_size(members) / abs(result.imperfection):.1g}")
    size = signed_imperfection(result.imperfection, display)
    canvas = Canvas(
        result._structure,
        display,
        f"Imperfection of {size}, drawn {digits(factor)} times as large: {result.name}",
    )
    _draw_moved(canvas, members, factor * result.imperfection)
    canvas.key("the unloaded shape", color=BLUE)
    return canvas.finish()


def buckling_diagram(mode: Mode, number: int, case: str, display: Display) -> Figure:
    return _mode_diagram(mode, display, f"Buckling mode {number}, factor {digits(mode.value)}: {case}")


def vibration_diagram(mode: Mode, number: int, display: Display) -> Figure:
    frequency = f"{digits(mode.value)} {frequency_unit(mode.shape.structure)}"
    return _mode_diagram(mode, display, f"Mode of vibration {number}: {frequency}")


def along_each(shape: Curves) -> Members:
    structure = shape.structure
    return {
        part: shape.on(part).along(points_on(structure, part, SAMPLES), np.empty(0))
        for part in structure.parts
    }


def _mode_diagram(mode: Mode, display: Display, title: str) -> Figure:
    """A mode's largest displacement is 1."""
    canvas, members = Canvas(mode.shape.structure, display, title), along_each(mode.shape)
    size, arch = _drawn_size(members), members[canvas.structure.arch]
    shape = _draw_moved(canvas, members, size)[: len(arch["s"])]
    moved = size / canvas.unit * (arch["ux"] + 1j * arch["uy"])
    some = np.searchsorted(arch["s"], arch["s"][-1] * (np.arange(ARROWS) + 0.5) / ARROWS)
    some = some[np.abs(moved[some]) > SHORTEST * size / canvas.unit]
    if not canvas.structure.deck:
        canvas.arrows(list(np.column_stack([shape - moved, shape])[some]), ORANGE, 0.7)
    else:
        canvas.key(f"mostly in {the(mode.member)}", color=BLUE)
    return canvas.finish()


def _drawn_size(members: Members) -> float:
    width, height = (np.ptp(np.concatenate([curves[name] for curves in members.values()])) for name in "xy")
    most = DRAWN_SIZE * max(width, height) * (0.6 if len(members) > 1 else 1)
    return float(np.clip(SHARE_OF_HEIGHT * height, most / 2, most))


def _draw_moved(canvas: Canvas, members: Members, factor: float, slack: Sequence[bool] = ()) -> Array:
    """The structure moved by this factor on its displacements, over the unloaded one. Gives its points."""
    draw_bedding(canvas, on_face=False)
    canvas.arch(GREY, 1)
    places = [canvas.shares(curves["s"], part) for part, curves in members.items()]
    shapes = [
        canvas.points(t) + factor / canvas.unit * (curves["ux"] + 1j * curves["uy"])
        for t, curves in zip(places, members.values(), strict=True)
    ]
    canvas.line(shapes[0], color=BLUE, linewidth=2, zorder=5)
    if shapes[1:]:
        canvas.lines(shapes[1:], color=BLUE, linewidth=1.5, zorder=5)
    t, shape = np.concatenate(places), np.concatenate(shapes)
    ends = np.interp(canvas.bar_places(), t, shape)
    if len(ends):
        loose = np.array(slack or np.zeros(len(ends)), bool)
        canvas.lines(ends[~loose], color=BLUE, linewidth=0.8 if len(ends) <= LABELLED else 0.5, zorder=5)
        if loose.any():
            canvas.lines(ends[loose], color=RED, linewidth=0.8, linestyle=":", zorder=5)
            canvas.key("slack", color=RED, linestyle=":")
    canvas.hinges(np.interp(canvas.hinge_places(), t, shape), BLUE)
    return shape
