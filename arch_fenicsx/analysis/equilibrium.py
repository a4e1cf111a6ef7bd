"""The equilibrium check: add up all forces by statics alone, without the forms.

Places and forces are complex numbers x + iy, in the model's units.
"""

from collections.abc import Sequence

import numpy as np

from ..model.frame.loading import sampled
from ..model.frame.scaling import Scaling
from ..model.loads import LoadCase
from ..piecewise import Array, Piecewise, gauss


def imbalance(
    scaling: Scaling,
    cases: Sequence[LoadCase],
    reactions: Array,
    nodes: Array,
    t: Array,
    ground: Array | float,
    moved: Piecewise | None = None,
    pressure: Array | None = None,
) -> tuple[Array, Array]:
    """What is left over of fx, fy and the moment (cases, 3), and the sum of the loads' sizes (cases,).

    `t` is the Gauss points between the `nodes`, where `ground` is given in the local axes. If the arch has
    `moved`, so have the forces, and the `pressure` that follows acts on the axis as it now lies.
    """
    structure, (points, to_series) = scaling.structure, gauss(t.shape[1])

    def place(t: Array) -> Array:
        x, y, _, _ = structure.at(t)
        return x + 1j * y + (0 if moved is None else moved(t))

    local = np.zeros((len(cases), *t.shape), complex)
    for case, load, cells, (tangential, normal) in sampled(scaling, cases, t):
        if not load.thermal:
            local[case, cells] += tangential + 1j * normal
    lengths = scaling.length * np.diff(nodes)[:, None] * to_series[:, 0]
    x, y, slope, _ = structure.sample(t)[0]
    forces: Array = (local + ground) * np.exp(1j * slope) * lengths
    if moved is not None and pressure is not None:
        forces = forces + 1j * pressure * moved.derivative().sample(points) / scaling.length * lengths
    arms = x + 1j * y + (0 if moved is None else moved.sample(points))
    total, moment = forces.sum(axis=(1, 2)), (arms.conj() * forces).imag.sum(axis=(1, 2))
    size = ((np.abs(local) + np.abs(ground)) * lengths).sum(axis=(1, 2))

    loads = [[i, p.t, p.fx, p.fy, p.moment] for i, case in enumerate(cases) for p in case.points]
    supports = [
        [i, support.t, *reactions[i, number]]
        for i in range(len(cases))
        for number, support in enumerate(structure.all_supports)
    ]
    case, at, fx, fy, couple = np.array(loads + supports).T
    owner, force = case.astype(int), fx + 1j * fy
    np.add.at(total, owner, force)
    np.add.at(moment, owner, (place(at).conj() * force).imag + couple)
    np.add.at(size, owner[: len(loads)], (np.abs(force) + np.abs(couple) / scaling.length)[: len(loads)])
    return np.column_stack([total.real, total.imag, moment]), size
