"""The first-order solution of one case, with ground that only pushes and ties that only pull."""

from dataclasses import replace

import numpy as np

from ...errors import AccuracyError, MechanismError
from ...model.loads import LoadCase
from ...piecewise import Array, Piecewise
from ...scaled.equations import Equations
from ...scaled.points import merged
from ...scaled.pointwise import Values
from ...scaled.system import System
from ...solver.nonlinear import newton
from ..limits import listed_ties
from ..response import Response, fields_of, respond
from ..scaled_arch import ScaledArch, naming_the_tolerance
from ..stability.preload import Preload, no_preload
from .case import DeformedCase, W

# The contact is first found to this accuracy, on the first mesh.
FIRST_ACCURACY = 1e-6
# Edges of contact that are nearer than this to a node lie on it, and a smaller share of the ground is none.
NOTHING = 1e-12


def first_order(arch: ScaledArch, name: str, case: LoadCase) -> tuple[Response, Preload]:
    """One case by itself. The preload has only the ground and the ties that carry something."""
    if not arch.has_contact:
        converged = arch.solve([case])
        return respond(arch, [case], converged), Preload.sums(arch, [case], converged, np.ones((1, 1)))[0]
    deformed = DeformedCase(arch, case, large=False)
    try:
        state = newton.first_contact(deformed.problem, deformed.first_mesh(), 1.0, FIRST_ACCURACY)
        if not case.is_empty:
            _check_stands(deformed, name, state)
        with naming_the_tolerance():
            _, converged = newton.converge(state, arch.tolerance)
    except newton.Diverged as failure:
        taut = _taut(arch, failure.branches)
        _check_held(arch, name, _holding(deformed, None, taut), taut)
        raise AccuracyError(
            f"The contact with the ground or the slack ties under '{name}' did not settle."
        ) from None

    preload = Preload.sums(arch, [case], converged, np.ones((1, 1)))[0]
    taut = (preload.ties > 0) | ~arch.joints.tension_only
    pressed = _pressing(deformed, fields_of(converged)[0], converged.estimate.noise[0])
    preload = replace(preload, system=_holding(deformed, pressed, taut), taut=taut, edges=pressed.nodes)
    if preload.compresses or name == arch.structure.mass_case:
        _check_held(arch, name, preload.system, taut)
    return respond(arch, [case], converged, deformed), preload


def unloaded(arch: ScaledArch) -> Preload:
    """No ground that only pushes holds an arch without load, and only a prestressed tie is taut."""
    if not arch.has_contact:
        return no_preload(arch)
    taut = ~arch.joints.tension_only | np.array([tie.prestress > 0 for tie in arch.structure.model.tie], bool)
    untouched = Piecewise(np.array([0.0, 1.0]), np.zeros((1, 1)))
    system = _holding(DeformedCase(arch, LoadCase(), large=False), untouched, taut)
    arch.check_held(system.equations, system.conditions)
    return replace(no_preload(arch), system=system, taut=taut)


def _taut(arch: ScaledArch, branches: Array | None) -> Array:
    return (
        np.ones(len(arch.structure.ties), bool) if branches is None or not branches.size else branches[:, 0]
    )


def _pressing(deformed: DeformedCase, fields: Piecewise, noise: Array) -> Piecewise:
    """The sign of w, which is constant between the edges of contact, and 0 where w is only round-off."""
    if not deformed.arch.one_sided:
        return Piecewise(np.array([0.0, 1.0]), np.zeros((1, 1)))
    nodes = merged(fields.nodes, deformed.edges(fields, noise), newton.SETTLED)
    means = np.diff(fields[W].integral()(nodes)) / np.diff(nodes)
    signs = np.sign(means) * (np.abs(means) > noise[W])
    changes = np.flatnonzero(np.diff(signs, prepend=np.nan))
    return Piecewise(np.append(nodes[changes], 1), signs[changes, None])


def _holding(deformed: DeformedCase, pressed: Piecewise | None, taut: Array) -> System:
    """The arch with the `taut` ties, on the ground that it has `pressed`, or else on none that pushes."""
    arch, system = deformed.arch, deformed.arch.system
    conditions = arch.joints.with_ties(taut=taut)
    if not arch.one_sided:
        return replace(system, conditions=conditions)

    def coefficients(t: Array) -> Values:
        if pressed is None:
            share = deformed.contact(t, np.ones(t.shape)) + deformed.contact(t, -np.ones(t.shape)) - 1
        else:
            share = deformed.contact(t, pressed(t))
        values = arch.scaling.coefficients(t)
        return {**values, "bedding": values["bedding"] * share * (share > NOTHING)}

    nodes = (
        system.equations.nodes if pressed is None else merged(system.equations.nodes, pressed.nodes, NOTHING)
    )
    return replace(
        system, equations=Equations(coefficients, system.equations.delta, nodes), conditions=conditions
    )


def _check_stands(deformed: DeformedCase, name: str, state: newton.State) -> None:
    """Refuse a state that nothing holds in place. One that does not move at all is held well enough."""
    fields = state.solution.fields[0]
    if deformed.arch.one_sided and np.abs(fields[W].coefficients).max() <= state.noise[W]:
        return
    taut, pressed = _taut(deformed.arch, state.branches), _pressing(deformed, fields, state.noise)
    _check_held(deformed.arch, name, _holding(deformed, pressed, taut), taut)


def _check_held(arch: ScaledArch, name: str, system: System, taut: Array) -> None:
    try:
        arch.check_held(system.equations, system.conditions)
    except MechanismError as error:
        causes = ["the arch lifts off the ground, which only pushes"] if arch.one_sided else []
        if len(slack := np.flatnonzero(~taut)):
            causes.append(f"{listed_ties(slack)} {'goes' if len(slack) == 1 else 'go'} slack")
        raise MechanismError(
            f"Under '{name}' {', and '.join(causes)}. The arch is then a mechanism, free to {error.motion}.",
            error.motion,
        ) from None
