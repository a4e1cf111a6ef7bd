"""Equilibrium in the deformed shape, reached by raising the load from 0."""

from dataclasses import dataclass

import numpy as np

from ...errors import AccuracyError, StabilityError
from ...scaled.names import by_field
from ...solver.nonlinear import newton
from ...solver.nonlinear.follower import Follower
from ...solver.nonlinear.steps import Point
from ..quantities import FORCES
from ..response import Response, respond
from ..scaled_arch import naming_the_tolerance
from ..stability.preload import Preload
from .case import DeformedCase
from .imperfection import imperfect_cases

# The states on the way, and a critical factor that only goes into a message, need this accuracy.
ON_THE_WAY = 1e-5
# A critical factor within this of 1 is located again, to the second accuracy, to see on which side it lies.
CLOSE, DECIDING = 1e-3, 1e-9
MAX_STEPS = 1000
# Of two signs of the imperfection whose moments differ by fewer tolerances than this, the first counts.
EQUAL = 10
GIVING_WAY = {"limit": "it snaps through at a limit point", "bifurcation": "it buckles at a bifurcation"}


@dataclass(frozen=True, eq=False)
class Outcome:
    response: Response
    deformed: DeformedCase | None = None
    # The equilibrium in the deformed shape
    state: newton.State | None = None

    @property
    def imperfection(self) -> float | None:
        return self.deformed.imperfection_size if self.deformed else None

    @property
    def largest_moment(self) -> float:
        return float(np.abs(self.response.curves[0, FORCES.index("M")].extremes()[0]).max())


def second_order(preload: Preload, title: str) -> list[Outcome]:
    """One outcome for each sign of the imperfection. `title` names the case in a message."""
    outcomes, failures = [], []
    for deformed in imperfect_cases(preload):
        try:
            outcomes.append(_solve(deformed, title))
        except _GaveWay as failure:
            failures.append(failure.args)
    if failures:
        factor, what = min(failures)
        raise StabilityError(f"The arch cannot carry {title}: {what} at the factor {_below_1(factor)}.")
    return outcomes


def _below_1(factor: float) -> str:
    """Four digits, or as many as show that it is less than 1."""
    texts = (f"{factor:.{digits}g}" for digits in range(4, 10))
    return next((text for text in texts if float(text) < 1), "1")


def governing(outcomes: list[Outcome], tolerance: float) -> Outcome:
    first, last = outcomes[0], outcomes[-1]
    return last if last.largest_moment > first.largest_moment * (1 + EQUAL * tolerance) else first


class _GaveWay(Exception):
    """With the factor, and words for what happens there."""


def _solve(deformed: DeformedCase, title: str) -> Outcome:
    arch = deformed.arch
    try:
        follower = _raise_load(deformed, ON_THE_WAY)
        if follower.located and abs(follower.located.factor - 1) < CLOSE:
            follower = _raise_load(deformed, DECIDING)
        if critical := follower.critical:
            raise _GaveWay(critical.factor, GIVING_WAY[critical.kind])
        with naming_the_tolerance():
            state, converged = newton.converge(follower.point.state, arch.tolerance, follower.point.jacobian)
    except newton.Diverged:
        raise AccuracyError(f"Under {title}: the equilibrium was lost on a finer mesh.") from None
    except AccuracyError as error:
        raise AccuracyError(f"Under {title}: {error}") from None
    return Outcome(respond(arch, [deformed.case], converged, deformed), deformed, state)


def giving_way(deformed: DeformedCase, highest: float) -> tuple[float, str] | None:
    """The factor of a critical point below the `highest`, and words for what happens there."""
    try:
        critical = _raise_load(deformed, ON_THE_WAY, highest).critical
    except _GaveWay as failure:
        return failure.args
    return (critical.factor, GIVING_WAY[critical.kind]) if critical else None


def _raise_load(deformed: DeformedCase, accuracy: float, target: float = 1.0) -> Follower:
    """Up to the target, or to a critical point before it."""
    follower = start(deformed, accuracy, accuracy)
    factor = shortening = 0.0
    for _ in range(MAX_STEPS):
        before = shortening, factor
        try:
            follower.advance(target)
        except AccuracyError:
            if follower.nearly_critical:  # as where three hinges come into line
                raise _GaveWay(factor, "it loses its stiffness at a limit point or a bifurcation") from None
            raise
        shortening, factor = strains(deformed, follower.point)[0], follower.point.state.factor
        if shortening >= 1:
            crushed = np.interp(1, *np.transpose([before, (shortening, factor)]))
            raise _GaveWay(float(crushed), "its axis is crushed to no length")
        if follower.critical or factor == target:
            return follower
    raise AccuracyError(f"{MAX_STEPS} steps reached only the factor {factor:.4g}.")


def start(deformed: DeformedCase, accuracy: float, tolerance: float) -> Follower:
    try:
        return Follower(deformed.problem, deformed.first_mesh(), accuracy, tolerance)
    except newton.Diverged:
        raise AccuracyError("The first contact with the ground did not settle.") from None


def strains(deformed: DeformedCase, point: Point) -> tuple[float, float]:
    """The greatest elastic shortening, and the greatest strain with shear, at the elements' middles."""
    fields = point.state.solution.fields[0]
    t = (fields.nodes[1:] + fields.nodes[:-1])[:, None] / 2
    section = by_field(deformed.section_forces(t, fields.sample(np.array([0.5]))), axis=0)
    compliance = deformed.arch.system.equations.compliance(t)
    stretch, shear = compliance.axial * section.n, compliance.shear * section.q
    return float(-stretch.min()), float(np.hypot(stretch, shear).max())
