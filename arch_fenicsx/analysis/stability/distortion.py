"""How much a load changes the arch's shape before it buckles, which linear buckling leaves out.

The terms of `forms/nonlinear.py`, taken at the linear solution, are one more load. What that does is the
first correction for large displacements.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...forms import nonlinear as forms
from ...forms.arch import Load
from ...forms.supports import End
from ...piecewise import Array
from ...scaled.functions import evaluate
from ...scaled.names import by_field
from ...solver.dpg import Sides
from ..loading import pressure
from ..response import fields_of
from .preload import Preload

# The correction is found at a load that turns no section further than this, where it is still quadratic.
SMALL_ROTATION = 1e-3
# So many preloads are corrected at once, which bounds the memory.
BATCH = 100


class Distortion(NamedTuple):
    """For each preload, at the factor 1. All three grow in proportion to the factor."""

    rotation: Array  # the largest, in radians
    compression: Array  # that the correction adds, as a share of the largest force
    softening: Array  # the rotation that it adds in the linear one's direction, as a share of that


def distortion(preloads: Sequence[Preload]) -> Distortion:
    """They must be sums of the same solution."""
    first = preloads[0]
    assert first.solved
    factored = first.solved.solved.factored
    x, points = factored.elements.x, factored.elements.forms.points
    cases, arch = fields_of(first.solved).sample(points), first.arch.system.equations.arch(x)
    pressures = np.array([pressure(first.arch.scaling, case, x) for _, case in first.parts])
    lengths, parts = factored.mesh.lengths[:, None], []
    for start in range(0, len(preloads), BATCH):
        factors = np.array([[factor for factor, _ in each.parts] for each in preloads[start : start + BATCH]])
        linear = by_field(np.tensordot(factors, cases, 1), axis=1)
        rotation = _largest(linear.theta)
        scale = SMALL_ROTATION / np.maximum(rotation, SMALL_ROTATION)
        at = scale[:, None, None]
        load = evaluate(
            forms.reissner,
            linear.theta.shape,
            fields=End(*(at * field for field in linear)),
            load=Load(),
            arch=arch,
            setting=forms.Setting(pressure=at * np.tensordot(factors, pressures, 1)),
        )
        solved = factored.solve(Sides(len(factors), load[..., 0].swapaxes(0, 1)), rough=True)
        change = by_field(solved.fields.sample(points) / at[..., None] ** 2, axis=1)
        along, squares = (
            (lengths * linear.theta * other).sum(axis=(1, 2)) for other in (change.theta, linear.theta)
        )
        compression = _share(_largest(np.minimum(change.n, 0)), _largest(np.hypot(linear.n, linear.q)))
        parts.append([rotation, compression, _share(along, squares)])
    return Distortion(*np.hstack(parts))


def _largest(values: Array) -> Array:
    return np.abs(values).max(axis=(1, 2))


def _share(part: Array, whole: Array) -> Array:
    return np.divide(part, whole, out=np.zeros(len(part)), where=whole > 0)
