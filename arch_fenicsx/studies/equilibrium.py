"""The equilibrium of a nonlinear problem under its whole load, reached by raising that from 0."""

import numpy as np

from ..dpg.memory import COARSER
from ..dpg.meshes import Mesh
from ..errors import AccuracyError
from .footprints import EQUILIBRIUM, REFINING_A_STATE
from .nonlinear import newton
from .nonlinear.continuation import continued
from .nonlinear.follower import Follower
from .nonlinear.state import Nonlinear, State
from .nonlinear.steps import PathPoint
from .static import Converged

# A first mesh is made for shapes that oscillate at this rate, as a first buckling mode does.
RATE = 6.0
# It is made for this tolerance at the least, since it decides on stability and contact.
COARSEST = 1e-6
# The states on the way, and a critical factor that only goes into a message, need this accuracy.
ON_THE_WAY = 1e-5
# A critical factor within this of 1 is located again, to the second accuracy, to see on which side it lies.
CLOSE, DECIDING = 1e-3, 1e-9
# On a given mesh, Newton's method goes on to this accuracy.
ON_A_GIVEN_MESH = 1e-12
MAX_STEPS = 1000
GIVING_WAY = {"limit": "it snaps through at a limit point", "bifurcation": "it buckles at a bifurcation"}


class GaveWay(Exception):
    """The frame cannot carry the load: at this `factor`, `what` happens."""

    def __init__(self, factor: float, what: str) -> None:
        self.factor, self.what = factor, what

    def __str__(self) -> str:
        # Four digits, or as many as show that it is less than 1
        texts = (f"{self.factor:.{digits}g}" for digits in range(4, 10))
        return f"{self.what} at the factor {next((text for text in texts if float(text) < 1), '1')}"


def equilibrium(
    problem: Nonlinear, mesh: Mesh, tolerance: float, judged: bool = True
) -> tuple[State, Converged | None]:
    """From a first mesh on, to the tolerance. If the mesh may not be refined, there is no estimate.

    Unless its stability is `judged`, which takes the theory's `large`, only a fold stops the load.
    """
    if problem.adaptive:
        what = f"At degree {mesh.degree}, a nonlinear solve to a tolerance"
        problem.footprint(mesh, REFINING_A_STATE).check(2 * mesh.size, what, COARSER)
    try:
        point = raise_load(problem, mesh, ON_THE_WAY).point if judged else _short_of_folds(problem, mesh)
        if not problem.adaptive:
            return newton.equilibrium(point.state, ON_A_GIVEN_MESH)[0], None
        return newton.converge(point.state, tolerance, point.jacobian)
    except newton.Diverged:
        raise AccuracyError("The equilibrium was lost at the full load, as the accuracy rose.") from None


def _short_of_folds(problem: Nonlinear, mesh: Mesh, accuracy: float = ON_THE_WAY) -> PathPoint:
    """Return the point under the whole load, or else raise `GaveWay`."""
    problem.check_size(mesh, EQUILIBRIUM, "a nonlinear solve")
    point = continued(problem, mesh, accuracy)
    if point.state.factor == 1:
        return point
    if 1 - point.state.factor < CLOSE and accuracy > DECIDING:
        return _short_of_folds(problem, mesh, DECIDING)
    raise GaveWay(point.state.factor, "its path turns back at a fold")


def raise_load(problem: Nonlinear, mesh: Mesh, accuracy: float, target: float = 1.0) -> Follower:
    """Up to the target, or else `GaveWay`."""
    problem.check_size(mesh, EQUILIBRIUM, "a nonlinear solve")
    follower = Follower(problem, mesh, accuracy, accuracy)
    factor = shortening = 0.0
    for _ in range(MAX_STEPS):
        before = shortening, factor
        try:
            follower.advance(target)
        except AccuracyError:
            if follower.nearly_critical:  # as where three hinges come into line
                raise GaveWay(factor, "it loses its stiffness at a limit point or a bifurcation") from None
            raise
        shortening, factor = problem.strains(follower.point.state.solution)[0], follower.point.state.factor
        if shortening >= 1:
            crushed = np.interp(1, *np.transpose([before, (shortening, factor)]))
            raise GaveWay(float(crushed), "its axis is crushed to no length")
        if follower.located and abs(follower.located.factor - 1) < CLOSE and accuracy > DECIDING:
            return raise_load(problem, mesh, DECIDING, target)
        if critical := follower.critical:
            raise GaveWay(critical.factor, GIVING_WAY[critical.kind])
        if factor == target:
            return follower
    raise AccuracyError(f"{MAX_STEPS} steps reached only the factor {factor:.4g}.")
