"""Fit one spline to points, which are complex numbers x + iy.

The spline is that of the slope along the arc, and the points' distances from the curve are least squares. So
a circle has two coefficients, upright ends are nothing special, and the curvature is sound up to the ends.
SciPy's `splprep` smooths x and y apart, along the chords, which noise lengthens in a dense survey.
"""

from typing import NamedTuple

import numpy as np

from ...numerics.piecewise import Array, Piecewise, gauss, spread
from .sloped import RESOLUTION, Sloped, resolved


class Iteration(NamedTuple):
    # Gauss and Newton's method stops when a step gains less than this share of the misses.
    settled: float = 1e-4
    least_steps: int = 3
    most_steps: int = 12
    grid: int = 1024  # intervals, on which its Jacobian is integrated
    overrun: float = 0.05  # how far past an end a foot may move in one step, as a share of the arc
    # The powers of ten between which the weight of a change of curvature is sought, and in how many steps
    stiffness: tuple[float, float] = (-16, 2)
    bisections: int = 20


ITERATION = Iteration()
GRID = np.linspace(0, 1, ITERATION.grid + 1)


class Basis(NamedTuple):
    degree: int
    nodes: Array  # the knots, each once, from 0 to 1

    @property
    def unknowns(self) -> int:
        """Count the coefficients, and the curve's offset along its normal."""
        return len(self.nodes) + self.degree

    def __call__(self, t: Array) -> Array:
        """Return the value of each B-spline, along a new last axis."""
        from scipy.interpolate import BSpline  # slow to import, and only a spline needs it

        knots = np.pad(self.nodes, self.degree, "edge")
        return np.asarray(BSpline(knots, np.eye(self.unknowns - 1), self.degree)(t))

    def curve(self, coefficients: Array, length: float) -> Sloped:
        points, _ = gauss(max(self.degree, 1) + 1)
        probes = np.linspace(0, 1, RESOLUTION.points, endpoint=False)
        nodes = resolved(self.nodes, self(spread(self.nodes, probes)) @ coefficients)
        slope = Piecewise.through(nodes, self(spread(nodes, points)) @ coefficients)
        return Sloped(length, slope, self.nodes[1:-1])


class SplineFit(NamedTuple):
    basis: Basis
    curve: Sloped
    start: complex  # of the curve
    feet: Array  # the t that is nearest to each point
    misses: Array  # outward

    @property
    def rms(self) -> float:
        return rms(self.misses)

    def offsets(self, points: Array) -> Array:
        """Return where the points lie from their feet, as tangential + i·normal."""
        x, y, slope, _ = self.curve.at(self.feet)
        return np.asarray((points - self.start - x - 1j * y) * np.exp(-1j * slope))

    def projected(self, points: Array) -> "SplineFit":
        """Move each foot to where its point is nearest, and measure the misses."""
        offsets = self.offsets(points)
        stretch = np.maximum(1 + self.curve.at(self.feet).curvature * offsets.imag, 0.5)
        feet = self.feet + offsets.real / stretch / self.curve.length
        moved = self._replace(feet=np.clip(feet, -ITERATION.overrun, 1 + ITERATION.overrun))
        offsets = moved.offsets(points)
        return moved._replace(misses=np.copysign(np.abs(offsets), offsets.imag))


def rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))


def polyline(points: Array, outline: Array) -> SplineFit:
    """Return the straight sides through the points with these indices, as a first guess."""
    sides = np.diff(points[outline])
    reached = np.append(0, np.cumsum(np.abs(sides)))
    basis = Basis(0, reached / reached[-1])
    curve = basis.curve(np.unwrap(np.angle(sides)), reached[-1])
    feet = np.interp(np.arange(len(points)), outline, basis.nodes)
    return SplineFit(basis, curve, complex(points[0]), feet, np.zeros(len(points)))


