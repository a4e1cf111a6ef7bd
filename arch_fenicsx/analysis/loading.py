"""Load cases as right-hand sides of the scaled equations."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..model.axis import Points
from ..model.loads import LoadCase, Parts, PointForce, Spread, to_local
from ..model.section import Properties
from ..model.structure import Structure
from ..piecewise import Array
from ..scaled.names import FORCES, LOADS
from ..scaled.system import Jumps, Loading
from .joints import Joints
from .scaling import Scaling


def loading_of(scaling: Scaling, joints: Joints, cases: Sequence[LoadCase]) -> Loading:
    spread = partial(_spread, scaling, cases) if any(case.spreads for case in cases) else None
    return Loading(len(cases), spread, _jumps(scaling, cases), joints.offsets(cases), breakpoints_of(cases))


def breakpoints_of(cases: Sequence[LoadCase]) -> Array:
    edges = [t for case in cases for load in case.spreads for t in (load.start, *load.kinks, load.end)]
    return np.array([*edges, *(force.t for case in cases for force in case.points)])


def _jumps(scaling: Scaling, cases: Sequence[LoadCase]) -> Jumps | None:
    forces = [[i, p.t, p.fx, p.fy, p.moment] for i, case in enumerate(cases) for p in case.points]
    if not forces:
        return None
    case, t, fx, fy, moment = np.array(forces).T
    size = np.zeros((len(t), 6))
    size[:, FORCES] = np.column_stack([*to_local(fx, fy, scaling.structure.axis.at(t).slope), moment])
    return Jumps(t, case.astype(int), -size / scaling.units)


def _spread(scaling: Scaling, cases: Sequence[LoadCase], t: Array) -> Array:
    values = np.zeros((t.shape[0], len(cases), t.shape[1], len(LOADS)))
    per_length = scaling.length / scaling.force
    for case, load, cells, parts in sampled(scaling, cases, t):
        scales = (
            {"strain": 1, "curvature": scaling.length}
            if load.thermal
            else dict.fromkeys(("f_u", "f_w"), per_length)
        )
        for (name, scale), part in zip(scales.items(), parts, strict=True):
            values[cells, case, :, LOADS.index(name)] += scale * part
    return values


def pressure(scaling: Scaling, case: LoadCase, t: Array) -> Array:
    """The scaled outward pressure that follows the axis."""
    values = np.zeros(t.shape)
    if following := [load for load in case.spreads if load.follows]:
        for _, _, cells, (_, normal) in sampled(scaling, [LoadCase(spreads=following)], t):
            values[cells] += normal * scaling.length / scaling.force
    return values


def sampled(
    scaling: Scaling, cases: Sequence[LoadCase], t: Array
) -> Iterator[tuple[int, Spread, slice, Parts]]:
    """Each distributed load with its case's index, the elements that it covers, and its parts on them.

    `t` is (elements, points), on a mesh with nodes at the loads' ends.
    """
    points, section = scaling.sample(t)
    middles = t[:, t.shape[1] // 2]
    for index, case in enumerate(cases):
        for load in case.spreads:
            cells = slice(*middles.searchsorted([load.start, load.end]))
            here = Properties._make(None if part is None else part[cells] for part in section)
            yield index, load, cells, load.parts(t[cells], Points._make(part[cells] for part in points), here)


def combined(parts: Sequence[tuple[float, LoadCase]]) -> LoadCase:
    """One case with the loads of several, each times its factor."""
    total = LoadCase()
    for factor, case in parts:
        if factor:
            total.points += [
                PointForce(p.t, factor * p.fx, factor * p.fy, factor * p.moment) for p in case.points
            ]
            total.spreads += [replace(load, parts=partial(_times, factor, load)) for load in case.spreads]
            total.movement += factor * case.movement
            for tie, force in case.prestress.items():
                total.prestress[tie] = total.prestress.get(tie, 0.0) + factor * force
    return total


def _times(factor: float, load: Spread, t: Array, points: Points, section: Properties) -> Parts:
    first, second = load.parts(t, points, section)
    return factor * first, factor * second


def case_named(structure: Structure, name: str) -> LoadCase:
    """The loads of a case or a combination, without traffic."""
    if name in structure.cases:
        return structure.cases[name]
    return combined(
        [(factor, structure.cases[case]) for case, factor in structure.combinations[name].factors.items()]
    )
