"""Place axles and a lane load where they make an effect greatest. Many effects are handled at once."""

from typing import NamedTuple

import numpy as np

from ...fields import COUNT
from ...model.combinations import Placing
from ...numerics.piecewise import Array
from ...progress import progress
from .dispersal import DispersedTrain
from .laid_lane import LaidLane
from .lane import LANE_SEARCH, Lane
from .lines import Lines
from .moving_force import MovingForce
from .placement import Placement, Stretches, loaded_lanes
from .train import Target, Train

# Of two directions that are equally bad, the second counts only if it stands this share of the span further
# left. The place of a flat peak is not known much better.
FURTHER_LEFT = 1e-3
# One batch of effects holds about so many numbers.
BATCH = 2_000_000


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
        train = DispersedTrain if track.spreads else Train
        self._trains: list[Train] = []
        self._factors = placing.factors
        if traffic.axles and placing.factors.axles:
            self._trains.append(train(force, track, direction=1))
            if len(traffic.axles) > 1:
                self._trains.append(train(force, track, direction=-1))

    def worst(self, lines: Lines) -> TrafficEffects:
        """Place the traffic so that the first of each row of `lines` is greatest."""
        of_trains = max([train.size for train in self._trains], default=0)
        per_row = COUNT * (of_trains + LANE_SEARCH.points + len(self._force.kinks))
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
        lane = Lane(self._force, self._track, own) if self._traffic.lane else None
        stretches: list[Stretches] = lane.stretches() if lane else [()] * own.count
        of_axles, vehicles = self._place_vehicle(Target(own, self._giving_way(own, stretches)), columns)
        placements = [
            Placement(vehicle.axle_x, vehicle.axle_t, lane)
            for vehicle, lane in zip(vehicles, stretches, strict=True)
        ]
        of_lane = 0 * of_axles
        if self._track.keeps_clear:
            loaded = loaded_lanes(placements, self._track)
            laid = [LaidLane.on(self._force, column, loaded, self._traffic.lane) for column in columns]
            of_lane = np.column_stack([each.effects for each in laid])
        elif lane:
            of_lane = self._traffic.lane * np.column_stack([lane.effect(column) for column in columns])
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
        for train in self._trains:
            positions, equal_within = train.worst(target)
            found = np.column_stack(train.effects(columns, positions[:, None]))
            (adds,) = (found[:, :1] - train.displaced(target, positions[:, None])).T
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
