"""Arrows for the reactions, the ties' forces, and the arrow of a moment."""

import math
from typing import Any

import numpy as np

from ...analysis.envelope import Envelope
from ...piecewise import Array
from ...results.cases import Result
from ..display import Display
from .canvas import LABELLED, Canvas

COLOUR = "#37474f"
# As shares of the arch's size: where an arrow starts, clear of the support's symbol, and its length
CLEAR = 0.048
CLEAR_OF_SPRING = 0.095
LENGTH = 0.065
# and the steps by which it gives way to another
APART = 0.022


def draw_reactions(canvas: Canvas, result: Result) -> None:
    """Each arrow points the way that the reaction acts on the arch, and its label gives the size."""
    display, shafts, supports = canvas.display, [], canvas.structure.all_supports
    middle = canvas.whole.real.mean()
    for number, reaction in enumerate([*result.reactions.values(), *result.supports][: LABELLED + 2]):
        at = complex(canvas.points(supports[number].t))
        outward = -1 if at.real <= middle else 1
        sprung = any(0 < k < math.inf for k in supports[number].springs.stiffness[:2])
        clear = canvas.size * (CLEAR_OF_SPRING if sprung else CLEAR)
        # Forces are drawn beside the support and below or above it, away from the arch.
        upright = 1j if number < 2 and canvas.hangs_from(number) else -1j
        for name, axis, side, aside in (("fy", 1j, upright, outward), ("fx", 1, outward, upright)):
            if display.number(name, reaction[name]) != "0":
                shaft = _cleared(canvas, at + side * (clear + LENGTH * canvas.size * np.array([0, 1])), aside)
                points_away = (reaction[name] * axis / side).real > 0
                shafts.append(shaft if points_away else shaft[::-1])
                away = -outward if name == "fy" else 1j
                canvas.label(shaft.mean(), away, display.amount(name, abs(reaction[name])), COLOUR)
        if display.number("moment", reaction["moment"]) != "0":
            towards, radius = (outward + upright) / math.sqrt(2), clear + LENGTH * canvas.size / 4
            shafts.append(turning_arrow(at, radius, towards, reaction["moment"], 66))
            text = display.amount("moment", abs(reaction["moment"]))
            canvas.label(at + radius * towards, towards, text, COLOUR)
    if shafts:
        canvas.arrows(shafts, COLOUR, 1.5)
        canvas.key("reactions", color=COLOUR)
    canvas.label_ties(tie_forces(result, display))


def _cleared(canvas: Canvas, shaft: Array, aside: complex) -> Array:
    """The shaft, moved aside if it would lie on a load's arrow."""
    trials = (shaft + aside * step * APART * canvas.size for step in range(4))
    return next(
        (each for each in trials if canvas.clearance(np.linspace(each[0], each[1], 5)) > APART / 2), shaft
    )


def tie_forces(subject: Result | Envelope, display: Display) -> list[str]:
    def written(force: Any) -> str:
        if not isinstance(force, dict):
            return display.amount("force", force)
        low, high = (end["value"] for end in force.values())
        return f"{display.number('force', low)} to {display.amount('force', high)}"

    return [f"tie[{number}]: {written(tie['force'])}" for number, tie in enumerate(subject.ties, 1)]


def turning_arrow(centre: complex, radius: float, towards: complex, moment: float, degrees: float) -> Array:
    """The shaft of an arc on the side `towards`, anticlockwise for a positive moment."""
    angles = np.angle(towards) + np.sign(moment) * np.radians(np.linspace(-degrees / 2, degrees / 2, 25))
    return centre + radius * np.exp(1j * angles)
