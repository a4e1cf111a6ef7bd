"""What the solver is given: the scaled equations with any coefficients and any number of load cases."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..piecewise import Array

FIELDS = ("u", "w", "theta", "n", "q", "m")

# Points closer than this are one node.
SHORTEST = 1e-15


@dataclass(frozen=True, eq=False)
class System:
    """The equations of `forms.arch`, already checked to have exactly one solution."""

    # (ε, μ, λ, bending), or a function from x of shape (elements, points) to (elements, points, 4)
    coefficients: Array | Callable[[Array], Array]
    # From x of shape (elements, points) to (elements, cases, points, 4), in the order of `forms.arch.Load`
    load: Callable[[Array], Array]
    # (2, 3, 6) and (2, cases, 3): supports[end] @ traces + offsets[end, case] = 0
    supports: Array
    offsets: Array
    # (count,) and (count, cases, 3): where the point loads are, and their f_u, f_w and moment
    load_points: Array
    point_loads: Array
    hinges: Array
    # Points that every mesh must have as nodes: the ends, hinges, point loads and known kinks
    breakpoints: Array
    delta: float
    # How much nearness to a mechanism amplifies round-off
    condition: float
    # Whether the data is known to be smooth between the breakpoints
    smooth: bool

    @property
    def cases(self) -> int:
        return int(self.offsets.shape[1])

    @property
    def balance(self) -> Array:
        return balance(self.delta)

    def jumps(self, nodes: Array) -> Array:
        """Each trace on the right of a node less that on its left: shape (nodes, cases, 6)."""
        jumps = np.zeros((len(nodes), self.cases, 6))
        np.subtract.at(jumps[..., 3:], nearest(nodes, self.load_points), self.point_loads)
        return jumps


def shallowness(epsilon: float, lam: float) -> float:
    """δ of the balanced norm. The lower bound keeps δ⁴ a normal number."""
    size = math.hypot(epsilon, lam)
    return min(1.0, max(size, 1e-30)) if size else 1.0


def balance(delta: float) -> Array:
    """The natural size of each field: divided by it, the equations have bounded coefficients."""
    return np.array([delta, 1, 1, 1 / delta, 1, 1])


def nearest(nodes: Array, x: Array) -> Array:
    """The index of the node nearest to each x."""
    right = np.searchsorted(nodes[1:-1], x) + 1
    return right - (x - nodes[right - 1] < nodes[right] - x)


def merged(fixed: Array, extra: Array, gap: float) -> Array:
    """The sorted points `fixed`, and those of `extra` that are further than `gap` from all of them."""
    apart = np.abs(extra - fixed[nearest(fixed, extra)]) > gap
    return np.sort(np.concatenate([fixed, extra[apart]]))


def distinct(points: Array, gap: float = SHORTEST) -> Array:
    """0, 1 and these points in order, without any that is within `gap` of the one before or of an end."""
    inner = np.sort(points[(points > gap) & (points < 1 - gap)])
    keep = np.ones(len(inner), bool)
    keep[1:] = inner[1:] - inner[:-1] > gap
    return np.concatenate([[0.0], inner[keep], [1.0]])
