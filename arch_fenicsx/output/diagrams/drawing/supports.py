"""The symbol of a support, made from what it holds."""

import math
from typing import NamedTuple

import numpy as np

from ....model.supports import PlacedSupport
from ....numerics.piecewise import Array

# Shapes are complex points. The support is at 0, and the real axis points from there to the ground.
WALL = np.array([-1j, 1j])
TRIANGLE = np.array([0, 1 - 0.6j, 1 + 0.6j, 0])
WHEEL_RADIUS = 0.2
WHEEL = WHEEL_RADIUS * np.exp(2j * np.pi * np.linspace(0, 1, 17))
SPRING = np.array([0, 0.6, *(0.75 + 0.25 * i + 0.3j * (-1) ** i for i in range(6)), 2.15, 2.5])
_COIL_ANGLES = np.linspace(0, 4 * np.pi, 60)
COIL = 0.08 * _COIL_ANGLES * np.exp(1j * _COIL_ANGLES)
GROUND = [WALL, *(np.array([0, 0.35 - 0.3j]) + 1j * along for along in np.linspace(-1, 1, 6))]


class SupportSymbol(NamedTuple):
    lines: list[Array]
    solids: list[Array]


def support_symbol(support: PlacedSupport, past_the_end: complex, is_above: bool) -> SupportSymbol:
    """Return a wall where the rotation is held, or else a triangle; wheels where it slides; and springs.

    `past_the_end` is the direction in which the axis would go on. With `is_above`, the arch hangs from it.
    """
    kx, ky, kr = support.springs.stiffness
    x_axis = np.exp(1j * support.springs.angle)
    upright = (1j if is_above else -1j) * x_axis
    # Where the axis ends upright, the right support looks right, and any other looks left.
    threshold = -1e-9 if support.id.kind == "right" else 1e-9
    sideways = x_axis if (past_the_end / x_axis).real > threshold else -x_axis

    holds_x = math.isinf(kx)
    holds_y = math.isinf(ky)
    holds_rotation = math.isinf(kr)
    symbol = SupportSymbol([], [])
    if holds_x or holds_y or holds_rotation:
        if holds_rotation and holds_x == holds_y:
            direction = past_the_end
        elif holds_y:
            direction = upright
        else:
            direction = sideways
        symbol = _bearing(direction, is_pinned=not holds_rotation, slides=not (holds_x and holds_y))

    for stiffness, direction in ((kx, sideways), (ky, upright)):
        if 0 < stiffness < math.inf:
            symbol.lines.append(direction * SPRING)
            symbol.lines.extend(direction * (line + SPRING[-1]) for line in GROUND)
    if 0 < kr < math.inf:
        symbol.lines.append(past_the_end * COIL)
    return symbol


def _bearing(direction: complex, is_pinned: bool, slides: bool) -> SupportSymbol:
    """Return the rigid part of a support, whose ground lies in this direction."""
    lines = []
    solids = []
    depth = 0.0
    if is_pinned:
        solids += [direction * TRIANGLE, WHEEL]
        depth = 1.0
    else:
        lines.append(direction * WALL)
    if slides:
        solids += [direction * (WHEEL + depth + WHEEL_RADIUS + side) for side in (-0.4j, 0.4j)]
        depth += 2 * WHEEL_RADIUS
    lines += [direction * (line + depth) for line in GROUND]
    return SupportSymbol(lines, solids)
