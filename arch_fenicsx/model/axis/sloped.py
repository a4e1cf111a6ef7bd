"""An axis that is given by its slope along the arc."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...numerics.piecewise import Array, Piecewise, gauss, spread
from ...numerics.points import merged, split
from .base import PARALLEL, SQUARE, Axis, Points, Side


class Resolution(NamedTuple):
    """With so many points on a piece that turns so little, a polynomial is the curve to round-off."""

    points: int = 18
    turn: float = 0.8  # in radians
    # A station this near to a kink, as a share of the arc, needs no piece of its own.
    shortest: float = 1e-9
    # Each round gains the factor by which a change of depth changes the arc length.
    rounds: int = 6


class Easing(NamedTuple):
    """An end that leans past the vertical is turned upright over a short stretch."""

    # That is so many times as long as the overhang, so that its curvature changes little.
    overhangs: float = 16
    # The least and the greatest stretch, as shares of the arc
    least: float = 0.02
    greatest: float = 0.2


RESOLUTION = Resolution()
EASING = Easing()


class Sloped(Axis):
    def __init__(self, length: float, slope: Piecewise, kinks: Array, corners: Sequence[float] = ()) -> None:
        """`slope` is a function of t, with nodes at the kinks, and with pieces as `resolved` gives them."""
        self.length = length
        self.kinks = kinks
        self.corners = np.array(corners, float)
        self._slope = slope
        points, _ = gauss(RESOLUTION.points)
        self._place = Piecewise.through(slope.nodes, length * np.exp(1j * slope.sample(points))).integral()
        self._start = complex(self._place(np.array(0.0)))
        self._bend = slope.with_derivative()
        first, last = slope(np.array([0.0, 1.0])).tolist()
        self.slopes = first, last

    def at(self, t: Array, side: Side = "right") -> Points:
        t = np.asarray(t, float)
        place = self._place(t) - self._start
        slope, rate = self._bend(t, side)
        return Points(place.real, place.imag, slope, -rate / self.length)

    def upright(self, tolerance: float) -> tuple["Sloped", complex]:
        """Return the axis without any overhang at an end that moving it by the tolerance removes.

        Noise tilts half of all upright springings outward, and traffic cannot be placed on an overhang. The
        second value is how far the start moves.
        """
        ends = self.at(np.array([0.0, 1.0]))
        excess = ends.slope * [1, -1] - math.pi / 2
        is_bent = ends.curvature > 0
        reach = EASING.overhangs * excess / np.where(is_bent, ends.curvature, 1) / self.length
        reach = np.maximum(reach, EASING.least)
        is_slight = (reach < EASING.greatest) & (excess * reach * self.length / 3 < tolerance)
        is_eased = is_bent & is_slight & (excess > 0)
        if not is_eased.any():
            return self, 0
        first, last = np.where(is_eased, excess, 0)
        edges = np.array([reach[0], 1 - reach[1]])[is_eased]
        nodes = merged(self._slope.nodes, edges, RESOLUTION.shortest)
        t = spread(nodes, gauss(max(self._slope.degree, 2) + 1)[0])
        slopes = self._slope(t) - first * np.maximum(1 - t / reach[0], 0) ** 2
        slopes += last * np.maximum(1 - (1 - t) / reach[1], 0) ** 2
        kinks = np.union1d(self.kinks, np.setdiff1d(nodes, self._slope.nodes))
        eased = Sloped(self.length, Piecewise.through(nodes, slopes), kinks, self.corners.tolist())
        before, after = (axis.at(np.array(0.5)) for axis in (self, eased))
        return eased, complex(before.x - after.x, before.y - after.y)

    def stages(self) -> Array:
        return np.setdiff1d(self._slope.nodes[1:-1], self.kinks)

    def _stops(self) -> Array:
        velocity = self._place.derivative()
        parts = (velocity.coefficients.real, velocity.coefficients.imag)
        roots = [Piecewise(velocity.nodes, part).roots(SQUARE * self.length) for part in parts]
        return merged(np.array([0, *self.kinks, 1]), np.concatenate(roots), PARALLEL)

    def _open_turn(self) -> float:
        t = np.union1d(self._slope.nodes, self._bend[1].roots(PARALLEL))
        slopes = np.column_stack([self._slope(t, "left"), self._slope(t, "right")])
        return float(np.abs(np.diff(slopes.ravel())).sum())


def resolved(nodes: Array, slopes: Array) -> Array:
    """Divide the pieces between the nodes, which have these rows of slopes, until each turns little."""
    turns = np.abs(np.diff(slopes, axis=1)).sum(axis=1)
    return split(nodes, np.clip(np.ceil(turns / RESOLUTION.turn), 1, math.tau * 2).astype(int))
