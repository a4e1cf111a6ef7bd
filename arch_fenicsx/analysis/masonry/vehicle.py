"""A load model on a masonry arch: where it may stand, and the states in equilibrium with it."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...model.combinations import TrafficFactors
from ...model.track import Track
from ...numerics.piecewise import Array, Piecewise, gauss, spread
from ..traffic.placement import OFF, SAME_PLACE, Placement, Stretches
from .states import ForceStates, Ring


class VehicleScan(NamedTuple):
    # The vehicle moves by the track's length over this.
    steps: int = 32
    # So many of its positions are solved together.
    batch: int = 8
    # To compare mechanisms, the traffic is lumped in so many cells.
    cells: int = 400
    # A displacement below this share of the largest is round-off.
    noise: float = 1e-6
    # So many states are kept for the other choices of a combination.
    kept: int = 1000


SCAN = VehicleScan()


class Vehicle:
    """A position of the vehicle is the x of its first axle. Its direction is 1 to the right, or −1."""

    def __init__(self, ring: Ring, track: Track) -> None:
        if track.axis.overhangs:
            raise InputError(
                "traffic: the arch overhangs and passes some x twice, so traffic has no one place on it."
            )
        self.ring = ring
        self.track = track
        self._behind, self._weights = np.array(track.traffic.axles, float).reshape(-1, 2).T
        self._round_off = SAME_PLACE * (np.abs(track.ends).max() + self._behind.max(initial=0))
        self._states: dict[Placement, ForceStates] = {}

    @property
    def directions(self) -> tuple[int, ...]:
        """The directions of travel that differ."""
        if not self._weights.any():
            return ()
        order = self._behind.argsort()
        gaps = np.diff(self._behind[order])
        weights = self._weights[order]
        is_alike = np.allclose(gaps, gaps[::-1], 1e-9, 0) and np.allclose(weights, weights[::-1], 1e-9, 0)
        return (1,) if is_alike else (1, -1)

    def positions(self, direction: int) -> Array:
        """Return even positions across the track, and those with an axle where the factor may have a cusp."""
        track = self.track
        structure = self.ring.structure
        offsets = direction * self._behind
        ends = np.array(track.ends)
        if track.spreads:
            ends += track.footprints(ends) * [-0.5, 0.5]
        first = ends[0] + offsets.min()
        last = ends[1] + offsets.max()
        even = np.linspace(first, last, round(SCAN.steps * (last - first) / track.span) + 1)

        cusps = [track.first, track.last, *structure.hinges]
        cusps += [t for tie in structure.ties for t in (tie.start, tie.end)]
        x = track.axis.at(np.array([t for t in cusps if track.first <= t <= track.last])).x
        positions = np.unique(np.append(even, x[:, None] + offsets))
        return positions[np.diff(positions, append=np.inf) > self._round_off]

    def at(self, direction: int, position: float) -> Placement:
        x = position - direction * self._behind
        is_on = self.track.carries(x, 2 * self._round_off)
        if not is_on.any():
            return Placement()
        return Placement(tuple(x.tolist()), tuple(np.where(is_on, self.track.share(x), OFF).tolist()))

    def standing_at(self, placement: Placement) -> tuple[int, float]:
        """Return the direction and the position that give a placement's axles."""
        x = np.array(placement.axle_x)
        direction = -1 if (x - x[0]) @ (self._behind - self._behind[0]) > 0 else 1
        return direction, float(x[0] + direction * self._behind[0])

    def states(self, placement: Placement, factors: TrafficFactors) -> list[ForceStates]:
        """Return a state in equilibrium with the traffic, to the model's tolerance. There may be none."""
        if placement == Placement():
            return []
        return [ForceStates.solve(self.ring.arch, [placement.load_case(self.track, factors)])]

    def trial_states(self, placement: Placement, factors: TrafficFactors) -> list[ForceStates]:
        """Return a state with the axles and one with the lane load, as far as they act, for a search."""
        placement = placement.only(factors)
        parts = {placement._replace(lane=()): factors.axles, Placement(lane=placement.lane): factors.lane}
        parts.pop(Placement(), None)
        self.prepare(list(parts))
        return [self._states[part].one(0, factor) for part, factor in parts.items()]

    def prepare(self, placements: Sequence[Placement]) -> None:
        """Solve for some placements together, which is faster than one by one."""
        if len(self._states) > SCAN.kept:
            self._states.clear()
        new = [each for each in placements if each not in self._states and each != Placement()]
        if not new:
            return
        cases = [placement.load_case(self.track, TrafficFactors(1.0, 1.0)) for placement in new]
        solved = ForceStates.on_first_mesh(self.ring.arch, cases)
        self._states |= {placement: solved.one(index) for index, placement in enumerate(new)}

    # The traffic on a mechanism

    @cached_property
    def _cell_edges(self) -> Array:
        """The x between which the traffic is lumped."""
        span, _ = self.track.axis.end
        return np.linspace(0, span, SCAN.cells + 1)

    @cached_property
    def cell_middles(self) -> Array:
        """The t amid each cell."""
        return self.track.axis.share((self._cell_edges[1:] + self._cell_edges[:-1]) / 2)

    def axles_in_cells(self, placement: Placement) -> Array:
        """Return the weight of the axles in each cell."""
        if not placement.axle_x:
            return np.zeros(SCAN.cells)
        x = np.array(placement.axle_x)
        weights = self._weights * (np.array(placement.axle_t) != OFF)
        lengths = np.maximum(self.track.footprints(x), self._cell_edges[1])
        return np.asarray(weights / lengths @ self._overlaps(x - lengths / 2, x + lengths / 2))

    def lane_in_cells(self, lane: Stretches) -> Array:
        """Return the weight of a lane load in each cell."""
        starts, ends = self.track.axis.at(np.array(lane).reshape(-1, 2)).x.T
        return np.asarray(self.track.traffic.lane * self._overlaps(starts, ends).sum(axis=0))

    def _overlaps(self, starts: Array, ends: Array) -> Array:
        """Return how much of each stretch of x lies in each cell."""
        return np.diff(np.clip(self._cell_edges, starts[:, None], ends[:, None]))

    def free_for_the_lane(self, vehicle: Placement) -> Stretches:
        """Return the stretches on which the lane load may lie."""
        track = self.track
        if not (track.keeps_clear and vehicle.axle_x):
            return ((track.first, track.last),)
        kept_clear = track.gap(np.array(vehicle.axle_x))
        before, after = track.share(kept_clear).tolist()
        start, end = track.ends
        stretches = []
        if kept_clear[0] > start:
            stretches.append((track.first, before))
        if kept_clear[1] < end:
            stretches.append((after, track.last))
        return tuple(stretches)

    def lane_on(self, sinking: Stretches, vehicle: Placement) -> Stretches:
        """Return the lane load that covers as much of these stretches as it may."""
        free = self.free_for_the_lane(vehicle)
        shared = [(max(start, first), min(end, last)) for start, end in sinking for first, last in free]
        return tuple((start, end) for start, end in shared if start < end)


def sinking_stretches(uy: Piecewise) -> Stretches:
    """Return where a mechanism moves down. A part that stands still goes with its neighbour."""
    points, _ = gauss(uy.degree + 1)
    values = uy.sample(points).ravel()
    noise = SCAN.noise * np.abs(values).max()
    edges = np.concatenate([[0.0], uy.roots(noise), [1.0]])
    stretch = edges[1:-1].searchsorted(spread(uy.nodes, points).ravel())
    sinks = np.bincount(stretch, weights=values, minlength=len(edges) - 1) < -noise
    return tuple(zip(edges[:-1][sinks].tolist(), edges[1:][sinks].tolist(), strict=True))
