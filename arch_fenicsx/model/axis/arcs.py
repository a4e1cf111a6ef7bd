"""Axes of circular arcs and straight lines.

The formulas avoid differences of nearly equal numbers, so they hold for nearly straight arches too.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...numerics.piecewise import Array
from .base import COINCIDENT, PARALLEL, Axis, Points, Side, square_slopes


def _arc_to(run: Array, slope: Array | float, curvature: Array | float) -> Array:
    """Return the length of arc over which x grows by `run`, from a point of this slope."""
    cos = np.maximum(np.cos(slope), np.finfo(float).eps ** 2)
    sin = np.sin(slope)
    fall = run * curvature  # of the slope's sine
    cos_there = np.sqrt(np.maximum(cos**2 + fall * (2 * sin - fall), 0))
    straight = np.equal(curvature, 0)
    turned = 2 * np.arctan2(fall, cos + cos_there)
    return np.where(straight, run / cos, turned / np.where(straight, 1, curvature))


class Circle(Axis):
    """A circular arc turns clockwise by `turn`. With no turn it is a straight line."""

    def __init__(self, length: float, start: float, turn: float) -> None:
        self.length = length
        self.slopes = (start, start - turn)
        self._turn = turn
        self.hangs = turn < 0

    def at(self, t: Array, side: Side = "right") -> Points:
        half = self._turn / 2 * t
        chord = 2 * self.length / self._turn * np.sin(half) if self._turn else self.length * t
        direction = self.slopes[0] - half
        curvature = np.full(np.shape(t), self._turn / self.length)
        return Points(chord * np.cos(direction), chord * np.sin(direction), direction - half, curvature)

    def share(self, x: Array) -> Array:
        return np.clip(_arc_to(x, self.slopes[0], self._turn / self.length) / self.length, 0, 1)

    def _stops(self) -> Array:
        return np.array([0, *((self.slopes[0] - s) / self._turn for s in square_slopes(*self.slopes)), 1.0])


class Piece(NamedTuple):
    """An arc or a straight line is given from its start."""

    x: float
    y: float
    slope: float
    length: float
    turn: float  # clockwise


class Chain(Axis):
    """Pieces follow one another, with or without a corner. `marks` are lengths of arc."""

    def __init__(self, pieces: Sequence[Piece], marks: Sequence[float] = ()) -> None:
        x, y, slope, lengths, turns = np.array(pieces).T
        reached = np.append(0, np.cumsum(lengths))
        self.length = float(reached[-1])
        self.slopes = float(slope[0]), float(slope[-1] - turns[-1])
        self.marks = np.clip(np.array(marks) / self.length, 0, 1)
        self._pieces = pieces
        self._edges = reached / self.length
        self._joints = self._edges[1:-1]

        curvature = turns / lengths
        straight = turns == 0
        diameter = np.divide(2, curvature, out=np.zeros(len(x)), where=~straight)
        self._table = np.array([self._edges[:-1], x, y, slope, curvature, diameter, straight])

        jumps = np.abs(slope[:-1] - turns[:-1] - slope[1:])
        is_corner = jumps > PARALLEL
        bends = np.abs(np.diff(curvature)) > COINCIDENT * np.abs(curvature[1:])
        self.corners = self._joints[is_corner]
        self.kinks = self._joints[is_corner | bends]
        self._turned = float(np.abs(turns).sum() + jumps[is_corner].sum())

    def at(self, t: Array, side: Side = "right") -> Points:
        piece = self._joints.searchsorted(t, side)
        start, x, y, slope, curvature, diameter, straight = self._table.take(piece, axis=1)
        arc = (t - start) * self.length
        half = curvature * arc / 2
        chord = diameter * np.sin(half) + straight * arc
        direction = slope - half
        return Points(
            x + chord * np.cos(direction), y + chord * np.sin(direction), direction - half, curvature
        )

    def share(self, x: Array) -> Array:
        piece = self._table[1, 1:].searchsorted(x)
        start, first_x, _, slope, curvature, _, _ = self._table.take(piece, axis=1)
        t = np.clip(
            start + _arc_to(x - first_x, slope, curvature) / self.length, start, self._edges[piece + 1]
        )
        if not self.has_vertical_leg:
            return t
        leg_x, tops = self._legs
        nearest = np.searchsorted((leg_x[:-1] + leg_x[1:]) / 2, x)
        return np.where(np.abs(x - leg_x[nearest]) <= COINCIDENT * self.length, tops[nearest], t)

    @cached_property
    def _legs(self) -> tuple[Array, Array]:
        """Return the x of each vertical leg, and the t of its top."""
        stops, points = self._outline
        vertical = np.concatenate([[False], self._headings[0] == 0, [False]])
        first, last = np.flatnonzero(np.diff(vertical)).reshape(-1, 2).T
        top = np.where(points.y[first] > points.y[last], first, last)
        return points.x[top], stops[top]

    def _open_turn(self) -> float:
        return self._turned

    def _stops(self) -> Array:
        inner = [
            start + (piece.slope - slope) / piece.turn * piece.length / self.length
            for start, piece in zip(self._edges, self._pieces, strict=False)
            if piece.turn
            for slope in square_slopes(piece.slope, piece.slope - piece.turn)
        ]
        return np.union1d(self._edges, inner)