def nearest(points: Array, basis: Basis, guide: SplineFit) -> SplineFit:
    """Return the nearest curve with this basis, by the method of Gauss and Newton, starting from a guide."""
    fits = [_Linearised(points, basis, guide).nearest()]
    while len(fits) < ITERATION.most_steps:
        fits.append(_Linearised(points, basis, fits[-1]).nearest())
        has_gained = fits[-1].rms < (1 - ITERATION.settled) * fits[-2].rms
        if len(fits) >= ITERATION.least_steps and not has_gained:
            break
    return _finished(points, min(fits, key=lambda fit: fit.rms))


def least_bent(points: Array, basis: Basis, guide: SplineFit, accuracy: float) -> SplineFit:
    """Return the curve that just meets an accuracy, with the least change of the guide's curvature."""
    linearised = _Linearised(points, basis, guide)
    low, high = ITERATION.stiffness
    for _ in range(ITERATION.bisections):
        middle = (low + high) / 2
        if linearised.rms_with(10**middle) <= (1 - ITERATION.settled) * accuracy:
            low = middle
        else:
            high = middle
    return _finished(points, linearised.nearest(10**low))


def _in_basis(basis: Basis, fit: SplineFit) -> tuple[Array, SplineFit]:
    """Return the coefficients and the fit of nearly the same curve, from the first foot to the last."""
    first = fit.feet.min()
    share = fit.feet.max() - first
    along = fit.curve.at(first + share * GRID)
    coefficients = np.linalg.lstsq(basis(GRID), along.slope)[0]
    curve = basis.curve(coefficients, share * fit.curve.length)
    start = fit.start + complex(along.x[0], along.y[0])
    return coefficients, SplineFit(basis, curve, start, (fit.feet - first) / share, fit.misses)


def _finished(points: Array, fit: SplineFit) -> SplineFit:
    _, trimmed = _in_basis(fit.basis, fit)
    projected = trimmed.projected(points)
    return projected._replace(feet=np.clip(projected.feet, 0, 1))


class _Linearised:
    """The misses as linear functions of a shift of the curve, in x and y, and of its coefficients."""

    def __init__(self, points: Array, basis: Basis, guide: SplineFit) -> None:
        from scipy.integrate import cumulative_trapezoid

        self._points = points
        self._coefficients, self._fit = _in_basis(basis, guide)
        curve = self._fit.curve
        feet = self._fit.feet
        # A change of slope turns all that follows it. Lengths are shares of the arc.
        splines = basis(GRID)
        tangents = np.exp(1j * splines @ self._coefficients)
        swings = 1j * cumulative_trapezoid(splines * tangents[:, None], GRID, axis=0, initial=0)
        shifts = np.tile([1, 1j], (len(feet), 1))
        moves = np.column_stack([shifts, *(np.interp(feet, GRID, swing) for swing in swings.T)])
        moves *= np.exp(-1j * curve.at(feet).slope)[:, None]
        offsets = self._fit.offsets(points) / curve.length
        # The first point is held along the tangent, since a circle could otherwise slide along itself.
        rows = np.column_stack([moves, offsets])
        self._triangle = np.linalg.qr(np.vstack([rows.imag, rows.real[:1]]), mode="r")
        self._bending = np.pad(np.diff(splines, axis=0), ((0, 0), (2, 1))) * np.sqrt(ITERATION.grid)

    def _change(self, stiffness: float) -> Array:
        rows = self._triangle
        if stiffness:
            rows = np.vstack([rows, np.sqrt(stiffness * len(self._points)) * self._bending])
        return np.asarray(np.linalg.lstsq(rows[:, :-1], rows[:, -1], rcond=1e-9)[0])

    def rms_with(self, stiffness: float) -> float:
        """Return the misses that are left, if a change of curvature has this weight."""
        left_over = self._triangle @ np.append(self._change(stiffness), -1)
        return float(self._fit.curve.length * np.linalg.norm(left_over) / np.sqrt(len(self._points)))

    def nearest(self, stiffness: float = 0) -> SplineFit:
        fit = self._fit
        change = self._change(stiffness)
        curve = fit.basis.curve(self._coefficients + change[2:], fit.curve.length)
        start = fit.start + fit.curve.length * complex(*change[:2])
        return fit._replace(curve=curve, start=start).projected(self._points)
