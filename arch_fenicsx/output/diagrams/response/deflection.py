"""The structure as it is displaced in its plane: by a case, by an imperfection, or in a mode."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ....model.parts import Part
from ....numerics.equals import GREATEST_SHARE, first_highest
from ....numerics.piecewise import Array
from ....results.curves import Curves
from ....results.modes import Mode
from ....results.positions import points_on
from ....results.records import CaseRecord
from ....results.values import Extreme
from ...display import UTILISATION_DIGITS, Display
from ...phrases import signed_imperfection
from ...rounding import digits
from ..drawing.canvas import Canvas
from ..drawing.style import BLUE, GREY, ORANGE, RED
from ..drawing.text import round_factor
from ..structure.ground import draw_bedding
from .curves import SAMPLES, sampled, title_of


class _DrawnSize(NamedTuple):
    """How large the largest displacement is drawn."""

    of_the_size: float = 0.06
    on_a_bridge: float = 0.6  # a factor on that
    # A flat arch would seem to have collapsed. It gets this fraction of its height, down to half as much.
    of_the_height: float = 0.25


class _ModeArrows(NamedTuple):
    """Arrows show how a mode moves along the axis too."""

    most: int = 20
    shortest: float = 0.3  # as a fraction of the largest displacement


DRAWN_SIZE = _DrawnSize()
MODE_ARROWS = _ModeArrows()


class Displaced(NamedTuple):
    """Points x + iy of one member, and their displacements ux + i·uy, in the model's units."""

    s: Array
    points: Array
    displacements: Array

    @classmethod
    def of(cls, along: dict[str, Array]) -> "Displaced":
        return cls(along["s"], along["x"] + 1j * along["y"], along["ux"] + 1j * along["uy"])


Shape = dict[Part, Displaced]


def deflection_diagram(case: CaseRecord, display: Display, uy: Extreme | None = None) -> Figure:
    """Label this `uy`, or else the largest displacement."""
    structure = case.structure
    results = case.in_plane
    shape = {member.part: Displaced.of(sampled(member)) for member in results.members}
    displacements = np.concatenate([member.displacements for member in shape.values()])
    sizes = np.abs(displacements)
    peak = int(first_highest(sizes, GREATEST_SHARE * sizes.max()))
    largest = displacements[peak]

    factor = 1.0
    if largest:
        factor = round_factor(_drawn_size(shape) / abs(largest))
    if structure.model.analysis.order == 2:
        # Large rotations, scaled down, would show a shape that the arch never has.
        factor = max(factor, 1)
    scale = "to scale" if factor == 1 else f"drawn {digits(factor)} times as large"

    canvas = Canvas(structure, display, title_of(f"deflected shape, {scale}", case))
    is_slack = structure.slack([bar.values["force"] for bar in results.bars])
    drawn = _draw_displaced(canvas, shape, factor, is_slack)
    if uy is None:
        point = np.concatenate(list(drawn.values()))[peak]
        direction = largest
        text = f"ux = {display.amount('ux', largest.real)}, uy = {display.amount('uy', largest.imag)}"
    else:
        assert uy.location
        part = results.member(uy.location.member).part
        point = np.interp(uy.location.s, shape[part].s, drawn[part])
        # Below a deck there are columns, or its supports.
        direction = 1j if structure.deck else 1j * uy.value
        text = f"uy = {display.amount('uy', uy.value, UTILISATION_DIGITS)}"
    canvas.dots([point], BLUE, size=5)
    canvas.label(point, direction, text, BLUE)
    if results.imperfection:
        imperfection = signed_imperfection(results.imperfection, results.bow, display)
        canvas.key(f"without the imperfection of {imperfection}, from which it counts", color=BLUE)
    return canvas.finish()


