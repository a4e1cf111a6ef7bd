"""The names of a problem's fields, and how its own x relates to the one in which the core solves."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, quote
from ..fields import FIELDS
from ..numerics.piecewise import Array

Interval = tuple[float, float]
UNIT_INTERVAL: Interval = (0.0, 1.0)

# A point may lie beyond an end by this share of the larger end.
END_ROUND_OFF = 1e-14


class Scale(NamedTuple):
    """The core solves on (0, 1). The user's x runs over `interval`.

    The default is the paper's problem, which the core solves as it is.
    """

    fields: tuple[str, ...] = FIELDS
    interval: Interval = UNIT_INTERVAL
    # The user's x of the joints and the breakpoints
    marks: tuple[float, ...] = ()

    def __str__(self) -> str:
        return f"{', '.join(self.fields)} on ({self.interval[0]:.15g}, {self.interval[1]:.15g})"

    @property
    def length(self) -> float:
        return self.interval[1] - self.interval[0]

    def from_unit(self, points: Array) -> Array:
        """Return the user's x at these points of [0, 1]. The ends are met exactly."""
        if self.interval == UNIT_INTERVAL:
            return points
        start, end = self.interval
        return np.where(points == 1, end, start + self.length * points)

    def nodes_from_unit(self, nodes: Array, given: ArrayLike = ()) -> Array:
        """Return the user's x at a mesh's nodes. The marks and the `given` nodes are met exactly.

        Else round-off could move a joint past its own x, where a field would have its value on the left.
        """
        if self.interval == UNIT_INTERVAL:
            return nodes
        x = self.from_unit(nodes)
        for exact in (np.asarray(given, float), np.array(self.marks, float)):
            rounded = self.from_unit(self.to_unit(exact))
            places = np.searchsorted(x[:-1], rounded)
            met = (x[places] == rounded) & (places > 0) & (places < len(x) - 1)
            x[places[met]] = exact[met]
        return np.maximum.accumulate(x)

    def to_unit(self, x: Array) -> Array:
        """Return the points of [0, 1] at the user's x."""
        return (x - self.interval[0]) / self.length

    def positions(self, name: str, value: object) -> Array:
        """Return an argument as an array of the user's x. Round-off beyond an end is forgiven."""
        start, end = self.interval
        wanted = f"{name} must hold numbers from {start:.15g} to {end:.15g}"
        try:
            x = np.asarray(value)
        except ValueError:
            x = np.array(None)
        if x.dtype.kind not in "iuf":
            raise InputError(f"{wanted}, not {quote(value)}.")
        leeway = end_round_off(self.interval)
        outside = ~((x >= start - leeway) & (x <= end + leeway))
        if outside.any():
            raise InputError(f"{wanted}, not {x[outside].flat[0]}.")
        return np.asarray(np.clip(x.astype(float), start, end))


PAPER_SCALE = Scale()


def end_round_off(interval: Interval) -> float:
    """Return how far a point may miss an end of the interval, and still count as that end."""
    return END_ROUND_OFF * max(abs(interval[0]), abs(interval[1]))
