"""The equilibrium check: add up all forces by statics alone, without the forms.

Places and forces are complex numbers x + iy, in the model's units.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..model.frame.loading import couple, sampled
from ..model.frame.scaling import Scaling
from ..model.loads import LoadCase
from ..model.structure import Structure
from ..numerics.piecewise import Array, Piecewise, gauss, spread


class Deformation(NamedTuple):
    """The shape in which one case is in equilibrium, under large displacements."""

    # The displacement, with any imperfection
    moved: Piecewise
    # The pressure that follows the axis, at the Gauss points
    pressure: Array


class Imbalance(NamedTuple):
    """The case is the first axis."""

    left_over: Array  # of fx, fy and the moment about the left end
    load_size: Array  # the sum of the loads' sizes


class _Resultant(NamedTuple):
    force: Array
    moment: Array
    size: Array


def imbalance(
    scaling: Scaling,
    cases: Sequence[LoadCase],
    reactions: Array,
    fields: Piecewise,
    ground: Array | float,
    deformation: Deformation | None = None,
) -> Imbalance:
    """Return what the loads, the ground and the reactions leave over.

    `ground` is given in the local axes, at the Gauss points that determine the `fields`.
    """
    structure = scaling.structure
    force, moment, size = _spread_loads(scaling, cases, fields, ground, deformation)
    loads = [
        [index, load.t, load.fx, load.fy, load.moment]
        for index, case in enumerate(cases)
        for load in case.points
    ]
    supports = [
        [index, support.t, *reactions[index, number]]
        for index in range(len(cases))
        for number, support in enumerate(structure.all_supports)
    ]
    case_index, t, fx, fy, point_moment = np.array(loads + supports).T
    owner = case_index.astype(int)
    point_force = fx + 1j * fy
    np.add.at(force, owner, point_force)
    np.add.at(moment, owner, (_place(structure, t, deformation).conj() * point_force).imag + point_moment)
    point_size = np.abs(point_force) + np.abs(point_moment) / scaling.length
    np.add.at(size, owner[: len(loads)], point_size[: len(loads)])
    return Imbalance(np.column_stack([force.real, force.imag, moment]), size)


def _spread_loads(
    scaling: Scaling,
    cases: Sequence[LoadCase],
    fields: Piecewise,
    ground: Array | float,
    deformation: Deformation | None,
) -> _Resultant:
    """Integrate each case's spread loads and the ground's forces."""
    points, to_series = gauss(fields.degree + 1)
    t = spread(fields.nodes, points)
    local = np.zeros((len(cases), *t.shape), complex)
    couples = np.zeros(local.shape)
    for case, load, cells, (tangential, normal) in sampled(scaling, cases, t):
        if not load.thermal:
            local[case, cells] += tangential + 1j * normal
        if load.has_lever_arm:
            couples[case, cells] += couple(scaling, load, t, cells, (tangential, normal))
    lengths = scaling.length * np.diff(fields.nodes)[:, None] * to_series[:, 0]
    axis, _ = scaling.structure.sample(t)
    forces: Array = (local + ground) * np.exp(1j * axis.slope) * lengths
    arms = axis.x + 1j * axis.y
    if deformation:
        moved, pressure = deformation
        forces = forces + 1j * pressure * moved.derivative().sample(points) / scaling.length * lengths
        arms = arms + moved.sample(points)
    return _Resultant(
        force=forces.sum(axis=(1, 2)),
        moment=((arms.conj() * forces).imag + couples * lengths).sum(axis=(1, 2)),
        size=((np.abs(local) + np.abs(ground)) * lengths).sum(axis=(1, 2)),
    )


def _place(structure: Structure, t: Array, deformation: Deformation | None) -> Array:
    axis = structure.at(t)
    place = axis.x + 1j * axis.y
    if deformation:
        return place + deformation.moved(t)
    return place