def imperfection_diagram(case: CaseRecord, display: Display) -> Figure:
    size = case.in_plane.imperfection
    assert case.imperfect_mode and size
    shape = _shape_of(case.imperfect_mode.shape)
    factor = round_factor(_drawn_size(shape) / abs(size))
    what = f"Imperfection of {signed_imperfection(size, case.in_plane.bow, display)}"
    canvas = Canvas(case.structure, display, title_of(f"{what}, drawn {digits(factor)} times as large", case))
    _draw_displaced(canvas, shape, factor * size)
    meaning = "the unloaded shape"
    if case.in_plane.bow.waves and case.structure.columns:
        meaning += ", in which the columns stay perfect and still act on the arch"
    canvas.key(meaning, color=BLUE)
    return canvas.finish()


def mode_in_elevation(mode: Mode, title: str, display: Display) -> Figure:
    """Draw a mode in the plane. Its largest displacement is 1."""
    structure = mode.shape.structure
    canvas = Canvas(structure, display, title)
    shape = _shape_of(mode.shape)
    factor = _drawn_size(shape)
    drawn = _draw_displaced(canvas, shape, factor)
    if structure.deck:
        canvas.key(f"mostly in {mode.member.in_a_sentence}", color=BLUE)
        return canvas.finish()

    arch = shape[structure.arch]
    heads = drawn[structure.arch]
    tails = heads - factor / canvas.unit * arch.displacements
    places = arch.s[-1] * (np.arange(MODE_ARROWS.most) + 0.5) / MODE_ARROWS.most
    chosen = np.searchsorted(arch.s, places)
    chosen = chosen[np.abs(arch.displacements[chosen]) > MODE_ARROWS.shortest]
    canvas.arrows(list(np.column_stack([tails, heads])[chosen]), ORANGE, 0.7)
    return canvas.finish()


def _shape_of(curves: Curves) -> Shape:
    shape = {}
    for part in curves.structure.parts:
        count = points_on(curves.structure, part, SAMPLES)
        shape[part] = Displaced.of(curves.on(part).along(count, np.empty(0)))
    return shape


def _drawn_size(shape: Shape) -> float:
    """Return the length at which the largest displacement is drawn, in the model's units."""
    points = np.concatenate([member.points for member in shape.values()])
    height = np.ptp(points.imag)
    most = DRAWN_SIZE.of_the_size * max(np.ptp(points.real), height)
    if len(shape) > 1:
        most *= DRAWN_SIZE.on_a_bridge
    return float(np.clip(DRAWN_SIZE.of_the_height * height, most / 2, most))


def _draw_displaced(
    canvas: Canvas, shape: Shape, factor: float, is_slack: Sequence[bool] = ()
) -> dict[Part, Array]:
    """Draw the structure with a factor on its displacements, over the unloaded one, and return its points."""
    arch = canvas.structure.arch
    draw_bedding(canvas, on_face=False)
    canvas.members(GREY, 1)
    t = {part: canvas.t_at(member.s, part) for part, member in shape.items()}
    drawn = {
        part: canvas.points(t[part]) + factor / canvas.unit * member.displacements
        for part, member in shape.items()
    }
    canvas.line(drawn[arch], color=BLUE, linewidth=2, zorder=5)
    if others := [points for part, points in drawn.items() if part is not arch]:
        canvas.lines(others, color=BLUE, linewidth=1.5, zorder=5)

    all_t = np.concatenate(list(t.values()))
    all_points = np.concatenate(list(drawn.values()))
    if canvas.structure.bars:
        _draw_bars(canvas, np.interp(canvas.t_of_bars(), all_t, all_points), is_slack)
    canvas.hinges(np.interp(canvas.t_of_hinges(), all_t, all_points), BLUE)
    return drawn


def _draw_bars(canvas: Canvas, ends: Array, is_slack: Sequence[bool]) -> None:
    slack = np.array(is_slack or np.zeros(len(ends)), bool)
    canvas.lines(ends[~slack], color=BLUE, linewidth=canvas.bar_width, zorder=5)
    if slack.any():
        canvas.lines(ends[slack], color=RED, linewidth=0.8, linestyle=":", zorder=5)
        canvas.key("slack", color=RED, linestyle=":")
