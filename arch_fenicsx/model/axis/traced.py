"""Curves whose own parameter is not the arc length: the ellipse and the spline.

Each piece of such a curve has a parameter u from 0 to 1. The pieces are halved into cells until u, as a
polynomial in the arc length, is exact to round-off on each. A point then costs one search and no iteration.
"""

import math
from abc import abstractmethod
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ...numerics.piecewise import Array
from ..faults import Fault
from .base import SQUARE, Axis, Points, Side
from .polygon import sides

DEGREE = 16
# A series whose last three terms are below this has converged to round-off.
CONVERGED = 1e-14
# An element's degree, and the share of the curvature that its higher terms may hold on a stage
ELEMENT_DEGREE = 10
UNRESOLVED = 1e-9
# A curve that slows to this share of its piece's mean speed is all but a cusp.
STALLED = 1e-3
# Far more than a curve that does not stall needs
MAX_HALVINGS = 30


class Cusp(Exception):
    """The curve stops and turns back within this piece."""

    def __init__(self, piece: int) -> None:
        self.piece = piece


class _Cells(NamedTuple):
    piece: Array
    start: Array  # u
    width: Array
    length: Array
    series: Array  # Chebyshev, from the arc to u, both scaled to [−1, 1] on the cell
    direction: Array  # at the middle


class _Rules(NamedTuple):
    points: Array  # Chebyshev's, on [−1, 1]
    to_series: Array  # from the values at those points
    to_integrals: Array  # from the same values, to their integrals from −1
    to_powers: Array  # from a series


@cache
def _rules() -> _Rules:
    points = -np.cos(np.linspace(0, np.pi, DEGREE + 1))
    to_series = np.linalg.inv(chebyshev.chebvander(points, DEGREE)).T
    to_integrals = chebyshev.chebint(to_series, lbnd=-1, axis=1) @ chebyshev.chebvander(points, DEGREE + 1).T
    to_powers = np.zeros((DEGREE + 1, DEGREE + 1))
    for k in range(DEGREE + 1):
        to_powers[k, : k + 1] = chebyshev.cheb2poly(np.eye(k + 1)[k])
    return _Rules(points, to_series, to_integrals, to_powers)


def _curvature(velocity: Array, acceleration: Array) -> Array:
    return -(acceleration / velocity).imag / np.abs(velocity)


