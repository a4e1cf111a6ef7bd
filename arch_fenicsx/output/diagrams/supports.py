"""The symbol of a support, made from what it holds."""

import math
from typing import NamedTuple

import numpy as np

from ...model.supports import Springs
from ...piecewise import Array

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


def support_symbol(bearing: Springs, outward: complex, end: int, above: bool) -> SupportSymbol:
    """A wall where the rotation is held, or else a triangle; wheels where it slides; and springs.

    `outward` is the direction in which the axis would go on past this end. With `above`, the arch hangs
    from the support.
    """
    kx, ky, kr = bearing.stiffness
    holds_x, holds_y, holds_rotation = map(math.isinf, bearing.stiffness)
    x_axis = np.exp(1j * bearing.angle)
    upright = (1j if above else -1j) * x_axis
    # Where the axis ends upright, the left support looks left and the right one right.
    sideways = x_axis if (outward / x_axis).real > (-1e-9 if end else 1e-9) else -x_axis

    lines, solids = [], []
    if holds_x or holds_y or holds_rotation:
        direction = upright if holds_y else sideways
        if holds_rotation:
            direction = outward if holds_x == holds_y else direction
            lines.append(direction * WALL)
            depth = 0.0
        else:
            solids += [direction * TRIANGLE, WHEEL]
            depth = 1.0
        if not (holds_x and holds_y):
            solids += [direction * (WHEEL + depth + WHEEL_RADIUS + side) for side in (-0.4j, 0.4j)]
            depth += 2 * WHEEL_RADIUS
        lines += [direction * (line + depth) for line in GROUND]
    for stiffness, direction in ((kx, sideways), (ky, upright)):
        if 0 < stiffness < math.inf:
            lines += [direction * SPRING, *(direction * (line + SPRING[-1]) for line in GROUND)]
    if 0 < kr < math.inf:
        lines.append(outward * COIL)
    return SupportSymbol(lines, solids)
