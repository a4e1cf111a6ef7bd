"""The right-hand sides of a frame, for any number of load cases."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from ..numerics.piecewise import Array
from ..numerics.points import nearest
from .frame import Along, Frame, packed


@dataclass(frozen=True, eq=False)
class Jumps:
    """Known jumps of the traces. A point load is a jump of the forces, with the opposite sign.

    A jump lies on the elements' side of any joint at its point, and otherwise after its node.
    """

    x: Array
    case: Array
    size: Array  # (jumps, fields): the traces after it less those before it
    at_end: Array  # whether it is at the end of a member, and not at the start of the next


@dataclass(frozen=True, eq=False)
class Loading:
    cases: int
    # From x of shape (elements, points) to (elements, cases, points, loads), in the theory's order
    spread: Callable[[Array], Array] | None = None
    jumps: Jumps | None = None
    # (cases, rows): the constant terms of the joints' conditions
    offsets: Array | None = None
    # Points that every mesh must have as nodes: the jumps, and known kinks
    breakpoints: Array = field(default_factory=lambda: np.empty(0))
    # Like `spread`, but the sizes of the loads that it adds up. They set its round-off.
    gross: Callable[[Array], Array] | None = None

    @classmethod
    def single(cls, frame: Frame, by_member: Mapping[str, Along], jumps: Jumps | None = None) -> "Loading":
        """One case: loads on the members, by name, and whatever constant terms the joints' laws have."""
        loads, offsets = frame.along(by_member, frame.theory.load), frame.conditions.constants_at_rest

        def spread(x: Array) -> Array:
            return packed(frame.theory.load, loads(x) if callable(loads) else loads, x.shape)[:, None]

        return cls(
            1, spread, jumps, offsets[None] if offsets.any() else None, jumps.x if jumps else np.empty(0)
        )

    def on_elements(self, nodes: Array) -> Array | None:
        """What the jumps add to the traces at each element's two ends: (elements, cases, 2 × fields)."""
        if (jumps := self.jumps) is None:
            return None
        result, side = (
            np.zeros((len(nodes) - 1, self.cases, 2, jumps.size.shape[1])),
            jumps.at_end.astype(int),
        )
        element = nearest(nodes, jumps.x) - side
        # A jump may be too near the last end to have a node of its own.
        side, element = side | (element == len(result)), np.minimum(element, len(result) - 1)
        np.add.at(result, (element, jumps.case, side), jumps.size * (1 - 2 * side)[:, None])
        return result.reshape(len(result), self.cases, -1)
