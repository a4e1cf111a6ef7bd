"""The first-order solution of one case, with ground that only pushes and ties that only pull."""

from dataclasses import replace

import numpy as np

from ...dpg.frame import Frame
from ...dpg.meshes import TOP_DEGREE, Mesh
from ...dpg.reading.pointwise import Values
from ...errors import AccuracyError, MechanismError
from ...model.frame.scaled_arch import ScaledArch, naming_the_tolerance
from ...model.loads import LoadCase
from ...numerics.piecewise import Array, Piecewise
from ...numerics.points import merged
from ...studies.nonlinear import newton
from ...studies.nonlinear.state import SETTLED, State
from ...studies.static import Converged
from ..messages.bars import listed_bars
from ..response import Response, respond
from ..stability.preload import SolvedPreload, no_preload
from .case import DeformedCase, W

# The contact is first found to this accuracy, on the first mesh.
FIRST_ACCURACY = 1e-6
# Edges of contact that are nearer than this to a node lie on it.
SAME_NODE = 1e-12
# A smaller share of the ground's stiffness is none.
NO_GROUND = 1e-12


def first_order(arch: ScaledArch, name: str, case: LoadCase) -> tuple[Response, SolvedPreload]:
    """Solve one case by itself. The preload has only the ground and the ties that carry something."""
    if not arch.has_contact:
        converged = arch.solve([case])
        return respond(arch, [case], converged), preload_of(arch, case, converged)
    deformed = DeformedCase(arch, case, large=False)
    preload = _in_contact(deformed, name)
    assert preload.solved is not None
    return respond(arch, [case], preload.solved, deformed), preload


def trial_preload(arch: ScaledArch, name: str, case: LoadCase) -> SolvedPreload:
    """Return the preload of `first_order` with less work, for a search that needs hundreds."""
    if not arch.has_contact:
        return preload_of(arch, case, arch.solve([case]))
    return _in_contact(DeformedCase(arch, case, large=False), name, tries_one_mesh=not arch.one_sided)


def _in_contact(deformed: DeformedCase, name: str, tries_one_mesh: bool = False) -> SolvedPreload:
    """With `tries_one_mesh` the first mesh has the top degree, and serves alone if it plainly can."""
    arch = deformed.arch
    case = deformed.case
    mesh = deformed.first_mesh()
    if tries_one_mesh:
        mesh = Mesh(mesh.nodes, TOP_DEGREE)
    try:
        state = newton.first_contact(deformed.problem, mesh, 1.0, FIRST_ACCURACY)
        if not case.is_empty:
            _check_stands(deformed, name, state)
        with naming_the_tolerance():
            converged = _on_its_mesh(state, arch.tolerance) if tries_one_mesh else None
            if converged is None:
                _, converged = newton.converge(state, arch.tolerance)
    except newton.Diverged as failure:
        taut = _taut(arch, failure.branches)
        _check_held(arch, name, _holding(deformed, None), taut)
        raise AccuracyError(
            f"The contact with the ground or the slack ties under '{name}' did not settle."
        ) from None

    preload = preload_of(arch, case, converged)
    taut = (preload.ties > 0) | ~arch.joints.tension_only
    pressed = _pressing(deformed, converged.fields()[0], converged.estimate.noise[0])
    preload = replace(preload, frame=_holding(deformed, pressed), taut=taut, edges=pressed.nodes)
    if preload.compresses or name == arch.structure.mass_case:
        _check_held(arch, name, preload.frame, taut)
    return preload


def _on_its_mesh(state: State, tolerance: float) -> Converged | None:
    found = newton.equilibrium(state, newton.NEWTON_SHARE * tolerance)
    return state.grid.problem.statics.on_one_mesh(newton.solved_at(*found), tolerance)


def preload_of(arch: ScaledArch, case: LoadCase, converged: Converged) -> SolvedPreload:
    """Return the preload of a case that was solved by itself."""
    (preload,) = SolvedPreload.sums(arch, [case], converged, np.ones((1, 1)))
    return preload


