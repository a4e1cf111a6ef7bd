"""Where the traffic runs."""

from functools import cached_property

import numpy as np

from ..piecewise import Array
from .loads import extent
from .parts import Part
from .schema import Traffic


class Track:
    """The stretch of the deck, or else of the arch, that the traffic can reach: from the t `first` to
    `last`."""

    def __init__(self, part: Part, traffic: Traffic | None) -> None:
        self.part, self.axis = part, part.axis
        self.first, self.last = (
            extent(traffic, part.locate, "traffic") if traffic else (part.first, part.last)
        )

    @cached_property
    def ends(self) -> tuple[float, float]:
        """Their x."""
        start, end = self.axis.at(np.array([self.first, self.last])).x.tolist()
        return start, end

    @property
    def span(self) -> float:
        return self.ends[1] - self.ends[0]

    def reaches(self, x: Array | float, slack: float) -> Array:
        return np.asarray((x >= self.ends[0] - slack) & (x <= self.ends[1] + slack))

    def share(self, x: Array) -> Array:
        """The t at each x, or at the nearer end."""
        return np.clip(self.axis.share(np.clip(x, *self.ends)), self.first, self.last)
