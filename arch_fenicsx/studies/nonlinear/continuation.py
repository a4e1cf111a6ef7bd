"""Follow a nonlinear problem of any theory from no load to its whole load, or to a fold.

Unlike `follower.py` it knows no rotation and no axial force, and judges no stability. The path's length is
measured in all the fields, each against its present size. So the steps grow geometrically, and a fold is as
plain at a small factor as at a large one.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...dpg.factored import Discrete, UndeterminedError
from ...dpg.meshes import Mesh
from ...errors import AccuracyError
from ...numerics.piecewise import Array, gauss, spread
from .corners import next_corner
from .follower import GROWTH, ITERATION_SHARE, SMALLEST_SNAP, STEADY, STRETCH, may_have_snapped, resolved
from .newton import Diverged, first_contact
from .state import Discretised, Jacobian, Nonlinear
from .steps import MAX_BEND, SAMPLES, Gauge, PathPoint, distance, step


class Stepping(NamedTuple):
    # The path starts at the first of these factors at which the state is proportional to the load,
    starts: tuple[float, ...] = tuple(np.logspace(-2, -40, 20).tolist())
    proportional: float = 0.02  # but for this share.
    longest: float = 2.5  # a step, in the state's own size
    shortest: float = 1e-10
    small_field: float = 1e-3  # a field counts as at least this share of the largest
    max_steps: int = 1000


STEPPING = Stepping()


@dataclass(frozen=True, eq=False)
class _EveryField(Gauge):
    units: Array

    def __call__(self, solution: Discrete, factor: float) -> Array:
        points, to_series = gauss(SAMPLES)
        fields = solution.fields[0]
        values = fields.sample(points) if fields.nodes is self.nodes else fields(spread(self.nodes, points))
        # Every element counts alike, so that what happens in a thin layer is seen.
        weights = np.sqrt(to_series[:, 0] / (len(self.nodes) - 1))
        return np.append(values * weights / self.units[:, None, None], factor / self.factor_unit)


def continued(problem: Nonlinear, mesh: Mesh, accuracy: float) -> PathPoint:
    """Return the point at the factor 1, or else the last one before the factor turns back."""
    iteration = ITERATION_SHARE * accuracy
    point = _first_point(problem, mesh, iteration)
    length = STEPPING.longest
    for _ in range(STEPPING.max_steps):
        factor = point.state.factor
        if factor == 1:
            return point
        end, bend = _attempt(point, length, iteration) or (None, 0.0)
        if end and _is_safe(point, end):
            length = distance(point, end) * min(GROWTH, MAX_BEND / (1.5 * bend + 1e-300))
            length = min(length, STEPPING.longest)
            point = _gauged(resolved(end, 1.0, iteration).jacobian)
            continue
        # Before a fold the factor is concave, so it rises by less than its tangent does.
        if end and end.heading < 0 and length * point.pace < accuracy * factor:
            return point
        corner = next_corner(point, length, iteration)
        if corner and corner.before.state.factor < 1 and corner.before.heading > 0:
            beyond = corner.beyond()
            if beyond is None or beyond.heading < 0:
                return corner.before
            point = _gauged(beyond.jacobian)
            continue
        length /= 2
        if length < STEPPING.shortest:
            break
    raise AccuracyError(f"The solution could not be followed past the factor {point.state.factor:.6g}.")


def _first_point(problem: Nonlinear, mesh: Mesh, accuracy: float) -> PathPoint:
    """Return a point under a small load. At no load at all, a term with a kink there has no one slope."""
    grid = Discretised(problem, mesh, np.empty(0))
    if not grid.data_size.any():
        return PathPoint(Jacobian(grid.unloaded(1.0)), Gauge(mesh.nodes, 0, 1.0, 1.0), 1.0)
    for factor in STEPPING.starts:
        try:
            state = first_contact(problem, mesh, factor, accuracy)
            point = _gauged(Jacobian(state))
            place = point.gauge(state.solution, factor)
            misfit = np.linalg.norm(place - factor * point.gauge(point.jacobian.rate, 1))
        except (Diverged, UndeterminedError):
            continue
        if misfit <= STEPPING.proportional:
            return point
    raise AccuracyError("No solution was found near y = 0, even under a very small share of the load.")


def _gauged(jacobian: Jacobian) -> PathPoint:
    """Return the rising point at this Jacobian's state, which measures steps in that state's own size."""
    state, balance = jacobian.state, jacobian.grid.sizes
    size = state.solution.largest()[0]
    largest = (size / balance).max() or state.factor * (jacobian.grid.data_size / balance).max()
    units = np.maximum(size, STEPPING.small_field * largest * balance)
    return PathPoint(jacobian, _EveryField(state.grid.mesh.nodes, 0, 1.0, state.factor, units), 1.0)


def _attempt(start: PathPoint, length: float, accuracy: float) -> tuple[PathPoint, float] | None:
    """Take a step of this length, or one to the factor 1 if that is about as near."""
    if start.state.factor + STRETCH * length * start.pace < 1:
        taken = step(start, length, accuracy)
        if taken is None or taken[0].state.factor < 1:
            return taken
    return step(start, length, accuracy, factor=1.0)


def _is_safe(start: PathPoint, end: PathPoint) -> bool:
    """Return whether no fold lies between two points, and no pair of folds."""
    rise = end.state.factor - start.state.factor
    if end.heading <= 0 or rise < STEADY * distance(start, end) * min(start.pace, end.pace):
        return False
    return rise <= SMALLEST_SNAP * end.state.factor or not may_have_snapped(start.state, end.state)
