"""Place axles and a lane load where they make an effect greatest. Many effects are handled at once."""

from typing import NamedTuple

import numpy as np

from ...fields import COUNT
from ...model.combinations import Placing
from ...numerics.piecewise import Array
from ...progress import progress
from .bounds import Segments
from .laid_lane import LaidLane, lane_effects
from .lane import LANE_SEARCH, Lane
from .lines import Lines
from .moving_force import MovingForce
from .placement import Placement, Stretches, loaded_lanes
from .vehicle.dispersal import DispersedTrain
from .vehicle.search import PositionSearch, Target
from .vehicle.train import Train

# Of two directions that are equally bad, the second counts only if it stands this share of the span further
# left. The place of a flat peak is not known much better.
FURTHER_LEFT = 1e-3
# One batch of effects holds about so many numbers.
BATCH = 4_000_000


class TrafficEffects(NamedTuple):
    """Rows of effects, each under the placement that makes the first of its row greatest."""

    values: Array  # (rows, effects in a row, 2): under the axles and under the lane, as in `TrafficFactors`
    noise: Array  # their round-off
    placements: list[Placement]


class Placer:
    """Places one load model on the influence lines of a moving force.

    The lane load lies wherever a line is positive. If it keeps clear of the vehicle, that stands where it
    adds most, less the lane load that it displaces. So the two are at their worst together.
    """

    def __init__(self, force: MovingForce, placing: Placing) -> None:
        track = placing.track
        traffic = track.traffic
        self._track = track
        self._force = force
        self._traffic = traffic
        self._vehicle_weight = sum(weight for _, weight in traffic.axles)
        self._segments = Segments(force)
        self._lane = Lane(force, track, self._segments) if traffic.lane else None
        train = DispersedTrain if track.spreads else Train
        self._factors = placing.factors
        directions = []
        if traffic.axles and placing.factors.axles:
            directions.append(1)
            if len(traffic.axles) > 1:
                directions.append(-1)
        self._searches = [PositionSearch(train(force, track, each), self._segments) for each in directions]

    def worst(self, lines: Lines) -> TrafficEffects:
        """Place the traffic so that the first of each row of `lines` is greatest."""
        of_trains = max([search.size for search in self._searches], default=0)
        per_row = of_trains + COUNT * (LANE_SEARCH.points + len(self._segments.edges))
        step = max(1, BATCH // per_row)
        values = []
        placements: list[Placement] = []
        with progress("traffic", lines.count) as show:
            for start in range(0, lines.count, step):
                batch_values, batch_placements = self._place(lines[start : start + step])
                values.append(batch_values)
                placements += batch_placements
                show(len(placements))
        weights = np.array([self._vehicle_weight, self._traffic.lane * self._force.axis.length])
        noise = self._force.noise(lines)[..., None] * weights
        return TrafficEffects(np.concatenate(values), noise, placements)

    def _place(self, lines: Lines) -> tuple[Array, list[Placement]]:
        columns = [lines[:, number] for number in range(lines.patch.shape[1])]
        own = columns[0]
        bounds = self._segments.bounds(own)
        stretches: list[Stretches] = self._lane.stretches(own, bounds) if self._lane else [()] * own.count
        target = Target(own, bounds, self._giving_way(own, stretches))
        of_axles, vehicles = self._place_vehicle(target, columns)
        placements = [
            Placement(vehicle.axle_x, vehicle.axle_t, lane)
            for vehicle, lane in zip(vehicles, stretches, strict=True)
        ]
        of_lane = 0 * of_axles
        if self._lane:
            loaded = loaded_lanes(placements, self._track)
            of_lane = self._traffic.lane * lane_effects(self._force, columns, loaded)
        return np.stack([of_axles, of_lane], axis=-1), placements

    def _giving_way(self, lines: Lines, stretches: list[Stretches]) -> LaidLane | None:
        """Return any lane load that the vehicle displaces, with its factor over that of the axles."""
        if not (self._track.keeps_clear and all(self._factors)):
            return None
        weight = self._traffic.lane * self._factors.lane / self._factors.axles
        return LaidLane.on(self._force, lines, stretches, weight)

    def _place_vehicle(self, target: Target, columns: list[Lines]) -> tuple[Array, list[Placement]]:
        """Return the effects (rows, columns) where the vehicle is worst for the target, and where."""
        count = target.lines.count
        values = np.zeros((count, len(columns)))
        added = np.zeros(count)
        placements = [Placement()] * count
        # Among equals, a vehicle that is off the span comes before any other.
        leftmost = np.full(count, -np.inf)
        for search in self._searches:
            train = search.train
            positions, equal_within = search.worst(target)
            found = np.column_stack(train.effects(columns, positions[:, None]))
            (adds,) = (found[:, :1] - search.displaced(target, positions[:, None])).T
            gain = adds - added
            left = train.leftmost(positions)
            is_further_left = left < leftmost - FURTHER_LEFT * self._track.span
            governs = (gain > equal_within) | ((gain >= -equal_within) & is_further_left)
            values[governs] = found[governs]
            added[governs] = adds[governs]
            leftmost[governs] = left[governs]
            governing = train.placements(target.lines[governs], positions[governs])
            for row, placement in zip(np.flatnonzero(governs), governing, strict=True):
                placements[row] = placement
        return values, placements
