"""The dual solution of a programme, as a mechanism.

Its movements do no work on any self-stress, so the elastic arch follows them without any force. That
solution is the mechanism's displacement.
"""

from collections.abc import Iterator

import numpy as np

from ...dpg.frame import packed
from ...dpg.loading import Jumps, Loading
from ...dpg.meshes import first_mesh
from ...fields import by_field
from ...forms.supports import End
from ...model.loads import LoadCase
from ...numerics.piecewise import Array, Piecewise, gauss, spread
from ...numerics.points import split
from ...results.masonry import Hinge, Mechanism, ThrustState, WorkBalance, YieldingTie
from ...results.positions import location_of
from .limits import ON_MOMENT
from .programme import Optimum

# Cuts within this share of the arc stand on both sides of one hinge.
SAME_HINGE = 5e-3
# A hinge or a tie that moves by less than this share of the largest displacement stands still.
STILL = 1e-7
# A joint crushes if its stress block takes half its depth, as in a flat arch, or more.
CRUSHED = 0.495
# A line of thrust and a mechanism are given at about so many points.
POINTS = 200


def displacement(optimum: Optimum) -> Piecewise:
    """Return the curves of ux, uy and the rotation, on the scale of the dual solution."""
    arch = optimum.programme.ring.arch
    length = arch.scaling.length
    t = optimum.cuts.t
    # A joint just before a node belongs to the element that ends there.
    following = np.minimum(np.nextafter(t, 2), 1)
    is_at_end = np.isin(following, optimum.programme.nodes[1:])
    t = np.where(is_at_end, following, t)
    opening, slip, rotation = optimum.strains.T
    steps = packed(End, {"u": opening / length, "w": -slip / length, "theta": rotation}, t.shape)
    jumps = Jumps(t, np.zeros(len(t), int), steps, is_at_end) if len(t) else None

    ties = zip(arch.structure.ties, optimum.elongations, strict=True)
    prestress = {index: -tie.stiffness / tie.length * longer for index, (tie, longer) in enumerate(ties)}
    offsets = arch.joints.offsets(arch.frame.wiring, [LoadCase(prestress=prestress)])
    mesh = first_mesh(arch.frame, t, arch.tolerance)
    fields = arch.statics.solve(Loading(1, None, jumps, offsets, t), mesh).discrete.fields[0]

    points, _ = gauss(fields.degree + 1)
    local = by_field(fields.sample(points), axis=0)
    slope = arch.structure.axis.at(spread(fields.nodes, points)).slope
    moved = length * (local.u + 1j * local.w) * np.exp(1j * slope)
    return Piecewise.through(fields.nodes, np.stack([moved.real, moved.imag, local.theta]))


def state_of(optimum: Optimum) -> ThrustState:
    t = _points(np.union1d(optimum.programme.nodes, optimum.cuts.t))
    axial, shear, moment = optimum.forces(t)
    return ThrustState(t, axial, shear, moment, optimum.thrust)


def mechanism_of(optimum: Optimum) -> Mechanism:
    curves = displacement(optimum)
    t = _points(curves.nodes)
    ux, uy, rotation = curves(t)
    length = optimum.programme.ring.structure.axis.length
    # A joint at a support may give without moving the axis.
    size = max(np.hypot(ux, uy).max(), STILL * np.abs(optimum.strains * [1, 1, length]).max(initial=0))
    scale = 1 / (size or 1.0)
    return Mechanism(
        hinges=sorted(_hinges(optimum, scale), key=lambda hinge: hinge.t),
        ties=list(_yielding_ties(optimum, scale)),
        work=_work(optimum, scale),
        state=state_of(optimum),
        t=t,
        moved=scale * (ux + 1j * uy),
        rotation=scale * rotation,
        scale=scale,
    )


def _points(nodes: Array) -> Array:
    """Return rising t, with one on each side of every node."""
    even = split(nodes, np.ceil(np.diff(nodes) * POINTS).astype(int))
    return np.union1d(even, np.nextafter(nodes[1:-1], 0))


def _hinges(optimum: Optimum, scale: float) -> Iterator[Hinge]:
    structure = optimum.programme.ring.structure
    cuts = optimum.cuts
    # The joints on the two sides of each of these are not the same.
    walls = np.sort([*structure.axis.corners, *(support.t for support in structure.inner_supports)])
    for failure in np.unique(cuts.failure):
        own = np.flatnonzero(cuts.failure == failure)
        own = own[cuts.t[own].argsort()]
        is_apart = (np.diff(cuts.t[own]) > SAME_HINGE) | (
            np.diff(walls.searchsorted(cuts.t[own], "right")) > 0
        )
        for group in np.split(own, np.flatnonzero(is_apart) + 1):
            places = cuts.t[group]
            t = np.clip(np.average(places, weights=optimum.duals[group]), places.min(), places.max())
            movements = scale * optimum.strains[group].sum(axis=0)
            if np.abs(movements * [1, 1, structure.axis.length]).max() > STILL:
                yield _hinge(optimum, float(t), movements, slides=not ON_MOMENT[failure])


def _hinge(optimum: Optimum, t: float, movements: Array, slides: bool) -> Hinge:
    structure = optimum.programme.ring.structure
    limits = optimum.limits
    place = np.array(t)
    axial, shear, moment = optimum.forces(place).tolist()
    depth = limits.multiple * float(structure.section.depth(place))
    block = float(limits.block(place, np.array(max(-axial, 0.0))))
    opening, slip, rotation = movements.tolist()
    hinge = Hinge(
        t=t,
        location=location_of(structure, t),
        kind="hinge",
        face="outer" if moment >= 0 else "inner",
        depth=depth,
        block=block,
        N=axial,
        V=shear,
        M=moment,
        rotation=rotation,
        opening=opening,
        slip=slip,
    )
    if slides:
        return hinge._replace(kind="sliding")
    if block > CRUSHED * depth:
        return hinge._replace(kind="crushing")
    return hinge


def _yielding_ties(optimum: Optimum, scale: float) -> Iterator[YieldingTie]:
    ties = optimum.programme.ring.structure.ties
    for tie, force, elongation in zip(ties, optimum.ties, scale * optimum.elongations, strict=True):
        if elongation > STILL:
            yield YieldingTie(tie.id, float(force), float(elongation))


def _work(optimum: Optimum, scale: float) -> WorkBalance:
    by_column = scale * optimum.work()
    passive = optimum.programme.passive_columns
    in_joints = optimum.duals @ optimum.limits.rows(optimum.cuts).bound
    in_ties = optimum.ties @ np.maximum(optimum.elongations, 0)
    return WorkBalance(
        rising=float(by_column[-1]),
        permanent=float(by_column[0]),
        passive=float(by_column[passive] @ optimum.factors[passive]),
        dissipated=float(scale * (in_joints + in_ties)),
    )
