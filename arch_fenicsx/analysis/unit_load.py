"""The effects of a unit downward force that may stand anywhere, by reciprocity.

A reaction under the force at x equals the rise of the point x when that support is moved by 1. Three
such movements, solved together, give the left reactions for every x. Statics gives all other forces from

    state = (left fx, left fy, left moment, H, H·x),

where H is 1 if the force stands left of the section and 0 otherwise.
"""

from functools import cached_property

import numpy as np

from ..model.loads import LoadCase
from ..piecewise import Array, Piecewise, gauss, spread
from .response import DISPLACEMENTS, FORCES, respond
from .scaling import Scaling

UY = (FORCES + DISPLACEMENTS).index("uy")


class UnitLoad:
    def __init__(self, scaling: Scaling) -> None:
        self.axis = scaling.structure.axis
        cases = [LoadCase(), LoadCase(), LoadCase()]
        for direction, case in enumerate(cases):
            case.movement[0, direction] = 1
        # A section's moment is a difference of these lines, and may be much smaller than they are.
        tolerance = scaling.structure.model.analysis.tolerance
        response = respond(scaling, cases, max(tolerance / 100, min(tolerance, 1e-10)))
        self.reactions = response.curves[:, UY]
        self.error = float(response.error.max())
        size = np.abs(self.reactions.coefficients[..., :2]).sum(axis=-1).max(axis=-1)
        self._noise = 1e-12 * np.append(np.maximum(size, [1, 1, self.axis.length]), [1, self.axis.length])

    def noise(self, weights: Array) -> Array:
        """The round-off in `weights @ state`."""
        return np.abs(weights) @ self._noise

    def state(self, t: Array, left: Array) -> Array:
        """Shape (5, points), for the force at t. `left` says whether it counts as left of the section."""
        return np.vstack([self.reactions(t), left, left * self.axis.at(t).x])

    @cached_property
    def integrals(self) -> Piecewise:
        """∫ state dx from the left end, with H = 1: the state under a lane load that reaches to t."""
        points, _ = gauss(self.reactions.degree + 4)
        x, _, slope, _ = self.axis.at(spread(self.reactions.nodes, points))
        values = np.concatenate([self.reactions.sample(points), [np.ones_like(x), x]])
        return Piecewise.through(self.reactions.nodes, values * np.cos(slope) * self.axis.length).integral()

    def section_weights(self, t: Array) -> Array:
        """N, V and M at each t in terms of the state: shape (points, 3, 5)."""
        x, y, slope, _ = self.axis.at(t)
        cos, sin, zero, one = np.cos(slope), np.sin(slope), np.zeros(len(t)), np.ones(len(t))
        rows = [[-cos, -sin, zero, sin, zero], [-sin, cos, zero, -cos, zero], [-y, x, -one, -x, one]]
        return np.moveaxis(np.array(rows), -1, 0)

    def reaction_weights(self) -> Array:
        """fx, fy and the moment at both supports, for H = 1: shape (2, 3, 5)."""
        right = [[-1, 0, 0, 0, 0], [0, -1, 0, 1, 0], self.section_weights(np.ones(1))[0, 2]]
        return np.array([np.eye(3, 5), right])
