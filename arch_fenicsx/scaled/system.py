"""What the solver is given: an arch that has one solution for any load, and any number of load cases."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..piecewise import Array
from .conditions import Condition
from .equations import Equations
from .points import nearest


@dataclass(frozen=True, eq=False)
class System:
    equations: Equations
    # The supports first. Those at one point follow each other in this order.
    conditions: Sequence[Condition]
    # Points that every mesh must have as nodes: the ends, those of the conditions, and known kinks
    breakpoints: Array
    # How much nearness to a mechanism amplifies round-off
    amplification: float
    # Further nodes that a first mesh needs, wherever it has none near them
    stages: Array = field(default_factory=lambda: np.empty(0))


@dataclass(frozen=True, eq=False)
class Jumps:
    """Known jumps of the traces. A point load is a jump of the forces, with the opposite sign."""

    x: Array
    case: Array
    size: Array  # (count, 6): the traces on the right less those on the left


@dataclass(frozen=True, eq=False)
class Loading:
    """The right-hand sides of several cases."""

    cases: int
    # From x of shape (elements, points) to (elements, cases, points, loads), in the order of `names.LOADS`
    spread: Callable[[Array], Array] | None = None
    jumps: Jumps | None = None
    # (cases, rows): the constant terms of all the conditions, one after the other
    offsets: Array | None = None
    # Points that every mesh must have as nodes: the jumps, and known kinks
    breakpoints: Array = field(default_factory=lambda: np.empty(0))
    # Like `spread`, but the sizes of the loads that it adds up. They set its round-off.
    gross: Callable[[Array], Array] | None = None

    def at_nodes(self, nodes: Array) -> Array | None:
        """The jumps as an array (nodes, cases, 6), if there are any."""
        if self.jumps is None:
            return None
        result = np.zeros((len(nodes), self.cases, 6))
        np.add.at(result, (nearest(nodes, self.jumps.x), self.jumps.case), self.jumps.size)
        return result
