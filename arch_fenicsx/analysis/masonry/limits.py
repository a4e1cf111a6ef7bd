"""The limits of the joints, as linear conditions on N, V and M.

Under the compression P = −N, a joint holds |M| ≤ P (depth / 2 − P / (2 · width · strength)) and
|V| ≤ friction · P. The first is convex, so it is the sum total of its tangents.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ...model.schema.masonry import Masonry
from ...model.sections.cross_section import CrossSection
from ...numerics.piecewise import Array


class Failure(IntEnum):
    """The ways in which a joint can give."""

    THRUST_AT_OUTER_FACE = 0
    THRUST_AT_INNER_FACE = 1
    SLIDING_INWARD = 2
    SLIDING_OUTWARD = 3


# The weights of each failure on V and on M
ON_SHEAR = np.array([0, 0, 1, -1])
ON_MOMENT = np.array([1, -1, 0, 0])


class Cuts(NamedTuple):
    """Some linear limits: that of one failure of the joint just after t, as its tangent at a compression."""

    t: Array
    failure: Array
    compression: Array

    @classmethod
    def joined(cls, *groups: "Cuts") -> "Cuts":
        return cls(*map(np.concatenate, zip(*groups, strict=True)))

    def only(self, chosen: Array) -> "Cuts":
        return Cuts(*(values[chosen] for values in self))


class LimitRows(NamedTuple):
    """Conditions that `weights` · (N, V, M) ≤ `bound`. Both sides are forces."""

    weights: Array  # (..., 3)
    bound: Array

    def excess(self, forces: Array) -> Array:
        """Return by how much the forces (3, ...) break each condition."""
        return np.einsum("...k,k...->...", self.weights, forces) - self.bound


class JointLimits(NamedTuple):
    """The limits of a ring whose every depth is `multiple` times the section's."""

    section: CrossSection
    masonry: Masonry
    multiple: float = 1.0

    @property
    def failures(self) -> Array:
        if self.masonry.friction:
            return np.array(list(Failure))
        return np.array([Failure.THRUST_AT_OUTER_FACE, Failure.THRUST_AT_INNER_FACE])

    def block(self, t: Array, compression: Array) -> Array:
        """Return the depth of the stress block that carries a compression."""
        return compression / (self.section.width(t) * (self.masonry.strength or np.inf))

    def rows(self, cuts: Cuts) -> LimitRows:
        """Return the conditions of some cuts, whose arrays broadcast.

        One on M is divided by the section's own depth. Beyond the compressions that a joint can carry at
        all, the last tangent stands for the limit.
        """
        depth = self.section.depth(cuts.t)
        block = np.clip(self.block(cuts.t, cuts.compression), 0, self.multiple * depth)
        crushing_force = block * self.section.width(cuts.t) * (self.masonry.strength or 0.0)
        turns = ON_MOMENT[cuts.failure] != 0
        on_axial = np.where(turns, self.multiple / 2 - block / depth, self.masonry.friction or 0.0)
        weights = np.broadcast_arrays(on_axial, ON_SHEAR[cuts.failure], ON_MOMENT[cuts.failure] / depth)
        return LimitRows(np.stack(weights, axis=-1), turns * crushing_force * block / (2 * depth))
