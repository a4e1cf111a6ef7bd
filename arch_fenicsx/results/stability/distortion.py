"""How much a load changes the arch's shape before it buckles, which linear buckling leaves out.

The terms of `forms/nonlinear.py`, taken at the linear solution, are one more load. What that does is the
first correction for large displacements.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...dpg.factored import Sides
from ...dpg.reading.functions import evaluate
from ...forms import nonlinear as forms
from ...forms.arch import Load
from ...forms.supports import End
from ...model.frame.loading import pressure
from ...paper.names import by_field
from ...piecewise import Array
from .preload import Carried

# The correction is found at a load that rotates no section further than this, where it is still quadratic.
SMALL_ROTATION = 1e-3
# So many preloads are corrected at once, which bounds the memory.
BATCH = 100


class Distortion(NamedTuple):
    """For each preload, at the factor 1. All three grow in proportion to the factor."""

    rotation: Array  # the largest, in radians
    compression: Array  # that the correction adds, as a share of the largest force
    softening: Array  # the rotation that it adds in the linear one's direction, as a share of that


def distortion(preloads: Sequence[Carried]) -> Distortion:
    """They must be sums of the same solution."""
    first = preloads[0]
    assert first.solved
    factored = first.solved.solved.factored
    x, points = factored.elements.x, factored.elements.forms.points
    cases, arch = first.solved.fields().sample(points), first.arch.frame.equations.coefficients(x)
    pressures = np.array([pressure(first.arch.scaling, case, x) for _, case in first.parts])
    lengths, parts = factored.mesh.lengths[:, None], []
    for start in range(0, len(preloads), BATCH):
        factors = np.array([[factor for factor, _ in each.parts] for each in preloads[start : start + BATCH]])
        linear = by_field(np.tensordot(factors, cases, 1), axis=1)
        rotation = _largest(linear.theta)
        scale = SMALL_ROTATION / np.maximum(rotation, SMALL_ROTATION)
        at = scale[:, None, None]
        setting = forms.Setting(pressure=at * np.tensordot(factors, pressures, 1))
        fields = End(*(at * field for field in linear))
        load = evaluate(forms.reissner, np.broadcast_to(x, fields.u.shape), fields, Load(), arch, setting)
        solved = factored.solve(Sides(len(factors), load.transpose(2, 1, 3, 0)), rough=True)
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
