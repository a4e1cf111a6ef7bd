"""`load_path`, which takes a `Problem` or a `Model`."""

from typing import Any

from .analysis.path import model_path
from .errors import InputError
from .model.model import Model
from .paper.arguments import GivenMesh
from .paper.methods import DEFAULT, DPG
from .paper.paths import ScaledPath, scaled_path
from .paper.problem import Problem
from .paper.systems.system import System
from .results.public.path import LoadPath


def load_path(
    model: Model | Problem,
    case: str | DPG | None = None,
    at: Any = None,
    until: str | float | None = None,
    *,
    on: str = "arch",
    method: DPG | None = None,
    mesh: GivenMesh | None = None,
    tolerance: float | None = None,
) -> LoadPath | ScaledPath:
    """Raise the loads together from 0, in the deformed shape, and follow the equilibrium.

    Args:
        model: A `Model`, with its imperfection and without its traffic, or a `Problem`.
        case: A model's case or combination, if it has several. For a problem, the method may stand here.
        at: The point whose displacements are listed: by default a model's crown, or a problem's x = 0.5.
        until: "critical", or a factor. Without it, the path goes on through the first critical point, far
            enough to show the snap.
        on: For a model: "arch" or "deck", the member that `at` lies on.
        method: For a problem: a `DPG`.
        mesh: For a problem: as for `solve`.
        tolerance: For a problem: that of the critical factor, by default 1e-8.

    Returns:
        A `LoadPath` for a model, and a `ScaledPath` for a problem. Both have `factor`, `stable` and
        `critical`.

    Raises:
        InputError: An argument is wrong, or there is no load to raise.
        MechanismError: The supports leave the arch free to move.
        AccuracyError: The critical factor cannot be found to the tolerance.
    """
    if isinstance(model, Problem | System):  # a System is refused there, with advice
        if case is not None and (method is not None or isinstance(case, str)):
            raise InputError("case: a Problem has no load cases.")
        tolerance = 1e-8 if tolerance is None else tolerance
        return scaled_path(
            model, method or case or DEFAULT, mesh, tolerance, 0.5 if at is None else at, until
        )
    if isinstance(model, Model) and not (method is None and mesh is None and tolerance is None):
        raise InputError("method, mesh and tolerance are for a Problem. A Model has analysis.tolerance.")
    return model_path(model, case, at, until, on)
