"""The reactions as arrows, and the ties' forces as labels."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ....model.supports import PlacedSupport
from ....numerics.piecewise import Array
from ....results.planes import CasePlane, PlaneResult
from ....results.values import Range
from ...display import Display
from ..drawing.canvas import MOST_LABELS, Canvas, turning_arrow

COLOUR = "#37474f"
# The two ends have their reactions drawn, and as many inner supports as may have labels.
MOST_SUPPORTS = 2 + MOST_LABELS


class _Arrow(NamedTuple):
    """The measures of a reaction's arrow, as fractions of the structure's size."""

    clear_of_support: float = 0.048  # where it starts, beyond the support's symbol
    clear_of_spring: float = 0.095
    length: float = 0.065
    sidestep: float = 0.022  # it gives way to a load's arrow in such steps


ARROW = _Arrow()


def draw_reactions(canvas: Canvas, results: CasePlane) -> None:
    """Draw arrows that point the way in which the reactions act on the arch, with their sizes as labels."""
    supports = {support.id: support for support in canvas.structure.all_supports}
    shafts = []
    for reaction in results.supports[:MOST_SUPPORTS]:
        shafts += _label_reaction(canvas, supports[reaction.id], reaction.values)
    if shafts:
        canvas.arrows(shafts, COLOUR, 1.5)
        canvas.key("reactions", color=COLOUR)
    label_tie_forces(canvas, results)


def _label_reaction(canvas: Canvas, support: PlacedSupport, reaction: Mapping[str, float]) -> list[Array]:
    """Label the forces and the moment at one support, and return the shafts of their arrows."""
    display = canvas.display
    point = complex(canvas.points(support.t))
    kx, ky, _ = support.springs.stiffness
    has_spring = 0 < kx < math.inf or 0 < ky < math.inf
    gap = canvas.size * (ARROW.clear_of_spring if has_spring else ARROW.clear_of_support)
    length = ARROW.length * canvas.size
    # The arrows lie beside the support and below or above it, away from the arch.
    sideways = -1 if point.real <= canvas.all_points.real.mean() else 1
    upright = 1j if canvas.hangs_from(support) else -1j
    shafts = []

    def force(name: str, positive: complex, side: complex, sidestep: complex, label_side: complex) -> None:
        if display.number(name, reaction[name]) == "0":
            return
        shaft = _clear_of_loads(canvas, point + side * np.array([gap, gap + length]), sidestep)
        points_away = (reaction[name] * positive / side).real > 0
        shafts.append(shaft if points_away else shaft[::-1])
        canvas.label(shaft.mean(), label_side, display.amount(name, abs(reaction[name])), COLOUR)

    force("fy", positive=1j, side=upright, sidestep=sideways, label_side=-sideways)
    force("fx", positive=1, side=sideways, sidestep=upright, label_side=1j)
    moment = reaction["moment"]
    if display.number("moment", moment) != "0":
        diagonal = (sideways + upright) / math.sqrt(2)
        radius = gap + length / 4
        shafts.append(turning_arrow(point, radius, diagonal, moment, degrees=66))
        canvas.label(point + radius * diagonal, diagonal, display.amount("moment", abs(moment)), COLOUR)
    return shafts


def _clear_of_loads(canvas: Canvas, shaft: Array, sidestep: complex) -> Array:
    """Return the shaft, moved aside if it would lie on a load's arrow."""
    for steps in range(4):
        moved = shaft + sidestep * steps * ARROW.sidestep * canvas.size
        if canvas.distance_to_arrows(np.linspace(moved[0], moved[-1], 5)) > ARROW.sidestep / 2:
            return moved
    return shaft


def label_tie_forces(canvas: Canvas, results: PlaneResult) -> None:
    ties = [bar for bar in results.bars if bar.id.kind == "tie"]
    canvas.label_bars({tie.id: f"{tie.id}: {_written(tie.values['force'], canvas.display)}" for tie in ties})


def _written(force: float | Range, display: Display) -> str:
    if isinstance(force, Range):
        least, greatest = force.ends.values()
        return f"{display.number('force', least.value)} to {display.amount('force', greatest.value)}"
    return display.amount("force", force)
