"""Arrows for the reactions, the ties' forces, and the arrow of a moment."""

import math

import numpy as np

from ...piecewise import Array
from ...results.cases import Result
from ..display import Display
from .canvas import Canvas

COLOUR = "#37474f"
# As shares of the arch's size: where an arrow starts, clear of the support's symbol, and its length
CLEAR = 0.048
CLEAR_OF_SPRING = 0.095
LENGTH = 0.065


def draw_reactions(canvas: Canvas, result: Result) -> None:
    """Each arrow points the way that the reaction acts on the arch, and its label gives the size."""
    display, shafts = canvas.display, []
    middle = canvas.outline.real.mean()
    for end, support in enumerate(result.reactions.values()):
        at = complex(canvas.points(end))
        outward = -1 if at.real <= middle else 1
        sprung = any(0 < k < math.inf for k in canvas.structure.bearings[end].stiffness[:2])
        clear = canvas.size * (CLEAR_OF_SPRING if sprung else CLEAR)
        # Forces are drawn beside the support and below or above it, away from the arch.
        upright = 1j if canvas.hangs_from(end) else -1j
        for name, axis, side in (("fy", 1j, upright), ("fx", 1, outward)):
            if display.number(name, support[name]) != "0":
                shaft = at + side * (clear + LENGTH * canvas.size * np.array([0, 1]))
                points_away = (support[name] * axis / side).real > 0
                shafts.append(shaft if points_away else shaft[::-1])
                away = -outward if name == "fy" else 1j
                canvas.label(shaft.mean(), away, display.amount(name, abs(support[name])), COLOUR)
        if display.number("moment", support["moment"]) != "0":
            towards, radius = (outward + upright) / math.sqrt(2), clear + LENGTH * canvas.size / 4
            shafts.append(turning_arrow(at, radius, towards, support["moment"], 66))
            text = display.amount("moment", abs(support["moment"]))
            canvas.label(at + radius * towards, towards, text, COLOUR)
    if shafts:
        canvas.arrows(shafts, COLOUR, 1.5)
        canvas.key("reactions", color=COLOUR)
    canvas.label_ties(tie_forces(result, display))


def tie_forces(result: Result, display: Display) -> list[str]:
    return [
        f"tie[{number}]: {display.amount('force', tie['force'])}" for number, tie in enumerate(result.ties, 1)
    ]


def turning_arrow(centre: complex, radius: float, towards: complex, moment: float, degrees: float) -> Array:
    """The shaft of an arc on the side `towards`, anticlockwise for a positive moment."""
    angles = np.angle(towards) + np.sign(moment) * np.radians(np.linspace(-degrees / 2, degrees / 2, 25))
    return centre + radius * np.exp(1j * angles)
