"""Solve the state that a result names once more, without any search."""

from ...results.values import Cause
from ..deformed.case import DeformedCase
from ..deformed.contact import first_order
from ..deformed.second_order import solve_each
from ..response import Response
from ..traffic.moves import standing_at
from .bows import Bows


def case_named_by(cause: Cause, bows: Bows) -> DeformedCase:
    """Return the only choice of some `bows`, with a cause's placement and imperfection."""
    by_name = bows.cases(0, standing_at(cause.traffic))
    cases = [case for signs in by_name.values() for case in signs]
    return max(cases, key=lambda case: (case.bow == cause.bow, case.imperfection_size == cause.imperfection))


def solve_again(cause: Cause, bows: Bows) -> Response:
    """Return the response of the case that a cause names. Its traffic may have other factors by now."""
    deformed = case_named_by(cause, bows)
    if not deformed.large:
        response, _ = first_order(deformed.arch, cause.label, deformed.case)
        return response
    (solution,) = solve_each([deformed], f"'{cause.label}' with its traffic")
    return solution.response
