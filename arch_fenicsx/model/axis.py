"""The axis as a true curve of t, the share of the arc length from the left end.

The formulas avoid differences of nearly equal numbers, so they hold for nearly straight arches too.
"""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..piecewise import Array
from .schema import Arch


class Points(NamedTuple):
    x: Array
    y: Array
    slope: Array  # the tangent's angle, which falls from left to right
    curvature: Array


class Axis(ABC):
    length: float
    slopes: tuple[float, float]  # at the two ends

    @abstractmethod
    def at(self, t: Array) -> Points: ...

    @abstractmethod
    def share(self, x: Array) -> Array:
        """t at each x, for an axis that does not overhang."""

    @abstractmethod
    def share_at_slope(self, slope: float) -> float: ...

    def stages(self) -> Array:
        """Values of t between which the curve is smooth enough for one element."""
        return np.empty(0)

    def passes(self, x: float) -> list[float]:
        """Every t at which the axis passes x."""
        span, slack = self.end[0], 1e-14 * self.length
        if abs(x) <= slack or abs(x - span) <= slack:
            return [float(abs(x) > slack)]
        return [float(self.share(np.array(x)))] if 0 < x < span else []

    @cached_property
    def end(self) -> tuple[float, float]:
        right = self.at(np.array(1.0))
        return float(right.x), float(right.y)

    @property
    def turn(self) -> float:
        return self.slopes[0] - self.slopes[1]

    @property
    def overhangs(self) -> bool:
        return max(self.slopes[0], -self.slopes[1]) > math.pi / 2 + 1e-9

    def turning_points(self, coordinate: int) -> list[float]:
        """The inner t at which x (0) or y (1) turns back."""
        slopes = ((k + (1 - coordinate) / 2) * math.pi for k in range(1, -5, -1))
        return [self.share_at_slope(s) for s in slopes if self.slopes[1] + 1e-9 < s < self.slopes[0] - 1e-9]

    @cached_property
    def crown(self) -> float:
        """The highest point; the middle of a level beam."""
        if self.slopes == (0, 0):
            return 0.5
        tops = [self.share_at_slope(s) for s in (0, -2 * math.pi) if self.slopes[1] < s < self.slopes[0]]
        return tops[0] if tops else float(self.end[1] > 0)


class Circle(Axis):
    """A circular arc, or with no turn a straight line."""

    def __init__(self, length: float, start: float, turn: float) -> None:
        self.length, self.slopes, self._turn = length, (start, start - turn), turn

    def at(self, t: Array) -> Points:
        half = self._turn * t / 2
        chord, direction = self.length * t * np.sinc(half / np.pi), self.slopes[0] - half
        curvature = np.full(np.shape(t), self._turn / self.length)
        return Points(chord * np.cos(direction), chord * np.sin(direction), direction - half, curvature)

    def share(self, x: Array) -> Array:
        cos, sin = max(math.cos(self.slopes[0]), 0), math.sin(self.slopes[0])
        if not self._turn:
            return np.clip(x / (self.length * cos), 0, 1)
        fall = x * self._turn / self.length  # of the slope's sine
        cos_there = np.sqrt(np.maximum(cos**2 + fall * (2 * sin - fall), 0))
        return np.clip(2 * np.arctan2(fall, cos + cos_there) / self._turn, 0, 1)

    def share_at_slope(self, slope: float) -> float:
        return (self.slopes[0] - slope) / self._turn

    def passes(self, x: float) -> list[float]:
        if not self.overhangs:
            return super().passes(x)
        sine = math.sin(self.slopes[0]) - x * self._turn / self.length
        if abs(sine) > 1 + 1e-14:
            return []
        base = math.asin(sine) if abs(sine) < 1 - 1e-14 else math.copysign(math.pi / 2, sine)
        slopes = {s + 2 * math.pi * k for s in (base, math.pi - base) for k in (-2, -1, 0, 1)}
        shares = sorted(min(max(t, 0), 1) for t in map(self.share_at_slope, slopes) if -1e-13 < t < 1 + 1e-13)
        return [t for before, t in zip([-1, *shares], shares, strict=False) if t - before > 1e-13]


