"""The first-order forces in the plane, as the preload of the frame out of it."""

from collections.abc import Iterator

import numpy as np

from ...dpg.traces.conditions import Joint
from ...fields import by_field
from ...forms.lateral import joints
from ...forms.lateral.stability import PlaneForces
from ...model.frame.joints import cut
from ...model.frame.loading import sampled
from ...model.lateral.frame import LateralFrame
from ...model.loads import LoadCase, to_local
from ...numerics.piecewise import Array, Piecewise
from ...studies.loaded import LoadedFrame
from ..stability.preload import SolvedPreload


def preloaded_frame(lateral: LateralFrame, preload: SolvedPreload) -> LoadedFrame:
    """Return the frame out of the plane, under a preload's forces."""
    scaling = preload.arch.scaling
    frame = lateral.frame
    if preload.solved is None:
        return LoadedFrame(frame, lateral.statics.forms)
    ratio = float(scaling.force / lateral.force)
    forces = _section_forces(preload, ratio)
    on_faces = LoadCase(spreads=[load for load in preload.case.spreads if load.face and not load.thermal])

    def forces_at(t: Array) -> PlaneForces:
        raised = np.zeros(t.shape)
        if on_faces.spreads:
            for _, load, cells, (_, outward) in sampled(scaling, [on_faces], t):
                raised[cells] += outward * lateral.bracing.heights(t[cells], load.face) / lateral.force
        n, q, m = forces(t) * _moves(lateral, t)
        return PlaneForces(n, q, m, raised)

    rising = [*_bars(lateral, preload), *_point_loads_on_faces(lateral, preload)]
    if rising and lateral.bracing.arch_moves:
        frame = frame.with_joints([*frame.joints, *rising])
    breakpoints = np.append(preload.breakpoints, preload.frame.breakpoints)
    return LoadedFrame(
        frame,
        lateral.statics.forms,
        forces_at,
        PlaneForces(ratio * preload.noise),
        breakpoints[_moves(lateral, breakpoints)],
        forces.nodes[_moves(lateral, forces.nodes)],
    )


def _section_forces(preload: SolvedPreload, ratio: float) -> Piecewise:
    """Return the preload's n, q and m, times the ratio of the two planes' units of force."""
    assert preload.solved is not None
    fields = preload.solved.fields()
    summed = by_field(np.tensordot(preload.factors, fields.coefficients, 1), axis=0)
    q = summed.q
    m = summed.m
    if preload.added_moment:
        q = q - preload.added_moment.derivative().coefficients
        m = m + preload.added_moment.coefficients
    return Piecewise(fields.nodes, ratio * np.array([preload.n.coefficients, q, m]))


def _moves(lateral: LateralFrame, t: Array) -> Array:
    """Return whether each place can move out of the plane, as those on the deck or a held arch cannot."""
    moves = np.ones(t.shape, bool)
    for part in lateral.structure.parts:
        if part not in lateral.bracing.members:
            moves &= ~part.holds(t)
    return moves


def _bars(lateral: LateralFrame, preload: SolvedPreload) -> Iterator[Joint]:
    """Yield the stiffness that each bar has from its force: between a tie's ends, or at a hanger's top."""
    structure = lateral.structure
    for bar, force in zip(structure.bars, preload.ties.tolist(), strict=True):
        if not force:
            continue
        stiffness = force * preload.arch.scaling.force / bar.length
        if bar.id.kind == "tie":
            ports = (*cut(structure, bar.start), *cut(structure, bar.end))
            scaled = stiffness * lateral.length / lateral.force
            yield Joint("a tie", ports, joints.tie, {"stiffness": 0.0}, {"stiffness": scaled})
        else:
            yield lateral.rising_spring(bar.end, stiffness)


def _point_loads_on_faces(lateral: LateralFrame, preload: SolvedPreload) -> Iterator[Joint]:
    """Yield the stiffness against twist that each point load on a face of the arch adds or takes."""
    for load in preload.case.points:
        if load.face and load.t <= 1:
            t = np.array([load.t])
            _, outward = to_local(load.fx, load.fy, lateral.structure.at(t).slope)
            (twist,) = outward * lateral.bracing.heights(t, load.face)
            yield lateral.rising_spring(load.t, twist=float(twist))
