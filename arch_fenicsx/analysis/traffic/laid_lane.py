"""A lane load whose stretches are known, and what it loses by keeping clear of a vehicle."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...numerics.piecewise import Array
from .lines import Lines
from .moving_force import MovingForce
from .placement import Stretches


@dataclass(frozen=True, eq=False)
class LaidLane:
    """A uniform load on some stretches for each of a list of lines."""

    force: MovingForce
    lines: Lines
    weight: float  # on each horizontal length
    # The t (lines, edges) at which the stretches start and end in turn. Empty ones fill a short row.
    edges: Array
    # Each line's integral up to each of its edges
    at_edges: Array

    @classmethod
    def on(cls, force: MovingForce, lines: Lines, lanes: Sequence[Stretches], weight: float) -> "LaidLane":
        edges = _edges(force, lanes)
        return cls(force, lines, weight, edges, _integrated(force, lines, edges))

    def __getitem__(self, index: Array) -> "LaidLane":
        return replace(self, lines=self.lines[index], edges=self.edges[index], at_edges=self.at_edges[index])

    def between(self, starts: Array, ends: Array) -> Array:
        """Return the effect of the part between each two t, which are (lines or 1, places)."""
        return np.asarray(self.weight * (self._up_to(ends) - self._up_to(starts)))

    def _up_to(self, t: Array) -> Array:
        passed = np.zeros((self.lines.count, t.shape[1]), int)
        for edge in self.edges.T:
            passed += t > edge[:, None]
        # Each start takes its integral off, and each end adds its own. Within a stretch, t is its end.
        signed = self.at_edges * np.resize([-1, 1], self.edges.shape[1])
        of_edges = np.pad(signed.cumsum(axis=1), ((0, 0), (1, 0)))
        is_within = passed % 2 == 1
        return np.take_along_axis(of_edges, passed, 1) + is_within * _integrated(self.force, self.lines, t)


def lane_effects(force: MovingForce, columns: Sequence[Lines], lanes: Sequence[Stretches]) -> Array:
    """Return the effects (rows, columns) of a unit load on each row's stretches, for some lists of lines."""
    row = np.arange(len(lanes)).repeat([len(lane) for lane in lanes])
    edges = np.array([stretch for lane in lanes for stretch in lane]).reshape(-1, 2)
    integrals = np.moveaxis(force.integrals(edges), 0, -1)
    effects = []
    for lines in columns:
        up_to_start, up_to_end = force.integrated(lines[row], edges, integrals).T
        effects.append(np.bincount(row, up_to_end - up_to_start, minlength=len(lanes)))
    return np.column_stack(effects)


def _edges(force: MovingForce, lanes: Sequence[Stretches]) -> Array:
    edges = np.full((len(lanes), 2 * max([1, *map(len, lanes)])), force.part.last)
    for row, lane in zip(edges, lanes, strict=True):
        row[: 2 * len(lane)] = np.ravel(lane)
    return edges


def _integrated(force: MovingForce, lines: Lines, t: Array) -> Array:
    return force.integrated(lines, t, np.moveaxis(force.integrals(t), 0, -1))
