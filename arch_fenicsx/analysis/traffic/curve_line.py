"""An influence line that is known as a curve, so that the traffic can be placed on it."""

import numpy as np

from ...model.frame.scaled_arch import ScaledArch
from ...paper.names import COUNT
from ...piecewise import Array, Piecewise
from .placement import Placement
from .placing import Placer
from .unit_load import Lines, UnitLoad

# A line may stay within its noise for this share of the track, beside a support.
NEAR_END = 0.02


class CurveLine(UnitLoad):
    """The curve is the first number of its `source`, and the line takes that number in every patch."""

    def __init__(self, arch: ScaledArch, starts: Array, curve: Piecewise, noise: float) -> None:
        """`starts` are those of the patches, between which the line may change its sign a few times."""
        self._stand_on(arch)
        self.starts = starts
        self.kinks = np.union1d(self.kinks, np.clip(curve.nodes, self.part.first, self.part.last))
        self.source = Piecewise(curve.nodes, np.eye(COUNT)[0, :, None, None] * curve.coefficients)
        self._noise = noise

    def noise(self, lines: Lines) -> Array:
        return np.full(lines.patch.shape, self._noise)

    def worst(self) -> Placement:
        """Return the placement of the traffic that makes the line's effect greatest."""
        assert self.track.traffic is not None
        weights = np.tile(np.eye(COUNT)[0], len(self.starts))
        _, _, placements = Placer(self, self.track.traffic).worst(self._at_joints(weights[:, None, None]))
        lane = tuple((self._snapped(start), self._snapped(end)) for start, end in placements[0].lane)
        return placements[0]._replace(lane=tuple((start, end) for start, end in lane if start < end))

    def _snapped(self, edge: float) -> float:
        """Return the end of the track for an edge of the lane that only noise keeps from it."""
        for end in (self.track.first, self.track.last):
            is_near = abs(edge - end) < NEAR_END * (self.track.last - self.track.first)
            if is_near and abs(self.source[0](np.array([(edge + end) / 2]))[0]) <= self._noise:
                return end
        return edge
