"""The lowest natural frequencies of a frame. The eigenvalue is ω²."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..dpg.condensation import Condensation
from ..dpg.factored import Factored
from ..dpg.memory import Footprint
from ..dpg.meshes import Mesh
from ..dpg.reading.functions import evaluate
from ..dpg.traces.conditions import Conditions, Joint
from ..numerics.piecewise import Array, Piecewise, gauss, spread
from .eigen.pencil import Pencil
from .eigen.spectrum import Request, Spectrum, converge
from .loaded import LoadedFrame, times
from .nonlinear.state import Discretised, Jacobian, State, Term


def vibrate(
    loaded: LoadedFrame,
    inertia: Callable[[Array], Any],
    request: Request,
    masses: Sequence[Joint] = (),
    state: State | None = None,
) -> Spectrum:
    """Under the frame's preload, or about a deformed `state`.

    `inertia` gives the theory's data at x. `masses` are further joints, whose `rising` data is their inertia.
    """
    frame, effect = loaded.frame, loaded.frame.theory.inertia
    assert effect is not None
    with_masses = frame.with_joints([*frame.joints, *masses]) if masses else frame
    of_masses = Conditions(frame.theory.fields, masses)
    of_masses.check_affine()
    light, heavy = (of_masses.entries(factor) for factor in (0, 1))

    def pencil_on(mesh: Mesh, shift: float) -> Pencil:
        x = loaded.points(mesh)
        scaled = inertia(x)
        fixed = times(scaled, shift) if shift else None
        if state is None:
            elements = loaded.elements(mesh, loaded.forces(x) if loaded.forces else None, fixed)
            entries = frame.conditions.entries(1.0)
        else:
            elements, entries = _tangent(state, mesh, Term(effect.terms, lambda _: fixed) if shift else None)
        constraints = with_masses.constrained(np.append(entries, light + shift * (heavy - light)))
        return Pencil(
            Factored(elements, constraints), effect, scaled, fixed, np.append(0 * entries, heavy - light)
        )

    def footprint_on(mesh: Mesh, shifted: bool) -> Footprint:
        distinct = shifted or loaded.forces is not None or state is not None
        return loaded.footprints(mesh, distinct).modes(effect, request.count)

    if request.mesh:
        return converge(pencil_on, footprint_on, request.mesh, request)
    x = spread(loaded.smooth_nodes, gauss(4)[0])
    squares = evaluate(effect.waves, x, frame.equations.coefficients(x), inertia(x))[0]
    density, more = Piecewise.through(loaded.smooth_nodes, np.sqrt(squares)), np.empty(0)
    if state is not None:
        more = state.grid.mesh.nodes
    mesh = loaded.mesh_for(request.count, request.tolerance, density, more)
    return converge(pencil_on, footprint_on, mesh, request)


def _tangent(state: State, mesh: Mesh, inertia: Term | None) -> tuple[Condensation, Array]:
    """The elements and the joints' entries of the tangent operator at a state."""
    problem = state.grid.problem
    if inertia:
        problem = replace(problem, terms=(*problem.terms, inertia))
    tangent = Jacobian(Discretised(problem, mesh, np.empty(0)).take(state)).factored
    return tangent.elements, tangent.constraints.entries
