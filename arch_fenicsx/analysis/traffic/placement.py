"""Where the traffic stands."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from ...model.axis import Axis, Points
from ...model.combinations import TrafficFactors
from ...model.loads import LoadCase, Parts, PointForce, Spread, to_local
from ...model.sections.cross_section import Properties
from ...model.track import Track
from ...piecewise import Array
from ...results.values import TrafficPosition

# An axle within this share of the span from a section or an end stands on it.
SLACK = 1e-14
# Where an axle must be on one side of a section in a solve of its own, it stands this far from it.
BESIDE = 1e-11
# The t of an axle that is off the span
OFF = -1.0


class Placement(NamedTuple):
    axles: tuple[float, ...] = ()  # the x of each, if the vehicle is on the span
    shares: tuple[float, ...] = ()  # and its t, or OFF
    lane: tuple[tuple[float, float], ...] = ()  # from and to, as t

    def key(self) -> tuple:
        """Equal for placements that differ by round-off."""
        lane = tuple(round(t, 12) for stretch in self.lane for t in stretch)
        return tuple(round(t, 12) for t in self.shares), lane, tuple(round(x, 8) for x in self.axles)

    def order(self) -> tuple:
        """Sorts by the rule for equals: no vehicle, the leftmost, travelling to the right, and the lane."""
        axles = np.round(self.axles, 9).tolist()
        return sorted(axles), [-x for x in axles], self.key()

    def only(self, factors: TrafficFactors) -> "Placement":
        """Without a part that has no factor."""
        vehicle = self if factors.axles else Placement()
        return Placement(vehicle.axles, vehicle.shares, self.lane if factors.lane else ())

    def load_case(self, track: Track, factors: TrafficFactors) -> LoadCase:
        assert track.traffic is not None
        spreads = [
            _even(start, end, factors.lane * track.traffic.lane, track.face)
            for start, end in self.lane
            if factors.lane
        ]
        axles = zip(self.axles, self.shares, track.traffic.axles, strict=False)
        on = [(x, t, factors.axles * weight) for x, t, (_, weight) in axles if t != OFF and factors.axles]
        if not track.spreads:
            return LoadCase([PointForce(t, 0, -weight, 0, face=track.face) for _, t, weight in on], spreads)
        (starts, ends), loads = track.covered(np.array([x for x, _, _ in on]))
        spreads += [
            _even(start, end, load * weight, track.face)
            for start, end, load, (*_, weight) in zip(starts, ends, loads, on, strict=True)
        ]
        return LoadCase([], spreads)


def _even(start: float, end: float, weight: float, face: int) -> Spread:
    """So much on each horizontal length."""

    def parts(t: Array, points: Points, section: Properties) -> Parts:
        return to_local(0, -weight * np.cos(points.slope), points.slope)

    return Spread(start, end, False, parts, face=face)


def distinct(placements: Sequence[Placement]) -> list[Placement]:
    """Return them without those that differ from another only by round-off."""
    return list({placement.key(): placement for placement in placements}.values())


def describe(placements: Sequence[Placement], axis: Axis) -> list[TrafficPosition]:
    """Return where each placement stands, in x."""
    x = axis.at(np.array([stretch for placement in placements for stretch in placement.lane])).x
    stretches = map(tuple, np.where(np.abs(x) > SLACK * axis.length, x, 0.0).tolist())
    return [TrafficPosition(each.axles, tuple(islice(stretches, len(each.lane)))) for each in placements]
