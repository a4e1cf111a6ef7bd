"""Place axles and a lane load where they make an effect greatest. Many effects are handled at once."""

from typing import NamedTuple

import numpy as np

from ...fields import COUNT
from ...model.combinations import Placing
from ...numerics.piecewise import Array
from ...progress import progress
from .dispersal import DispersedTrain
from .lane import LANE_SEARCH, Lane
from .lines import Lines
from .moving_force import MovingForce
from .placement import Placement
from .train import Train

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
    """Places one load model on the influence lines of a moving force."""

    def __init__(self, force: MovingForce, placing: Placing) -> None:
        track = placing.track
        traffic = track.traffic
        self._track = track
        self._force = force
        self._traffic = traffic
        self._vehicle_weight = sum(weight for _, weight in traffic.axles)
        train = DispersedTrain if track.spreads else Train
        self._trains: list[Train] = []
        if traffic.axles:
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
        of_axles, placements = self._place_vehicle(columns)
        of_lane = 0 * of_axles
        if self._traffic.lane:
            lane = Lane(self._force, self._track, columns[0])
            of_lane = self._traffic.lane * np.column_stack([lane.effect(column) for column in columns])
            placements = [
                Placement(vehicle.axle_x, vehicle.axle_t, stretches)
                for vehicle, stretches in zip(placements, lane.stretches(), strict=True)
            ]
        return np.stack([of_axles, of_lane], axis=-1), placements

    def _place_vehicle(self, columns: list[Lines]) -> tuple[Array, list[Placement]]:
        """Return the effects (rows, columns) where the vehicle is worst for the first column, and where."""
        target = columns[0]
        values = np.zeros((target.count, len(columns)))
        placements = [Placement()] * target.count
        # Among equals, a vehicle that is off the span comes before any other.
        leftmost = np.full(target.count, -np.inf)
        for train in self._trains:
            positions, equal_within = train.worst(target)
            found = np.column_stack(train.effects(columns, positions[:, None]))
            gain = found[:, 0] - values[:, 0]
            left = train.leftmost(positions)
            is_further_left = left < leftmost - FURTHER_LEFT * self._track.span
            governs = (gain > equal_within) | ((gain >= -equal_within) & is_further_left)
            values[governs] = found[governs]
            leftmost[governs] = left[governs]
            governing = train.placements(target[governs], positions[governs])
            for row, placement in zip(np.flatnonzero(governs), governing, strict=True):
                placements[row] = placement
        return values, placements
