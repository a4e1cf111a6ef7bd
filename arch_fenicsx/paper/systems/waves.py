"""Where the eigenvalues of y′ = (A + λB) y may lie, from how its solutions oscillate and grow.

These are guesses for a first mesh, and for the ends and the weights of a search. No eigenvalue is taken from
them.
"""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...forms.system import Entry
from ...numerics.piecewise import Array, Piecewise, gauss, spread
from ...numerics.points import split
from .posing import LinearPart
from .values import Datum, at


class Scan(NamedTuple):
    parts: int = 8  # the interval is sampled on at least so many elements,
    points: int = 3  # at so many points of each
    stride: float = 8.0
    farthest: float = 1e24  # in the eigenvalue's unit
    huge: float = 1e12  # the same, where no value changes the rate
    overshoot: float = 1.2  # a value may give so many times what was asked for
    bisections: int = 50


SCAN = Scan()


class Waves:
    """`unit` is the eigenvalue at which B counts as much as a rate of 1, in the fields' natural `sizes`."""

    def __init__(self, linear: LinearPart, factors: Mapping[Entry, Datum]) -> None:
        fixed, scaled = linear.typical(linear.matrix), linear.typical(factors)
        if not scaled.any():
            raise InputError("name: with these values it multiplies no field, so it has no eigenvalues.")
        self.unit = 0.0
        for _ in range(3):  # B may connect fields that A does not
            self.sizes = linear.sizes(fixed + self.unit * scaled)
            self.unit = float(1 / (scaled * self.sizes / self.sizes[:, None]).max())
        nodes = split(linear.nodes, max(1, SCAN.parts // (len(linear.nodes) - 1)))
        self._nodes = nodes
        points, to_series = gauss(SCAN.points)
        x = spread(nodes, points).ravel()
        self._weights = np.outer(np.diff(nodes), to_series[:, 0]).ravel()
        if not any(map(callable, [*linear.matrix.values(), *factors.values()])):
            x, self._weights = x[:1], np.ones(1)
        self._fixed = self._balanced(linear.matrix, x)
        self._scaled = self._balanced(factors, x)

    def with_half_waves(self, count: int, sign: int = 1) -> float:
        """Return the size of an eigenvalue of this sign that adds so many, or infinity if none does."""

        def phase(value: float) -> float:
            return float(np.abs(self._roots(sign * value).imag).max(axis=1) @ self._weights)

        return self._reaching(phase, math.pi * count)

    def with_rate(self, rate: float) -> float:
        """Return an eigenvalue that makes the solutions change faster by this rate, or else a huge one."""
        found = self._reaching(lambda value: float(np.abs(self._roots(value)).max()), rate)
        return SCAN.huge * self.unit if found == math.inf else found

    def growth(self, value: float) -> Piecewise:
        """Return the logarithm of the modes' envelope near this eigenvalue, if each end has half of the
        conditions.

        The faster solutions then make layers at the ends, and a mode consists of the two in the middle.
        Where those do not oscillate the mode dies away, and an envelope would only magnify its round-off.
        """
        half = len(self.sizes) // 2
        middle = np.sort(self._roots(value), axis=1)[:, half - 1 : half + 1]
        rates = middle.real.mean(axis=1) * middle.imag.all(axis=1)
        samples = np.resize(rates, (len(self._nodes) - 1, SCAN.points))
        return Piecewise.through(self._nodes, samples).integral()

    def _balanced(self, matrix: Mapping[Entry, Datum], x: Array) -> Array:
        values = np.zeros((len(x), len(self.sizes), len(self.sizes)))
        for (row, column), datum in matrix.items():
            values[:, row, column] = at(datum, x) * self.sizes[column] / self.sizes[row]
        return values

    def _roots(self, value: float) -> Array:
        roots = np.linalg.eigvals(self._fixed + value * self._scaled).astype(complex)
        # Beside a large real part, a small imaginary one may be round-off.
        return np.where(np.abs(roots.imag) > 1e-6 * np.abs(roots).max(), roots, roots.real)

    def _reaching(self, measure: Callable[[float], float], rise: float) -> float:
        """Return a value at which the measure has risen by a little more than this, or else infinity."""
        start = measure(0.0)
        low, high = 0.0, self.unit
        while (risen := measure(high) - start) < rise:
            if high > SCAN.farthest * self.unit:
                return math.inf
            low, high = high, SCAN.stride * high
        for _ in range(SCAN.bisections):
            if risen <= SCAN.overshoot * rise:
                break
            middle = (low + high) / 2
            if (at_middle := measure(middle) - start) < rise:
                low = middle
            else:
                high, risen = middle, at_middle
        return high
