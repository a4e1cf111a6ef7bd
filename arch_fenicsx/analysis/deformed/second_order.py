"""Equilibrium in the deformed shape, reached by raising the load from 0."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ...errors import AccuracyError, StabilityError
from ...model.frame.scaled_arch import naming_the_tolerance
from ...numerics.equals import GREATEST_SHARE, first_greatest, first_least
from ...results.quantities import FORCES
from ...studies.equilibrium import ON_THE_WAY, GaveWay, equilibrium, raise_load
from ...studies.nonlinear.state import State
from ..response import Response, respond
from ..stability.preload import SolvedPreload
from .case import DeformedCase
from .imperfection import imperfect_cases


@dataclass(frozen=True, eq=False)
class SignedCase:
    """One case, solved with one shape and one sign of its imperfection."""

    response: Response
    deformed: DeformedCase
    # The equilibrium in the deformed shape
    state: State

    @property
    def largest_moment(self) -> float:
        moments, _ = self.response.curves[0, FORCES.index("M")].extremes()
        return float(np.abs(moments).max())


def second_order(preload: SolvedPreload, title: str, every_member: bool = False) -> list[SignedCase]:
    """Return one outcome for each of the `imperfect_cases`. `title` names the case in a message."""
    return solve_each(imperfect_cases(preload, every_member=every_member), title)


def solve_each(cases: Iterable[DeformedCase], title: str) -> list[SignedCase]:
    """Solve the same loads with several imperfections. If any gives way, name the one that does so first."""
    outcomes = []
    failures = []
    for deformed in cases:
        try:
            outcomes.append(_solve(deformed, title))
        except GaveWay as failure:
            failures.append(failure)
    if failures:
        soonest = first_least({failure: failure.factor for failure in failures}, GREATEST_SHARE)
        raise StabilityError(f"The arch cannot carry {title}: {soonest}.")
    return outcomes


def governing(outcomes: list[SignedCase], tolerance: float) -> SignedCase:
    """Return the outcome with the largest |M|, or the first of equal ones."""
    return first_greatest({outcome: outcome.largest_moment for outcome in outcomes}, tolerance)


def _solve(deformed: DeformedCase, title: str) -> SignedCase:
    try:
        with naming_the_tolerance():
            state, converged = equilibrium(deformed.problem, deformed.first_mesh(), deformed.arch.tolerance)
    except AccuracyError as error:
        raise AccuracyError(f"Under {title}: {error}") from None
    assert converged is not None
    return SignedCase(respond(deformed.arch, [deformed.case], converged, deformed), deformed, state)


def giving_way(deformed: DeformedCase, highest: float) -> tuple[float, str] | None:
    """Return the factor of a critical point below the `highest`, and words for what happens there."""
    try:
        raise_load(deformed.problem, deformed.first_mesh(), ON_THE_WAY, highest)
    except GaveWay as failure:
        return failure.factor, failure.what
    return None
