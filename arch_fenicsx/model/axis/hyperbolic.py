"""The parabola and the catenary.

The formulas avoid differences of nearly equal numbers, so they hold for nearly straight arches too.
"""

import math
from abc import abstractmethod

import numpy as np

from ...numerics.piecewise import Array
from .base import Axis, Points, Side, square_slopes

# The change of d over which one element resolves the curvature
STAGE = 0.35


class _Hyperbolic(Axis):
    """The gradient of such a curve is sinh(a − d), with d growing from 0 at the left end."""

    def _set_gradients(self, first: float, fall: float) -> None:
        self._first = first
        self._a = math.asinh(first)
        self._last_d = float(self._d(np.array(fall)))
        self.slopes = math.atan(first), math.atan(first - fall)
        self.length = float(self._arc(np.array(self._last_d)))

    def _d(self, fall: Array) -> Array:
        """Return d where the gradient has fallen by this much."""
        first = self._first
        there = self._first - fall
        a = first * np.hypot(1, there)
        b = there * math.hypot(1, first)
        same = first * there > 0
        return np.arcsinh(np.where(same, fall * (first + there) / np.where(same, a + b, 1), a - b))

    @abstractmethod
    def _arc(self, d: Array) -> Array: ...

    def _stops(self) -> Array:
        if 0 not in square_slopes(*self.slopes):
            return np.array([0, 1.0])
        return np.array([0, self._arc(self._d(np.array(self._first))) / self.length, 1])

    def stages(self) -> Array:
        return (
            self._arc(np.linspace(0, self._last_d, math.ceil(self._last_d / STAGE) + 1)[1:-1]) / self.length
        )


class Parabola(_Hyperbolic):
    def __init__(self, span: float, rise: float, level: float) -> None:
        self._bend = 8 * rise / span**2
        self._set_gradients((level + 4 * rise) / span, self._bend * span)
        self._guesses = np.linspace(0, self._last_d, 257)
        self._guess_arcs = self._arc(self._guesses)
        # Interpolation misses d by a quarter of the spacing squared, and each step squares the error.
        error = self._guesses[1] ** 2 / 4
        self._newton_steps = 0
        while error > np.finfo(float).eps * self._last_d:
            error = error**2
            self._newton_steps = self._newton_steps + 1

    def _arc(self, d: Array) -> Array:
        return (d + np.cosh(2 * self._a - d) * np.sinh(d)) / (2 * self._bend)

    def at(self, t: Array, side: Side = "right") -> Points:
        arc = t * self.length
        d = np.interp(arc, self._guess_arcs, self._guesses)
        for _ in range(self._newton_steps):
            d = d - (self._arc(d) - arc) * self._bend / np.cosh(self._a - d) ** 2
        half = d / 2
        rest = self._a - d
        x = 2 / self._bend * np.cosh(self._a - half) * np.sinh(half)
        gradient = np.sinh(rest)
        return Points(
            x, x * (self._first + gradient) / 2, np.arctan(gradient), self._bend / np.cosh(rest) ** 3
        )

    def share(self, x: Array) -> Array:
        return np.clip(self._arc(self._d(self._bend * x)) / self.length, 0, 1)


class Catenary(_Hyperbolic):
    def __init__(self, span: float, rise: float, level: float) -> None:
        # With z = span / 2c, the rise above the chord grows with z. Bisect its logarithm.
        low = 1e-16
        high = 20.0
        for _ in range(64):
            z = math.sqrt(low * high)
            reached = math.tanh(z / 2) * math.hypot(span * math.sinh(z) / z, level) / 2
            if reached < rise:
                low = z
            else:
                high = z
        self._c = span / (2 * z)
        middle = math.asinh(level / (2 * self._c * math.sinh(z)))
        self._set_gradients(math.sinh(middle + z), 2 * math.cosh(middle) * math.sinh(z))

    def _arc(self, d: Array) -> Array:
        return 2 * self._c * np.cosh(self._a - d / 2) * np.sinh(d / 2)

    def at(self, t: Array, side: Side = "right") -> Points:
        fall = t * self.length / self._c
        d = self._d(fall)
        gradient = self._first - fall
        y = 2 * self._c * np.sinh(self._a - d / 2) * np.sinh(d / 2)
        return Points(self._c * d, y, np.arctan(gradient), 1 / (self._c * (1 + gradient**2)))

    def share(self, x: Array) -> Array:
        return np.clip(self._arc(x / self._c) / self.length, 0, 1)


class Hanging(Axis):
    """A parabola or a catenary is mirrored in the x axis."""

    hangs = True

    def __init__(self, standing: _Hyperbolic) -> None:
        self._standing = standing
        self.length = standing.length
        self.slopes = (-standing.slopes[0], -standing.slopes[1])

    def at(self, t: Array, side: Side = "right") -> Points:
        x, y, slope, curvature = self._standing.at(t)
        return Points(x, -y, -slope, -curvature)

    def share(self, x: Array) -> Array:
        return self._standing.share(x)

    def stages(self) -> Array:
        return self._standing.stages()

    def _stops(self) -> Array:
        return self._standing._stops()
