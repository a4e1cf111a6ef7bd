"""The first-order forces in the plane, as the preload of the frame out of it."""

from collections.abc import Iterator

import numpy as np

from ...dpg.traces.conditions import Joint
from ...forms.lateral import joints
from ...forms.lateral.stability import PlaneForces
from ...model.frame.joints import cut
from ...model.frame.loading import sampled
from ...model.lateral.frame import LateralFrame
from ...model.loads import LoadCase, to_local
from ...paper.names import by_field
from ...piecewise import Array, Piecewise
from ...studies.loaded import LoadedFrame
from ..stability.preload import Carried


def loaded(lateral: LateralFrame, preload: Carried) -> LoadedFrame:
    structure, frame, scaling = lateral.structure, lateral.frame, preload.arch.scaling
    if preload.solved is None:
        return LoadedFrame(frame, lateral.statics.forms)
    fields, ratio = preload.solved.fields(), scaling.force / lateral.force
    series = np.tensordot([factor for factor, _ in preload.parts], fields.coefficients, 1)
    own = by_field(series, axis=0)
    q, m = own.q, own.m
    if added := preload.added_moment:
        q = q - added.derivative().coefficients
        m = m + added.coefficients
    forces = Piecewise(fields.nodes, ratio * np.array([preload.n.coefficients, q, m]))
    on_faces = [LoadCase(spreads=[load for load in preload.case.spreads if load.face and not load.thermal])]

    def moves(t: Array) -> Array:
        return ~structure.deck.holds(t) if structure.deck else np.ones(t.shape, bool)

    def forces_at(t: Array) -> PlaneForces:
        raised = np.zeros(t.shape)
        for _, load, cells, (_, outward) in sampled(scaling, on_faces, t) if on_faces[0].spreads else ():
            raised[cells] += outward * lateral.bracing.heights(t[cells], load.face) / lateral.force
        n, q, m = forces(t) * moves(t)
        return PlaneForces(n, q, m, raised)

    breakpoints, more = (
        np.append(preload.breakpoints, preload.frame.breakpoints),
        list(_rising(lateral, preload)),
    )
    return LoadedFrame(
        frame.with_joints([*frame.joints, *more]) if more else frame,
        lateral.statics.forms,
        forces_at,
        PlaneForces(ratio * preload.noise),
        breakpoints[moves(breakpoints)],
        fields.nodes[moves(fields.nodes)],
    )


def _rising(lateral: LateralFrame, preload: Carried) -> Iterator[Joint]:
    """What the ties, the hangers and the point loads on a face add."""
    structure = lateral.structure
    for number, (bar, force) in enumerate(zip(structure.bars, preload.ties.tolist(), strict=True)):
        stiffness = force * preload.arch.scaling.force / bar.length
        if force and number < len(structure.ties):
            ports = (*cut(structure, bar.start), *cut(structure, bar.end))
            yield Joint(
                "a tie",
                ports,
                joints.tie,
                {"stiffness": 0.0},
                {"stiffness": stiffness * lateral.length / lateral.force},
            )
        elif force:
            yield lateral.rising_spring(bar.end, stiffness)
    for load in preload.case.points:
        if load.face and load.t <= 1:
            t = np.array([load.t])
            _, outward = to_local(load.fx, load.fy, structure.at(t).slope)
            yield lateral.rising_spring(
                load.t, twist=float((outward * lateral.bracing.heights(t, load.face))[0])
            )
