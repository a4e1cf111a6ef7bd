"""Place axles and a lane load where they make an effect greatest. Many effects are handled at once."""

import numpy as np

from ...model.schema import Traffic
from ...paper.names import COUNT
from ...piecewise import Array
from ...progress import progress
from .lane import LANE_POINTS, Lane
from .placement import Placement
from .spreading import SpreadTrain
from .train import Train
from .unit_load import Lines, UnitLoad

# Of two directions that are equally bad, the second counts only if it stands this share of the span further
# left. The place of a flat peak is not known much better.
FURTHER_LEFT = 1e-3
# Numbers in one batch of effects
BATCH = 2_000_000


class Placer:
    def __init__(self, unit: UnitLoad, traffic: Traffic) -> None:
        self._unit, self._traffic = unit, traffic
        ways = (1, -1) if len(traffic.axles) > 1 else (1,)
        kind = SpreadTrain if unit.track.spreads else Train
        self._trains = [kind(unit, traffic.axles, way) for way in ways if traffic.axles]
        self._weight = sum(weight for _, weight in traffic.axles)

    def worst(self, lines: Lines) -> tuple[Array, Array, list[Placement]]:
        """Place the traffic so that the first of each row of `lines` (effects, companions) is greatest.

        Gives the values of all lines under the axles and under the lane, along a last axis; their round-off;
        and the placements.
        """
        widest = max([train.size for train in self._trains], default=0) + LANE_POINTS + len(self._unit.kinks)
        step = max(1, BATCH // (COUNT * widest))
        parts: list[tuple[Array, list[Placement]]] = []
        with progress("traffic", len(lines.patch)) as show:
            for start in range(0, len(lines.patch), step):
                parts.append(self._place(lines[start : start + step]))
                show(start + len(parts[-1][1]))
        noise = self._unit.noise(lines)[..., None] * np.array(
            [self._weight, self._traffic.lane * self._unit.axis.length]
        )
        return (
            np.concatenate([values for values, _ in parts]),
            noise,
            [p for _, found in parts for p in found],
        )

    def _place(self, lines: Lines) -> tuple[Array, list[Placement]]:
        target, columns = lines[:, 0], [lines[:, i] for i in range(lines.patch.shape[1])]
        values, vehicles = np.zeros(lines.patch.shape), [Placement()] * len(target.patch)
        leftmost = np.full(len(values), -np.inf)  # no vehicle on the span comes before any other placement
        for train in self._trains:
            first, equal = train.worst(target)
            found = np.column_stack(train.effects(columns, first[:, None]))
            gain, left = found[:, 0] - values[:, 0], train.leftmost(first)
            further_left = left < leftmost - FURTHER_LEFT * self._unit.track.span
            better = (gain > equal) | ((gain >= -equal) & further_left)
            values[better], leftmost[better] = found[better], left[better]
            for i, placement in zip(
                np.flatnonzero(better), train.placements(target[better], first[better]), strict=True
            ):
                vehicles[i] = placement
        if not self._traffic.lane:
            return np.stack([values, 0 * values], axis=-1), vehicles
        lane = Lane(self._unit, target)
        of_lane = self._traffic.lane * np.column_stack([lane.effect(column) for column in columns])
        stretches = lane.stretches()
        return np.stack([values, of_lane], axis=-1), [
            Placement(v.axles, v.shares, s) for v, s in zip(vehicles, stretches, strict=True)
        ]
