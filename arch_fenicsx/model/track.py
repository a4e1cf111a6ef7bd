"""Where the traffic runs."""

from functools import cached_property

import numpy as np

from ..piecewise import Array
from .faults import Fault
from .loads import extent
from .parts import SAME, Part
from .schema import FACES, Traffic

# An axle that spreads does so over at least this share of the span.
SHORTEST_FOOTPRINT = 1e-6


class Track:
    """The stretch of the deck, or else of the arch, that the traffic can reach: from the t `first` to
    `last`."""

    def __init__(self, part: Part, traffic: Traffic | None) -> None:
        self.part, self.axis = part, part.axis
        self.first, self.last = (
            extent(traffic, part.locate, "traffic") if traffic else (part.first, part.last)
        )
        self.traffic, self.spreads = (
            traffic,
            bool(traffic and traffic.axles and (traffic.spread or traffic.contact)),
        )
        if traffic and traffic.level is not None:
            turns = (
                [t for t in self.axis.turning_points(1) if self.first < t < self.last]
                if part.name == "arch"
                else []
            )
            top = self.axis.at(np.array([self.first, *turns, self.last])).y.max()
            if traffic.level < top - SAME * self.axis.length:
                raise Fault(
                    f"{traffic.level!r} is below the {part.name}'s axis, which reaches y = {top:.6g}.",
                    "traffic",
                    "level",
                )

    @property
    def face(self) -> int:
        """The face on which the traffic acts, as in `FACES`. Only the arch has faces."""
        if self.traffic is None or self.part.name != "arch":
            return 0
        return FACES[self.traffic.face]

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

    def footprints(self, x: Array) -> Array:
        """The horizontal length over which an axle at each x spreads."""
        assert self.traffic is not None
        depth = (
            np.maximum((self.traffic.level or 0) - self.axis.at(self.share(x)).y, 0)
            if self.traffic.spread
            else 0 * x
        )
        return np.maximum(
            self.traffic.contact + 2 * self.traffic.spread * depth, SHORTEST_FOOTPRINT * self.span
        )

    def carries(self, x: Array, slack: float) -> Array:
        """Whether any of an axle at each x falls on the member.

        One that spreads may stand beyond the member's end, but not beyond an end of the track inside it.
        """
        if not self.spreads:
            return self.reaches(x, slack)
        overlap = self.footprints(x) / 2 - slack
        before = overlap if self.first == self.part.first else slack
        after = overlap if self.last == self.part.last else slack
        return np.asarray((x > self.ends[0] - before) & (x < self.ends[1] + after))

    def covered(self, x: Array) -> tuple[Array, Array]:
        """The t (2, *x.shape) between which an axle at each x lies, and its load per length for a unit
        weight. The fill carries that load past the track's ends, as far as the member goes."""
        lengths = self.footprints(x)
        edges = np.array([x - lengths / 2, x + lengths / 2]).clip(*self._member_ends)
        return np.clip(self.axis.share(edges), self.part.first, self.part.last), 1 / lengths

    @cached_property
    def _member_ends(self) -> Array:
        return self.axis.at(np.array([self.part.first, self.part.last])).x
