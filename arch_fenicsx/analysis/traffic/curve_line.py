"""An influence line that is known as a curve, so that the traffic can be placed on it."""

import numpy as np

from ...fields import COUNT
from ...model.combinations import Placing
from ...model.frame.scaled_arch import ScaledArch
from ...model.track import Track
from ...numerics.piecewise import Array, Piecewise
from .lines import Lines
from .moving_force import MovingForce
from .placement import Placement
from .placing import Placer

# A line may stay within its noise for this share of the track, beside a support.
NEAR_END = 0.02
# The curve takes the place of the source's first field, and the line has these weights in every patch.
ONLY_THE_CURVE = np.eye(COUNT)[0]


class CurveLine(MovingForce):
    """A moving force with one influence line."""

    def __init__(self, arch: ScaledArch, starts: Array, curve: Piecewise, noise: float) -> None:
        """`starts` are those of the patches, within which the line may change its sign a few times."""
        source = Piecewise(curve.nodes, ONLY_THE_CURVE[:, None, None] * curve.coefficients)
        super().__init__(arch, starts, source)
        self.kinks = np.union1d(self.kinks, np.clip(curve.nodes, self.part.first, self.part.last))
        self._curve = curve
        self._noise = noise

    def noise(self, lines: Lines) -> Array:
        return np.full(lines.patch.shape, self._noise)

    def worst(self, placing: Placing) -> Placement:
        """Return the placement of the traffic that makes the line's effect greatest."""
        weights = np.tile(ONLY_THE_CURVE, len(self.starts))
        line = self._without_section(weights[:, None, None])
        (placement,) = Placer(self, placing).worst(line).placements
        track = placing.track
        lane = [(self._snapped(start, track), self._snapped(end, track)) for start, end in placement.lane]
        return placement._replace(lane=tuple((start, end) for start, end in lane if start < end))

    def _snapped(self, edge: float, track: Track) -> float:
        """Return the end of the track for an edge of the lane that only noise keeps from it."""
        for end in (track.first, track.last):
            if abs(edge - end) < NEAR_END * (track.last - track.first):
                (between,) = self._curve(np.array([(edge + end) / 2]))
                if abs(between) <= self._noise:
                    return end
        return edge
