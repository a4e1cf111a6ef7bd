"""First meshes for modes, and their shapes in the model's axes."""

import math

import numpy as np

from ...piecewise import Array, Piecewise, gauss, spread
from ...scaled.names import by_field
from ...scaled.points import merged, split
from ...solver.dpg import Discrete
from ...solver.meshes import TOP_DEGREE, Mesh, first_mesh, fixed_nodes
from ..curves import Curves
from ..quantities import DISPLACEMENTS, weights
from ..results import Mode
from ..scaled_arch import ScaledArch
from .preload import Preload

# The last mode turns by about this many radians on an element of the first mesh.
WAVE_TURN = 4.0
# A lower degree is enough above this tolerance.
LOOSE, LOOSE_DEGREE = 1e-5, 7
# A node for the waves is dropped if another is within this share of their spacing.
CROWDED = 0.3
# Nodes that are this near are one.
SAME_NODE = 1e-9
# The elements in a boundary layer end at these many decay lengths.
LAYER = 4.0 * 3 ** np.arange(8)
# Of peaks that are equal to about this share, the leftmost gives a mode its sign, and not round-off.
LEFT_FIRST = 1e-7
# A displacement that rises by less than this share is level.
LEVEL = 1e-3
# The round-off in a mode whose largest displacement is 1
NOISE = 1e-12


def mode_mesh(preload: Preload, count: int, tolerance: float, density: Piecewise, more: Array) -> Mesh:
    """A mesh for so many modes, whose waves crowd together as `density` says, with `more` nodes."""
    degree = LOOSE_DEGREE if tolerance > LOOSE else TOP_DEGREE
    nodes = first_mesh(preload.system, preload.breakpoints, tolerance, degree).nodes
    nodes = merged(nodes, more, SAME_NODE)
    t = split(density.nodes, 16)
    phase = np.append(0, np.cumsum(np.abs(density((t[1:] + t[:-1]) / 2)) * np.diff(t)))
    if phase[-1] > 0:
        parts = math.ceil(count * math.pi / WAVE_TURN)
        waves = np.interp(np.linspace(0, phase[-1], parts + 1), phase, t)
        spacing = np.minimum(np.diff(waves)[1:], np.diff(waves)[:-1])
        nodes = merged(nodes, waves[1:-1], np.maximum(CROWDED * spacing, SAME_NODE))
    return Mesh(nodes, degree)


def layer_nodes(preload: Preload, roots: Array, decay: Piecewise, factor: float) -> Array:
    """Nodes for the boundary layers that tension makes wherever something changes, up to a factor on it."""
    if factor == math.inf:
        return np.empty(0)
    ends = merged(fixed_nodes(preload.system, preload.breakpoints), roots, SAME_NODE)
    t = spread(ends, gauss(4)[0])
    softening = 1 + factor * np.maximum(preload.n(t), 0) * preload.system.equations.compliance(t).shear
    rates = (np.abs(decay(t)) * np.sqrt(factor / softening)).max(axis=1)
    stretch, step = np.nonzero((rates * np.diff(ends))[:, None] > 3 * LAYER)
    depths = LAYER[step] / rates[stretch]
    return np.append(ends[stretch] + depths, ends[stretch + 1] - depths)


def normalised(arch: ScaledArch, modes: Discrete) -> Piecewise:
    """The scaled fields of modes whose largest displacement is 1 in the model's units.

    Where it is largest, a mode moves up, or else to the right.
    """
    fields = modes.continuous()
    points = gauss(2 * fields.degree + 1)[0]
    motion = by_field(fields.sample(points), axis=1)
    squares = (motion.u**2 + motion.w**2) * (1 - LEFT_FIRST * spread(fields.nodes, points))
    places = Piecewise.through(fields.nodes, squares).extremes()[1][1]
    peaks = by_field(np.einsum("mfm->mf", fields(places)))
    moved = (peaks.u + 1j * peaks.w) * np.exp(1j * arch.structure.axis.at(places).slope)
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
    return [Mode(value, shapes[i]) for i, value in enumerate(values.tolist())]
