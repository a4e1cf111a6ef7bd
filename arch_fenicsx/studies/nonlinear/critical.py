"""Locate the point of a path at which its margin passes 0.

Newton's method does not converge right at a bifurcation. So four states are found, two on either side, and
the factor is interpolated between them. That serves a limit point as well.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import polynomial

from ...dpg.meshes import Mesh
from ...dpg.refinement import SAFETY, Estimate, refine
from ...errors import AccuracyError
from ...numerics.piecewise import Array
from ..footprints import REFINING_A_CRITICAL_POINT
from .corners import Corner
from .margin import branches
from .newton import NEWTON_SHARE, Diverged, compare_states, equilibrium
from .state import Jacobian, State
from .steps import PathPoint, step

# The places of the four states, in units of the distance from the nearer two to the critical point
PLACES = np.array([-2.0, -1, 1, 2])
# The interpolation's terms are taken to fall no faster than by this share, and this many times more slowly
# than the last one did.
FASTEST_DECAY, DECAY_SAFETY = 1 / 30, 3
# Below this tolerance, the states would have to be so near a bifurcation that round-off would spoil them.
TIGHTEST = 1e-10


@dataclass(frozen=True, eq=False)
class Critical:
    factor: float
    kind: str  # "limit" or "bifurcation"
    points: list[PathPoint]  # the four, or the one at a corner of the path
    # The same point on another mesh and to an accuracy: its factor, and the first point with a Jacobian
    again: Callable[[Mesh, float], tuple[float, State, Jacobian]]
    # The weights that give any quantity at the critical point from its values at the points
    weights: Array
    error: float  # of the factor, relative


def cross(start: PathPoint, distance: float, accuracy: float) -> Critical | None:
    """The critical point that is thought to lie this far ahead, if three steps show that it does."""
    points, normal = [start], start.direction
    for length in np.diff(PLACES) * distance / 2:
        taken = step(points[-1], length, accuracy, normal)
        if taken is None or not np.array_equal(taken[0].state.branches, start.state.branches):
            return None
        points.append(taken[0])
    try:
        eigenvalues = branches([point.jacobian for point in points])
    except AccuracyError:  # one of the states is the critical one, to round-off
        return None
    margins = _first_to_vanish(eigenvalues)
    if not (np.diff(margins) < 0).all() or not margins[0] > 0 > margins[-1]:
        return None
    least = eigenvalues.min(axis=0).tolist()
    points = [replace(point, known_margin=margin) for point, margin in zip(points, least, strict=True)]
    factors = np.array([point.state.factor for point in points])
    linear, quadratic, factor = (_weights(margins[part]) @ factors[part] for part in np.s_[1:3, :3, :])
    last_term = abs(factor - quadratic)
    decay = np.clip(DECAY_SAFETY * last_term / (abs(quadratic - linear) + 1e-300), FASTEST_DECAY, 1)
    kind = "bifurcation" if points[0].heading == points[-1].heading else "limit"

    def again(mesh: Mesh, accuracy: float) -> tuple[float, State, Jacobian]:
        if kind == "limit":
            # The factor is stationary there, so it changes with the mesh as at any state nearby.
            state, jacobian = _moved(start, mesh, normal, accuracy)
            return float(factor + state.factor - start.state.factor), state, jacobian
        jacobians = [Jacobian(_moved(point, mesh, normal, accuracy)[0].on(mesh)) for point in points]
        weights = _weights(_first_to_vanish(branches(jacobians)))
        found = weights @ [jacobian.state.factor for jacobian in jacobians]
        return float(found), jacobians[0].state, jacobians[0]

    return Critical(float(factor), kind, points, again, _weights(margins), float(decay * last_term / factor))


def at_corner(corner: Corner, kind: str) -> Critical:
    """The critical point where a switch takes the stability away at once."""

    def again(mesh: Mesh, accuracy: float) -> tuple[float, State, Jacobian]:
        state = corner.again(corner.before.state.on(mesh), accuracy)
        return float(state.factor), state, Jacobian(state.on(mesh))

    return Critical(float(corner.before.state.factor), kind, [corner.before], again, np.ones(1), 0.0)


def _first_to_vanish(eigenvalues: Array) -> Array:
    """Return the one of these eigenvalues (branches, states) that passes 0 first."""
    lowest, *others = eigenvalues
    vanishing = [values for values in others if values[0] > 0 > values[-1] and (np.diff(values) < 0).all()]
    return min([lowest, *vanishing], key=lambda values: _weights(values) @ PLACES) if vanishing else lowest


def _weights(margins: Array) -> Array:
    """Those that interpolate to where the margin is 0, with the margin as the variable."""
    return np.linalg.inv(polynomial.polyvander(margins / margins[0], len(margins) - 1))[0]


def converge(critical: Critical, tolerance: float) -> Critical:
    """The same point, with its factor to the tolerance."""
    first = critical.points[0]

    def compute(mesh: Mesh) -> tuple[float, tuple[State, Jacobian]]:
        if mesh is first.state.grid.base and len(critical.points) > 1:
            return critical.factor, (first.state, first.jacobian)
        try:
            factor, state, jacobian = critical.again(mesh, NEWTON_SHARE * tolerance)
        except Diverged:
            raise AccuracyError(f"The critical point was lost on a mesh of {mesh.size:,} elements.") from None
        return factor, (state, jacobian)

    def compare(coarse: tuple[float, tuple], fine: tuple[float, tuple]) -> Estimate:
        error, size = np.array([[SAFETY * abs(fine[0] - coarse[0])]]), np.array([[abs(fine[0])]])

        def local() -> Array:
            fields = compare_states(coarse[1], fine[1])
            own = (fields.local() / np.maximum(fields.size, fields.noise / tolerance)[..., None]).max(
                axis=(0, 1)
            )
            return error[..., None] * own / (own.max() + 1e-300)

        return Estimate(["the critical factor"], error, size, TIGHTEST * size, local)

    grid = first.state.grid
    (factor, _), estimate = refine(
        compute,
        compare,
        grid.base,
        tolerance,
        grid.problem.statics.forms.degree,
        memory=lambda mesh, compared: grid.problem.footprint(mesh, REFINING_A_CRITICAL_POINT),
    )
    return replace(critical, factor=factor, error=max(critical.error, float(estimate.relative()[0])))


def _moved(point: PathPoint, mesh: Mesh, normal: Array, accuracy: float) -> tuple[State, Jacobian]:
    """The same point of the path on another mesh, in the plane with this normal."""
    return equilibrium(point.state.on(mesh), accuracy, hold=point.gauge.plane(normal, point.state))