class _Hyperbolic(Axis):
    """A curve whose gradient is sinh(a − d), with d growing from 0 at the left end."""

    def _set_gradients(self, first: float, fall: float) -> None:
        self._first, self._a = first, math.asinh(first)
        self._last_d = float(self._d(np.array(fall)))
        self.slopes = math.atan(first), math.atan(first - fall)
        self.length = float(self._arc(np.array(self._last_d)))

    def _d(self, fall: Array) -> Array:
        """d where the gradient has fallen by this much."""
        first, there = self._first, self._first - fall
        a, b = first * np.hypot(1, there), there * math.hypot(1, first)
        same = first * there > 0
        return np.arcsinh(np.where(same, fall * (first + there) / np.where(same, a + b, 1), a - b))

    @abstractmethod
    def _arc(self, d: Array) -> Array: ...

    def share_at_slope(self, slope: float) -> float:
        return float(self._arc(self._d(np.array(self._first - math.tan(slope))))) / self.length

    def stages(self) -> Array:
        return self._arc(np.linspace(0, self._last_d, math.ceil(self._last_d / 0.35) + 1)[1:-1]) / self.length


class Parabola(_Hyperbolic):
    def __init__(self, span: float, rise: float, level: float) -> None:
        self._bend = 8 * rise / span**2
        self._set_gradients((level + 4 * rise) / span, self._bend * span)
        self._guesses = np.linspace(0, self._last_d, 257)
        self._guess_arcs = self._arc(self._guesses)

    def _arc(self, d: Array) -> Array:
        return (d + np.cosh(2 * self._a - d) * np.sinh(d)) / (2 * self._bend)

    def at(self, t: Array) -> Points:
        arc = t * self.length
        d = np.interp(arc, self._guess_arcs, self._guesses)
        for _ in range(3):  # Newton's method, from an error below 1e-3
            d = d - (self._arc(d) - arc) * self._bend / np.cosh(self._a - d) ** 2
        x = 2 * np.cosh(self._a - d / 2) * np.sinh(d / 2) / self._bend
        gradient = np.sinh(self._a - d)
        return Points(
            x, x * (self._first + gradient) / 2, np.arctan(gradient), self._bend / np.cosh(self._a - d) ** 3
        )

    def share(self, x: Array) -> Array:
        return np.clip(self._arc(self._d(self._bend * x)) / self.length, 0, 1)


class Catenary(_Hyperbolic):
    def __init__(self, span: float, rise: float, level: float) -> None:
        # With z = span / 2c, the rise above the chord grows with z. Bisect its logarithm.
        low, high = 1e-16, 20.0
        for _ in range(64):
            z = math.sqrt(low * high)
            reached = math.tanh(z / 2) * math.hypot(span * math.sinh(z) / z, level) / 2
            low, high = (z, high) if reached < rise else (low, z)
        self._c = span / (2 * z)
        middle = math.asinh(level / (2 * self._c * math.sinh(z)))
        self._set_gradients(math.sinh(middle + z), 2 * math.cosh(middle) * math.sinh(z))

    def _arc(self, d: Array) -> Array:
        return 2 * self._c * np.cosh(self._a - d / 2) * np.sinh(d / 2)

    def at(self, t: Array) -> Points:
        fall = t * self.length / self._c
        d, gradient = self._d(fall), self._first - fall
        y = 2 * self._c * np.sinh(self._a - d / 2) * np.sinh(d / 2)
        return Points(self._c * d, y, np.arctan(gradient), 1 / (self._c * (1 + gradient**2)))

    def share(self, x: Array) -> Array:
        return np.clip(self._arc(x / self._c) / self.length, 0, 1)


def make_axis(arch: Arch) -> Axis:
    if arch.radius is not None and arch.angle is not None:
        start = arch.angle / 2 if arch.start_slope is None else arch.start_slope
        return Circle(arch.radius * math.radians(arch.angle), math.radians(start), math.radians(arch.angle))
    assert arch.span is not None and arch.rise is not None
    span, level = float(arch.span), float(arch.level)
    rise = float(arch.rise) if arch.rise > 1e-13 * span else 0.0
    if rise and arch.shape != "circular":
        return (Parabola if arch.shape == "parabolic" else Catenary)(span, rise, level)
    # Half the turn is the angle between the chords to and from the point above the middle.
    half = math.atan2(span * rise, (span**2 + level**2) / 4 - rise**2)
    length = math.hypot(span, level) * (half / math.sin(half) if half else 1)
    return Circle(length, math.atan2(level, span) + half, 2 * half)
