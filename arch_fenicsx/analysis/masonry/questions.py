"""What an assessor asks of a ring under some loads. Each answer is a number, of which less is worse."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import AccuracyError
from .limits import ON_MOMENT
from .programme import CUTTING, Goal, Optimum, Programme
from .states import ForceStates, Resistance, Ring


class DepthSearch(NamedTuple):
    # A multiple of the depth below the first counts as 0, and one above the second as infinite.
    least: float = 1e-5
    greatest: float = 1e4
    # Until the multiple is bracketed, a step changes it by at most this factor.
    growth: float = 8
    # It is found to so many times the accuracy of the programme.
    accuracy: float = 10
    # A margin that grows by less than this share of the loads does not depend on the depth.
    level: float = 1e-7
    max_steps: int = 100


DEPTH_SEARCH = DepthSearch()


class Effort(NamedTuple):
    """How exactly a question is answered, and the solution of one like it, if there is any."""

    accuracy: float = CUTTING.accuracy
    near: Optimum | None = None


class Answer(NamedTuple):
    value: float
    # There is none if no state is within the limits.
    optimum: Optimum | None = None
    # By how much the value falls for a unit of work that a further load does in the optimum's mechanism
    loss: float = 1.0

    @property
    def has_mechanism(self) -> bool:
        return self.optimum is not None and bool(np.isfinite(self.value))

    @property
    def slides(self) -> bool:
        return self.optimum is not None and self.has_mechanism and self.optimum.slides


def collapse_factor(
    ring: Ring,
    fixed: Sequence[ForceStates],
    rising: Sequence[ForceStates],
    resistance: Sequence[Resistance],
    effort: Effort,
) -> Answer:
    """Return the greatest factor on the rising loads. The arch must stand without them."""
    if not rising:
        return Answer(np.inf)
    optimum = Programme(ring, fixed, Goal(rising=rising), resistance).solve(1.0, effort.near, effort.accuracy)
    return Answer(max(0.0, optimum.value), optimum) if optimum else Answer(0.0)


def greatest_thrust(ring: Ring, fixed: Sequence[ForceStates], sign: int, effort: Effort) -> Answer:
    """Return the greatest value of `sign` times `left.fx` that the arch can stand with."""
    optimum = Programme(ring, fixed, Goal(thrust=sign)).solve(1.0, effort.near, effort.accuracy)
    return Answer(optimum.value, optimum) if optimum else Answer(-np.inf)


def least_tie_force(ring: Ring, fixed: Sequence[ForceStates], tie: int, effort: Effort) -> Answer:
    """Return minus the least force that the arch needs of a tie, however strong that would have to be."""
    programme = Programme(ring.without_yielding(tie), fixed, Goal(tie=tie))
    optimum = programme.solve(1.0, effort.near, effort.accuracy)
    return Answer(optimum.value, optimum) if optimum else Answer(-np.inf)


def geometric_factor(ring: Ring, fixed: Sequence[ForceStates], effort: Effort) -> Answer:
    """Return the inverse of the least multiple of the depth within which a line of thrust fits.

    Newton's method finds the multiple at which the margin vanishes. Bisection takes over where the margin
    does not depend on the depth, as at a joint without any force.
    """
    programme = Programme(ring, fixed, Goal(margin=True))
    optimum = effort.near
    multiple = optimum.limits.multiple if optimum else 1.0
    too_thin = 0.0
    enough = np.inf
    for _ in range(DEPTH_SEARCH.max_steps):
        optimum = programme.solve(multiple, optimum, effort.accuracy)
        if optimum is None or too_thin > DEPTH_SEARCH.greatest:
            return Answer(0.0)
        if optimum.value >= -effort.accuracy * programme.force:
            enough = multiple
        else:
            too_thin = multiple
        if enough < DEPTH_SEARCH.least:
            return Answer(np.inf)

        tolerance = DEPTH_SEARCH.accuracy * effort.accuracy * max(multiple, 1)
        growth = _growth_of_the_margin(optimum)
        guess = np.nan
        if growth > DEPTH_SEARCH.level * programme.force:
            guess = multiple - optimum.value / growth
            if abs(guess - multiple) <= tolerance and guess > 0:
                return Answer(1 / guess, optimum, loss=1 / (growth * guess**2))
        if enough - too_thin <= tolerance and multiple == too_thin:
            return Answer(1 / enough, optimum)
        multiple = _next_multiple(guess, too_thin, enough, tolerance)
    raise AccuracyError(f"masonry: the least depth did not settle in {DEPTH_SEARCH.max_steps} steps.")


def _growth_of_the_margin(optimum: Optimum) -> float:
    """Return the derivative of the margin by the multiple of the depth."""
    cuts = optimum.cuts
    compression = -optimum.forces(cuts.t)[0]
    return float(optimum.duals @ (np.abs(ON_MOMENT[cuts.failure]) * compression / 2))


def _next_multiple(guess: float, too_thin: float, enough: float, tolerance: float) -> float:
    """Return the guess if it is well within what is known, or else a multiple that is."""
    if too_thin == 0:
        least = enough / DEPTH_SEARCH.growth
        return guess if least < guess < enough else least
    if enough == np.inf:
        greatest = too_thin * DEPTH_SEARCH.growth
        return guess if too_thin < guess < greatest else greatest
    if enough - too_thin <= tolerance:
        # Only an arch that is too thin has a mechanism.
        return too_thin
    return guess if too_thin < guess < enough else (too_thin + enough) / 2
