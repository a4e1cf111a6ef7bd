"""The first-order solution of one case, with ground that only pushes."""

from dataclasses import replace

import numpy as np

from ...errors import AccuracyError, MechanismError
from ...model.loads import LoadCase
from ...piecewise import Array, Piecewise
from ...scaled.equations import Equations
from ...scaled.points import distinct, merged
from ...scaled.pointwise import Values
from ...solver.nonlinear import newton
from ..response import Response, fields_of, respond
from ..scaled_arch import ScaledArch, naming_the_tolerance
from ..stability.preload import Preload
from .case import DeformedCase, W

# The contact is first found to this accuracy, on the first mesh.
FIRST_ACCURACY = 1e-6


def first_order(arch: ScaledArch, name: str, case: LoadCase) -> tuple[Response, Preload]:
    """One case by itself, with or without such ground."""
    if not arch.one_sided:
        converged = arch.solve([case])
        return respond(arch, [case], converged), Preload.sums(arch, [case], converged, np.ones((1, 1)))[0]
    deformed = DeformedCase(arch, case, large=False)
    try:
        state = newton.first_contact(deformed.problem, deformed.first_mesh(), 1.0, FIRST_ACCURACY)
        _check_held(arch, name, _in_contact(deformed, state.solution.fields[0, W], state.grid.edges))
        with naming_the_tolerance():
            converged = newton.converge(state, arch.tolerance)
    except newton.Diverged:
        _check_held(arch, name, _in_contact(deformed, None, np.empty(0)))
        raise AccuracyError(f"The contact with the ground under '{name}' did not settle.") from None
    fields = fields_of(converged)[0]
    edges = deformed.edges(fields)
    system = replace(arch.system, equations=_in_contact(deformed, fields[W], edges))
    preload = Preload.sums(arch, [case], converged, np.ones((1, 1)))[0]
    return respond(arch, [case], converged, deformed), replace(preload, system=system, edges=edges)


def _in_contact(deformed: DeformedCase, w: Piecewise | None, edges: Array) -> Equations:
    """The equations with only the ground that this w presses on. Without a w, none that only pushes."""
    arch, equations = deformed.arch, deformed.arch.system.equations
    bounds = distinct(np.concatenate([edges, *([bed.start, bed.end] for bed in arch.one_sided)]))
    means = None if w is None else np.diff(w.integral()(bounds))

    def coefficients(t: Array) -> Values:
        if means is None:
            share = deformed.contact(t, np.ones(t.shape)) + deformed.contact(t, -np.ones(t.shape)) - 1
        else:
            share = deformed.contact(t, means[bounds[1:-1].searchsorted(t)])
        values = arch.scaling.coefficients(t)
        return {**values, "bedding": values["bedding"] * share * (share > 1e-12)}

    return Equations(coefficients, equations.delta, merged(equations.nodes, edges, 1e-12))


def _check_held(arch: ScaledArch, name: str, equations: Equations) -> None:
    try:
        arch.check_held(equations)
    except MechanismError as error:
        motion = str(error).partition(" leave it ")[2]
        raise MechanismError(
            f"Under '{name}' the arch lifts off the ground, which only pushes. "
            f"It is then a mechanism, {motion}"
        ) from None
