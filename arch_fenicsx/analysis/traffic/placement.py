"""Where the traffic stands."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from ...model.axis import Points
from ...model.combinations import TrafficFactors
from ...model.loads import LoadCase, Parts, PointForce, Spread, to_local
from ...model.sections.cross_section import Properties
from ...model.track import Track
from ...numerics.piecewise import Array
from ...results.values import NO_TRAFFIC, TrafficPosition

# An axle within this share of the span from a section or an end stands on it.
SAME_PLACE = 1e-14
# Where an axle must be on one side of a section in a solve of its own, it stands this far from it.
BESIDE = 1e-11
# This stands for the t of an axle that is off the span.
OFF = -1.0

# The t at which each stretch of a lane load begins and ends
Stretches = tuple[tuple[float, float], ...]


class Placement(NamedTuple):
    """One position of the vehicle and the lane load. A vehicle that is off the span has no axles.

    A lane that keeps clear of the vehicle is cut only by `loaded_lanes`. So the gap follows any move.
    """

    axle_x: tuple[float, ...] = ()
    axle_t: tuple[float, ...] = ()  # or OFF
    lane: Stretches = ()

    def key(self) -> tuple:
        """Return a key that is equal for placements that differ by round-off."""
        axle_t = tuple(round(t, 12) for t in self.axle_t)
        lane = tuple(round(t, 12) for stretch in self.lane for t in stretch)
        axle_x = tuple(round(x, 8) for x in self.axle_x)
        return axle_t, lane, axle_x

    def order(self) -> tuple:
        """Return a key that sorts by the rule for equals.

        First comes no vehicle, then the leftmost, then one that travels to the right. Last the lane decides.
        """
        axles = np.round(self.axle_x, 9).tolist()
        return sorted(axles), [-x for x in axles], self.key()

    def only(self, factors: TrafficFactors) -> "Placement":
        """Return the placement without the vehicle or the lane load, if that has no factor."""
        lane = self.lane if factors.lane else ()
        if not factors.axles:
            return Placement(lane=lane)
        return Placement(self.axle_x, self.axle_t, lane)

    def load_case(self, track: Track, factors: TrafficFactors) -> LoadCase:
        """Return the loads of the traffic that stands here."""
        (lane,) = loaded_lanes([self], track)
        acting = self._replace(lane=lane).only(factors)
        lane_weight = factors.lane * track.traffic.lane
        distributed = [_uniform_load(start, end, lane_weight, track.face) for start, end in acting.lane]
        axles = [
            _Axle(x, t, factors.axles * weight)
            for x, t, (_, weight) in zip(acting.axle_x, acting.axle_t, track.traffic.axles, strict=False)
            if t != OFF
        ]
        if not track.spreads:
            forces = [PointForce(axle.t, 0, -axle.weight, 0, face=track.face) for axle in axles]
            return LoadCase(forces, distributed)
        (starts, ends), intensities = track.covered(np.array([axle.x for axle in axles]))
        for axle, start, end, intensity in zip(axles, starts, ends, intensities, strict=True):
            distributed.append(_uniform_load(start, end, intensity * axle.weight, track.face))
        return LoadCase([], distributed)


class _Axle(NamedTuple):
    x: float
    t: float
    weight: float


def _uniform_load(start: float, end: float, weight: float, face: int) -> Spread:
    """Return the load with this weight on each horizontal length."""

    def parts(t: Array, points: Points, section: Properties) -> Parts:
        return to_local(0, -weight * np.cos(points.slope), points.slope)

    return Spread(start, end, False, parts, face=face)


def loaded_lanes(placements: Sequence[Placement], track: Track) -> list[Stretches]:
    """Return the stretches that carry each placement's lane load, which may keep clear of its vehicle."""
    lanes = [placement.lane for placement in placements]
    if not track.keeps_clear:
        return lanes
    with_both = [number for number, each in enumerate(placements) if each.axle_x and each.lane]
    if not with_both:
        return lanes
    gaps = track.share(track.gap(np.array([placements[number].axle_x for number in with_both])))
    for number, (gap_start, gap_end) in zip(with_both, gaps.T.tolist(), strict=True):
        if gap_start < gap_end:
            before = [(start, min(end, gap_start)) for start, end in lanes[number]]
            after = [(max(start, gap_end), end) for start, end in lanes[number]]
            lanes[number] = tuple((start, end) for start, end in before + after if end - start > BESIDE)
    return lanes


def distinct(placements: Sequence[Placement]) -> list[Placement]:
    """Return the placements without those that differ from another only by round-off."""
    return list({placement.key(): placement for placement in placements}.values())


def describe(placements: Sequence[Placement], tracks: Sequence[Track | None]) -> list[TrafficPosition]:
    """Return where each placement of the load model beside it stands, in x."""
    positions = [NO_TRAFFIC] * len(placements)
    for track in filter(None, dict.fromkeys(tracks)):
        numbers = [number for number, own in enumerate(tracks) if own is track]
        lanes = loaded_lanes([placements[number] for number in numbers], track)
        x = track.axis.at(np.array([stretch for lane in lanes for stretch in lane])).x
        x = np.where(np.abs(x) > SAME_PLACE * track.axis.length, x, 0.0)
        stretches = map(tuple, x.tolist())
        for number, lane in zip(numbers, lanes, strict=True):
            axles = placements[number].axle_x
            if axles or lane:
                positions[number] = TrafficPosition(axles, tuple(islice(stretches, len(lane))), track)
    return positions
