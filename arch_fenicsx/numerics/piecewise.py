"""Piecewise Legendre series: how every solution and every result is held."""

import math
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, Literal

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from .equals import equal_share, leftmost_highest

Array = NDArray[Any]

# At up to so many points, cosines give the polynomials sooner than their recurrence does.
FEW_POINTS = 100
# From between two samples, Newton's method reaches round-off in so many steps.
NEWTON_STEPS = 5
# After a step this short, the next would be round-off.
LAST_STEP = 1e-8
# An element whose other terms are this small against its mean is level.
LEVEL = 1e-13
# A node this near to a peak, and lower by more than this share, lies on its flank and is no equal of it.
FLANK, LOWER = 1e-3, 1e-12


@cache
def gauss(count: int) -> tuple[Array, Array]:
    """Gauss points on [0, 1], and the matrix that takes values there to Legendre coefficients."""
    points, _ = legendre.leggauss(count)
    return (points + 1) / 2, np.linalg.inv(legendre.legvander(points, count - 1)).T


@cache
def lobatto(count: int, degree: int) -> tuple[Array, Array]:
    """Chebyshev points on [0, 1], ends included, and the matrix from Legendre coefficients to values."""
    points = -np.cos(np.linspace(0, np.pi, count))
    return (points + 1) / 2, np.ascontiguousarray(legendre.legvander(points, degree).T)


def spread(nodes: Array, points: Array) -> Array:
    """Points of [0, 1] mapped into every element: shape (elements, points)."""
    return nodes[:-1, None] + (nodes[1:] - nodes[:-1])[:, None] * points


def times(values: Array, matrix: Array) -> Array:
    """`values @ matrix` as one matrix product, which is much faster than a stack of small ones."""
    return (values.reshape(-1, values.shape[-1]) @ matrix).reshape(*values.shape[:-1], -1)


@dataclass(frozen=True, eq=False)
class Piecewise:
    """A stack of curves on one mesh. `coefficients` has shape (..., elements, degree + 1)."""

    nodes: Array
    coefficients: Array

    @classmethod
    def through(cls, nodes: Array, values: Array) -> "Piecewise":
        """The curves with these values at each element's Gauss points."""
        return cls(nodes, times(values, gauss(values.shape[-1])[1]))

    @property
    def degree(self) -> int:
        return int(self.coefficients.shape[-1]) - 1

    def __getitem__(self, index: Any) -> "Piecewise":
        return Piecewise(self.nodes, self.coefficients[index])

    def __call__(self, x: Array, side: Literal["left", "right"] = "right") -> Array:
        """Values of shape (..., *x.shape), taken on that side of a node but never outside the mesh."""
        flat = x.ravel()
        cell = np.searchsorted(self.nodes[1:-1], flat, side)
        start, end = self.nodes[cell], self.nodes[cell + 1]
        basis = _polynomials((flat - start) / (end - start), self.degree)
        values = np.einsum("...pk,kp->...p", self.coefficients.take(cell, axis=-2), basis)
        return values.reshape(self.coefficients.shape[:-2] + x.shape)

    def between(self, start: float, end: float) -> "Piecewise":
        """The elements that reach into this stretch."""
        first, last = self.nodes[1:-1].searchsorted(start, "right"), self.nodes[1:-1].searchsorted(end) + 1
        return Piecewise(self.nodes[first : last + 1], self.coefficients[..., first:last, :])

    def sample(self, points: Array) -> Array:
        """Values at the same points of [0, 1] in every element: shape (..., elements, points)."""
        return times(self.coefficients, _table(tuple(points.tolist()), self.degree))

    def integral(self) -> "Piecewise":
        """The integral from the first node."""
        result = legendre.legint(self.coefficients, lbnd=-1, axis=-1) * np.diff(self.nodes)[:, None] / 2
        result[..., 1:, 0] += np.cumsum(result.sum(axis=-1), axis=-1)[..., :-1]
        return Piecewise(self.nodes, result)

    def derivative(self) -> "Piecewise":
        slopes = times(self.coefficients, _derivative(self.degree)) / np.diff(self.nodes)[:, None]
        return Piecewise(self.nodes, slopes)

    def roots(self, noise: float) -> Array:
        """Where a single curve changes its sign, between values that are larger than `noise`."""
        points, table = lobatto(2 * self.degree + 3, self.degree)
        x, values = spread(self.nodes, points).ravel(), times(self.coefficients, table).ravel()
        x, values = x[np.abs(values) > noise], values[np.abs(values) > noise]
        change = np.flatnonzero((values[:-1] > 0) != (values[1:] > 0))
        low, high, at_low, at_high = x[change], x[change + 1], values[change], values[change + 1]
        root, both = low + (high - low) * at_low / (at_low - at_high), self.with_derivative()
        for _ in range(NEWTON_STEPS if len(root) else 0):
            value, slope = both(root)
            root = np.clip(root - np.divide(value, slope, out=0 * value, where=slope != 0), low, high)
        return root

    def with_derivative(self) -> "Piecewise":
        return Piecewise(self.nodes, np.stack([self.coefficients, self.derivative().coefficients]))

    def extremes(self, tolerance: float = 0.0) -> tuple[Array, Array]:
        """The least and the greatest value of each curve, and where: two arrays of shape (2, ...).

        Sampling finds every peak that could win, and Newton's method climbs it. Of peaks that are equal
        but for round-off or the curves' `tolerance`, the first is reported.
        """
        series = self.coefficients.reshape(-1, *self.coefficients.shape[-2:])
        points, table = lobatto(2 * self.degree + 3, self.degree)
        samples = times(series, table)
        low, high = samples.min(axis=(1, 2)), samples.max(axis=(1, 2))
        sizes = np.maximum(high, -low)
        equal = equal_share(tolerance) * sizes
        margin = (0.05 * (high - low) + equal)[:, None, None]
        near = [samples <= low[:, None, None] + margin, samples >= high[:, None, None] - margin]
        greatest, curve, cell, at = np.unravel_index(np.flatnonzero(near), (2, *samples.shape))
        sign = 2.0 * greatest - 1
        before, after = np.maximum(at - 1, 0), np.minimum(at + 1, len(points) - 1)
        value, left, right = (sign * samples[curve, cell, i] for i in (at, before, after))
        peak = ((value >= left) & (value >= right)) | (at == 0)  # a plateau is reported where it starts
        group, cell, value = (greatest * len(series) + curve)[peak], cell[peak], value[peak]
        candidates = sign[peak, None] * series[curve[peak], cell]
        start = points[at[peak]]
        top, curved = start.copy(), np.abs(candidates[:, 1:]).sum(axis=1) > LEVEL * np.abs(candidates[:, 0])
        if curved.any():
            bounds = points[before[peak][curved]], points[after[peak][curved]]
            place, height = _climb(candidates[curved], start[curved], *bounds)
            # A flat peak at a node, as at a free end, is not moved off it by round-off.
            least_gain = (start[curved] % 1 == 0) * LOWER * sizes[curve[peak][curved]]
            top[curved] = np.where(height > value[curved] + least_gain, place, start[curved])
            value[curved] = np.maximum(height, value[curved])
        is_plateau = np.abs(candidates[:, 1:]).sum(axis=1) <= equal[curve[peak]] / 2
        top[is_plateau & (self.nodes[cell + 1] - self.nodes[cell] > FLANK)] = 0

        best = np.full(2 * len(series), -np.inf)
        np.maximum.at(best, group, value)
        size = np.tile(sizes, 2)[group]
        x = (1 - top) * self.nodes[cell] + top * self.nodes[cell + 1]

        def first_of(chosen: Array) -> Array:
            return np.flatnonzero(chosen)[np.unique(group[chosen], return_index=True)[1]]

        first = first_of(value >= best[group] - equal_share(tolerance) * size)
        beside = np.abs(x - x[first][group]) <= FLANK
        summit = np.full(len(best), -np.inf)
        np.maximum.at(summit, group[beside], value[beside])
        where = x[first_of(beside & (value >= summit[group] - LOWER * size))]
        shape = (2, *self.coefficients.shape[:-2])
        return (best.reshape(2, -1) * [[-1], [1]]).reshape(shape), where.reshape(shape)