class Traced(Axis):
    @abstractmethod
    def _curve(self, piece: Array, u: Array) -> tuple[Array, Array, Array]:
        """Return x + iy, and its first two derivatives in u."""

    def _trace(self, pieces: int) -> None:
        cells, stage_starts = self._halve(pieces)
        reached = np.append(0, np.cumsum(cells.length))
        self.length = float(reached[-1])
        self._cells = cells
        self._edges = reached / self.length
        self._joints = self._edges[1:-1]
        self._half_widths = cells.length / self.length / 2
        self._powers = cells.series @ _rules().to_powers * cells.width[:, None] / 2
        self._powers[:, 0] += cells.start + cells.width / 2
        self._slopes = np.unwrap(cells.direction)
        self._keys = cells.piece + cells.start
        self._stages = self._edges[:-1][np.isin(self._keys, stage_starts) & (cells.start > 0)]
        self.kinks = self._edges[:-1][cells.start == 0][1:]
        first, last = self.at(np.array([0.0, 1.0])).slope.tolist()
        self.slopes = first, last

    def _halve(self, pieces: int) -> tuple[_Cells, Array]:
        """Return the cells in order, and piece + u where each stage starts."""
        points, to_series, to_integrals, _ = _rules()
        piece = np.arange(pieces)
        start = np.zeros(pieces)
        width = np.ones(pieces)
        whole_pieces = np.tile((points + 1) / 2, (pieces, 1))
        mean_speed = np.abs(self._curve(piece[:, None], whole_pieces)[1]).mean(axis=1)
        staged = np.zeros(pieces, bool)
        done = []
        stage_starts = []
        for _ in range(MAX_HALVINGS):
            u = start[:, None] + width[:, None] * (points + 1) / 2
            _, velocity, acceleration = self._curve(piece[:, None], u)
            speed = np.abs(velocity)
            slowest = speed.min(axis=1) / mean_speed[piece]
            if slowest.min() < STALLED:
                raise Cusp(int(piece[slowest.argmin()]))
            arcs = speed @ to_integrals * width[:, None] / 2
            basis = chebyshev.chebvander(2 * arcs / arcs[:, -1:] - 1, DEGREE)
            series = np.linalg.solve(basis, points)
            speed_series = speed @ to_series / speed.max(axis=1, keepdims=True)
            tail = np.maximum(np.abs(series[:, -3:]), np.abs(speed_series[:, -3:])).max(axis=1)
            # Where the curve is slow, its speed is a small difference and has more round-off.
            exact = tail * np.minimum(slowest, 1) < CONVERGED

            curvature = _curvature(velocity, acceleration)
            bend_series = np.linalg.solve(basis, curvature[..., None])[..., 0]
            scale = np.maximum(np.abs(curvature).max(axis=1), 1 / mean_speed.sum())
            smooth = exact | (np.abs(bend_series[:, ELEMENT_DEGREE + 1 :]).max(axis=1) < UNRESOLVED * scale)
            stage_starts.append((piece + start)[smooth & ~staged])

            found = _Cells(piece, start, width, arcs[:, -1], series, np.angle(velocity[:, DEGREE // 2]))
            done.append([column[exact] for column in found])
            if exact.all():
                cells = _Cells(*map(np.concatenate, zip(*done, strict=True)))
                order = np.lexsort((cells.start, cells.piece))
                return _Cells(*(column[order] for column in cells)), np.concatenate(stage_starts)
            piece, start, width, staged = (
                np.repeat(column[~exact], 2) for column in (piece, start, width / 2, staged | smooth)
            )
            start[1::2] += width[1::2]
        raise Cusp(int(piece[0]))

    def at(self, t: Array, side: Side = "right") -> Points:
        flat = np.ravel(t)
        cell = self._joints.searchsorted(flat, side)
        local = (flat - self._edges[cell]) / self._half_widths[cell] - 1
        u = np.vecdot(self._powers[cell], np.vander(local, DEGREE + 1, increasing=True))
        cell = cell.reshape(np.shape(t))
        u = u.reshape(np.shape(t))
        place, velocity, acceleration = self._curve(self._cells.piece[cell], u)
        direction = np.arctan2(velocity.imag, velocity.real)
        slope = direction + math.tau * np.rint((self._slopes[cell] - direction) / math.tau)
        return Points(place.real, place.imag, slope, _curvature(velocity, acceleration))

    def stages(self) -> Array:
        return self._stages

    def _share_at(self, piece: Array, u: Array) -> Array:
        """Return t at values of the curve's own parameter."""
        points, _, to_integrals, _ = _rules()
        cell = self._keys[1:].searchsorted(piece + u, "right")
        piece, u = self._cells.piece[cell], u + (piece - self._cells.piece[cell])
        start = self._cells.start[cell]
        samples = start[..., None] + (u - start)[..., None] * (points + 1) / 2
        speed = np.abs(self._curve(piece[..., None], samples)[1])
        return np.clip(self._edges[cell] + speed @ to_integrals[:, -1] * (u - start) / 2 / self.length, 0, 1)


class Ellipse(Traced):
    """This is the upper half of an ellipse."""

    def __init__(self, span: float, rise: float) -> None:
        self._span = span
        self._rise = rise
        self._trace(1)
        self.slopes = math.pi / 2, -math.pi / 2

    def _curve(self, piece: Array, u: Array) -> tuple[Array, Array, Array]:
        cos = np.cos(math.pi * u)
        sin = np.sin(math.pi * u)
        from_centre = 1j * self._rise * sin - self._span / 2 * cos
        velocity = math.pi * (self._span / 2 * sin + 1j * self._rise * cos)
        return from_centre + self._span / 2, velocity, -(math.pi**2) * from_centre

    def share(self, x: Array) -> Array:
        x = np.clip(x, 0, self._span)
        u = 2 / math.pi * np.arctan2(np.sqrt(x), np.sqrt(self._span - x))
        return self._share_at(np.zeros(np.shape(x), int), u)

    def _stops(self) -> Array:
        return np.array([0, 0.5, 1])


class Spline(Traced):
    """This is the not-a-knot cubic spline through complex points, in accumulated chord length."""

    def __init__(self, points: Array) -> None:
        from scipy.interpolate import CubicSpline  # slow to import, and only this shape needs it

        chords = sides(points).lengths
        knots = np.append(0, np.cumsum(chords))
        # Powers of u from the third down: shape (4, pieces)
        self._cubics = CubicSpline(knots, points).c * np.diff(knots) ** np.arange(3, -1, -1)[:, None]
        try:
            self._trace(len(chords))
        except Cusp as cusp:
            raise Fault(
                "the spline doubles back on itself between this point and the next.",
                "arch",
                "points",
                cusp.piece,
            ) from None
        self.marks = np.concatenate([[0], self.kinks, [1]])

    def _curve(self, piece: Array, u: Array) -> tuple[Array, Array, Array]:
        a, b, c, d = self._cubics.take(piece, axis=1)
        cubic = a * u
        return ((cubic + b) * u + c) * u + d, (3 * cubic + 2 * b) * u + c, 6 * cubic + 2 * b

    def _stops(self) -> Array:
        a, b, c, _ = self._cubics
        velocity = np.array([3 * a, 2 * b, c])
        return np.unique(np.concatenate([self.marks, self._zeros(velocity.real), self._zeros(velocity.imag)]))

    def _open_turn(self) -> float:
        a, b, c, _ = self._cubics
        # The cross product of the velocity and the acceleration, which changes sign with the curvature
        bend = np.array([3 * b.conj() * a, 3 * c.conj() * a, c.conj() * b]).imag
        return float(np.abs(np.diff(self.at(np.union1d(self.marks, self._zeros(bend))).slope)).sum())

    def _zeros(self, quadratics: Array) -> Array:
        """Return the t between the knots at which a quadratic in u, one for each piece, changes sign."""
        a, b, c = quadratics
        discriminant = b**2 - 4 * a * c
        larger = -(b + np.copysign(np.sqrt(np.abs(discriminant)), b)) / 2
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            roots = np.array([larger / a, c / larger])
        inside = (discriminant > 0) & (roots > SQUARE) & (roots < 1 - SQUARE)
        return self._share_at(np.nonzero(inside)[1], roots[inside])
