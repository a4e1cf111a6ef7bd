"""The shapes of modes, in the model's axes."""

import numpy as np

from ...dpg.factored import Discrete
from ...equals import first_highest
from ...model.frame.scaled_arch import ScaledArch
from ...paper.modes import peak_motions
from ...paper.names import by_field
from ...piecewise import Array, Piecewise, gauss, spread
from ..cases import Mode
from ..curves import Curves
from ..quantities import DISPLACEMENTS, weights

# A displacement that rises by less than this share is level.
LEVEL = 1e-3
# The round-off in a mode whose largest displacement is 1
NOISE = 1e-12
# The weight of a mode's rotation beside its bending, and the share by which two members' energies are equal
RIGID, EQUAL = 1e-6, 1e-6


def normalised(arch: ScaledArch, modes: Discrete) -> Piecewise:
    """The scaled fields of modes whose largest displacement is 1 in the model's units.

    Where it is largest, a mode moves up, or else to the right.
    """
    fields = modes.continuous()
    peaks, places = peak_motions(fields)
    moved = peaks * np.exp(1j * arch.structure.at(places).slope)
    sign = np.sign(np.where(np.abs(moved.imag) > LEVEL * np.abs(moved), moved.imag, moved.real))
    scale = sign / (np.abs(moved) * arch.scaling.length)
    return Piecewise(fields.nodes, fields.coefficients * scale[:, None, None, None])


def modes_of(arch: ScaledArch, values: Array, fields: Piecewise | None) -> list[Mode]:
    """From `normalised` fields."""
    if fields is None:
        return []
    points = gauss(fields.degree + 1)[0]
    weight = weights(arch.scaling, DISPLACEMENTS, spread(fields.nodes, points))
    series = Piecewise.through(fields.nodes, np.einsum("epqf,cfep->cqep", weight, fields.sample(points)))
    noise = np.tile(NOISE * np.array([1, 1, 1 / arch.scaling.length]), (len(values), 1))
    shapes = Curves(arch.structure, DISPLACEMENTS, series, noise)
    members = _mostly_in(arch, fields) if arch.structure.deck else ["arch"] * len(values)
    return [Mode(value, shapes[i], members[i]) for i, value in enumerate(values.tolist())]


def _mostly_in(arch: ScaledArch, fields: Piecewise) -> list[str]:
    """The member with most of each mode's energy of bending, or of its rotation if none bends."""
    points, to_series = gauss(fields.degree + 1)
    t, mode = spread(fields.nodes, points), by_field(fields.sample(points), axis=1)
    bending = arch.frame.equations.coefficients(t).bending * mode.m**2
    squares = (bending + RIGID * mode.theta**2) @ to_series[:, 0] * np.diff(fields.nodes)
    energies = np.add.reduceat(squares, fields.nodes.searchsorted(arch.frame.starts[:-1]), axis=1)
    return [
        arch.structure.parts[i].name
        for i in first_highest(energies, EQUAL * energies.max(axis=1, keepdims=True), 1)
    ]