def leftmost_summit(values: Array, places: Array, slack: Array) -> Array:
    """Return the index along the first axis of the leftmost of the highest values, but not one on a flank."""
    first = leftmost_highest(values, places, slack)
    is_beside = np.abs(places - np.take_along_axis(places, first[None], axis=0)) <= FLANK
    beside = np.where(is_beside, values, -np.inf)
    return leftmost_highest(beside, places, LOWER * np.abs(values.max(axis=0)))


@cache
def _derivative(degree: int) -> Array:
    """The matrix that differentiates a Legendre series on [0, 1] and keeps its length."""
    return legendre.legder(np.eye(degree + 1, degree + 2), scl=2, axis=1)


def _climb(series: Array, start: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """Newton's method for a maximum of each series between `low` and `high`: its place and value."""
    degree = series.shape[-1] - 1
    slope = series @ _derivative(degree)
    bend = slope @ _derivative(degree)
    for _ in range(NEWTON_STEPS):
        basis = _polynomials(start, degree)
        first, second = np.einsum("pk,kp->p", slope, basis), np.einsum("pk,kp->p", bend, basis)
        step = np.divide(-first, second, out=np.sign(first) * (high - low) / 4, where=second < -1e-200)
        before, start = start, np.clip(start + step, low, high)
        if np.abs(start - before).max() < LAST_STEP:
            break
    return start, np.einsum("pk,kp->p", series, _polynomials(start, degree))


def _polynomials(points: Array, degree: int) -> Array:
    """The Legendre polynomials (degree + 1, points) of [0, 1], in half the calls of NumPy's `legvander`."""
    if len(points) <= FEW_POINTS and np.abs(points - 0.5).max(initial=0) <= 0.5:
        orders, matrix = _from_cosines(degree)
        return matrix @ np.cos(orders * np.arccos(2 * points - 1))
    k = np.arange(1, degree + 1)
    values = np.ones((degree + 1, len(points)))
    values[1:] = np.outer(2 - 1 / k, 2 * points - 1)
    for n in range(2, degree + 1):
        values[n] = values[n] * values[n - 1] - (1 - 1 / n) * values[n - 2]
    return values


@cache
def _from_cosines(degree: int) -> tuple[Array, Array]:
    """P_n(cos θ) is the sum over k of c_k c_(n−k) cos((n − 2k) θ), with these central binomial numbers."""
    central, matrix = (
        [math.comb(2 * k, k) / 4**k for k in range(degree + 1)],
        np.zeros((degree + 1, degree + 1)),
    )
    for n in range(degree + 1):
        for k in range(n + 1):
            matrix[n, abs(n - 2 * k)] += central[k] * central[n - k]
    return np.arange(degree + 1)[:, None], matrix


@lru_cache(maxsize=64)
def _table(points: tuple[float, ...], degree: int) -> Array:
    return _polynomials(np.array(points), degree)
