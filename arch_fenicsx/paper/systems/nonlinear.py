"""Solve a nonlinear system: follow it from y = 0, as what is left over there rises from nothing."""

from ...errors import StabilityError
from ...studies.equilibrium import COARSEST, GaveWay, equilibrium
from ...studies.nonlinear.state import Nonlinear, State
from ...studies.static import Converged
from ..arguments import GivenMesh, check_refinable, given_mesh, resolved_mesh, statics_for
from ..methods import DPG
from .posing import PosedSystem

# The linear part may not show how fast the solution changes. A first mesh is made for at least this rate.
LEAST_RATE = 3.0


def system_equilibrium(
    posed: PosedSystem, method: DPG, mesh: GivenMesh | None, tolerance: float
) -> tuple[State, Converged | None]:
    check_refinable(method, mesh, "a nonlinear system")
    given = None if mesh is None else given_mesh(posed, method, mesh)
    statics = statics_for(posed, method, given)
    edges = None if given else posed.edges
    problem = Nonlinear(statics, posed.loading, posed.terms, edges=edges, adaptive=not given)
    first = given or resolved_mesh(posed, method, min(tolerance, COARSEST), LEAST_RATE)
    try:
        return equilibrium(problem, first, tolerance, judged=False)
    except GaveWay as failure:
        raise StabilityError(
            f"The system has no solution that is reached from y = 0: {failure}. The factor multiplies what "
            "the equations and the conditions leave over at y = 0."
        ) from None