def unloaded(arch: ScaledArch) -> SolvedPreload:
    """Return the preload of no load. No ground that only pushes acts, and only a prestressed tie is taut."""
    if not arch.has_contact:
        return no_preload(arch)
    is_prestressed = np.array([bar.table.prestress > 0 for bar in arch.structure.bars], bool)
    taut = ~arch.joints.tension_only | is_prestressed
    frame = _holding(DeformedCase(arch, LoadCase(), large=False), _untouched())
    arch.check_held(frame.with_joints(arch.joints.with_ties(taut=taut)))
    return replace(no_preload(arch), frame=frame, taut=taut)


def _untouched() -> Piecewise:
    """Return the sign of w for an arch that presses no ground."""
    return Piecewise(np.array([0.0, 1.0]), np.zeros((1, 1)))


def _taut(arch: ScaledArch, branches: Array | None) -> Array:
    """Return whether each bar is taut, from the branches of the laws of those that only pull."""
    taut = np.ones(len(arch.joints.chords), bool)
    if branches is not None:
        taut[arch.joints.tension_only] = branches
    return taut


def _pressing(deformed: DeformedCase, fields: Piecewise, noise: Array) -> Piecewise:
    """Return the sign of w, which is constant between the edges of contact, and 0 where w is round-off."""
    if not deformed.arch.one_sided:
        return _untouched()
    nodes = merged(fields.nodes, deformed.edges(fields, noise), SETTLED)
    means = np.diff(fields[W].integral()(nodes)) / np.diff(nodes)
    signs = np.sign(means) * (np.abs(means) > noise[W])
    changes = np.flatnonzero(np.diff(signs, prepend=np.nan))
    return Piecewise(np.append(nodes[changes], 1), signs[changes, None])


def _holding(deformed: DeformedCase, pressed: Piecewise | None) -> Frame:
    """Return the frame on the ground that it has `pressed`, or else on none that only pushes."""
    arch = deformed.arch
    if not arch.one_sided:
        return arch.frame

    def coefficients(t: Array) -> Values:
        if pressed is None:
            share = deformed.contact(t, np.ones(t.shape)) + deformed.contact(t, -np.ones(t.shape)) - 1
        else:
            share = deformed.contact(t, pressed(t))
        values = arch.scaling.coefficients(arch.structure.arch, t)
        return {**values, "bedding": values["bedding"] * share * (share > NO_GROUND)}

    edges = np.empty(0)
    if pressed is not None:
        nodes = arch.frame.equations.nodes
        edges = np.setdiff1d(merged(nodes, pressed.nodes, SAME_NODE), nodes)
    bedded, *others = arch.frame.members
    members = [replace(bedded, coefficients=coefficients, surveyed=edges), *others]
    return Frame(arch.frame.theory, members, arch.frame.joints)


def _check_stands(deformed: DeformedCase, name: str, state: State) -> None:
    """Refuse a state that nothing holds in place. One that does not move at all is held well enough."""
    fields = state.solution.fields[0]
    if deformed.arch.one_sided and np.abs(fields[W].coefficients).max() <= state.noise[W]:
        return
    taut = _taut(deformed.arch, state.branches)
    pressed = _pressing(deformed, fields, state.noise)
    _check_held(deformed.arch, name, _holding(deformed, pressed), taut)


def _check_held(arch: ScaledArch, name: str, frame: Frame, taut: Array) -> None:
    """Refuse a frame that is a mechanism with only these bars taut, and say what has let go."""
    try:
        arch.check_held(frame.with_joints(arch.joints.with_ties(taut=taut)))
    except MechanismError as error:
        causes = []
        if arch.one_sided:
            causes.append("the arch lifts off the ground, which only pushes")
        slack = np.flatnonzero(~taut)
        if len(slack):
            causes.append(f"{listed_bars(arch.structure, slack)} {'goes' if len(slack) == 1 else 'go'} slack")
        raise MechanismError(
            f"Under '{name}' {', and '.join(causes)}. The {arch.structure.noun} is then a mechanism, free to "
            f"{error.motion}.",
            motion=error.motion,
        ) from None
