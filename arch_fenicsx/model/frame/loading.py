"""Load cases as right-hand sides of the scaled equations."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...dpg.loading import Jumps, Loading
from ...paper.names import COUNT, FORCES, LOADS
from ...piecewise import Array
from ..axis import Points
from ..loads import LoadCase, Parts, PointForce, Spread, to_local
from ..sections.cross_section import Properties
from ..structure import Structure
from .scaling import Scaling

# Loads whose sum is below this share of their sizes cancel. Their round-off would be a load of no shape.
CANCELLED = 1e-14


def loading_of(scaling: Scaling, cases: Sequence[LoadCase], offsets: Array | None) -> Loading:
    spread = partial(_spread, scaling, cases) if any(case.spreads for case in cases) else None
    gross = partial(_spread, scaling, cases, gross=True) if spread else None
    return Loading(len(cases), spread, _jumps(scaling, cases), offsets, breakpoints_of(cases), gross)


def breakpoints_of(cases: Sequence[LoadCase]) -> Array:
    edges = [t for case in cases for load in case.spreads for t in (load.start, *load.kinks, load.end)]
    return np.array([*edges, *(force.t for case in cases for force in case.points)])


def _jumps(scaling: Scaling, cases: Sequence[LoadCase]) -> Jumps | None:
    forces = [[i, p.t, p.fx, p.fy, p.moment] for i, case in enumerate(cases) for p in case.points]
    if not forces:
        return None
    case, t, fx, fy, moment = np.array(forces).T
    size = np.zeros((len(t), COUNT))
    size[:, FORCES] = np.column_stack([*to_local(fx, fy, scaling.structure.at(t).slope), moment])
    return Jumps(
        t,
        case.astype(int),
        -size / scaling.units,
        np.isin(t, [part.last for part in scaling.structure.parts]),
    )


def _spread(scaling: Scaling, cases: Sequence[LoadCase], t: Array, gross: bool = False) -> Array:
    """The sum of the distributed loads, or if `gross`, of their sizes."""
    values, sizes = np.zeros((2, t.shape[0], len(cases), t.shape[1], len(LOADS)))
    per_length = scaling.length / scaling.force
    for case, load, cells, parts in sampled(scaling, cases, t):
        scales = (
            {"strain": 1, "curvature": scaling.length}
            if load.thermal
            else dict.fromkeys(("f_u", "f_w"), per_length)
        )
        for (name, scale), part in zip(scales.items(), parts, strict=True):
            values[cells, case, :, LOADS.index(name)] += scale * part
            sizes[cells, case, :, LOADS.index(name)] += np.abs(scale * part)
    return sizes if gross else net(values, sizes)


def net(total: Array, sizes: Array) -> Array:
    """A sum of terms with these sizes in all. Where they cancel, it is exactly 0."""
    return np.where(np.abs(total) > CANCELLED * sizes, total, 0.0)


def pressure(scaling: Scaling, case: LoadCase, t: Array) -> Array:
    """The scaled outward pressure that follows the axis."""
    values = np.zeros(t.shape)
    if following := [replace(load, parts=partial(_following, load)) for load in case.spreads if load.follows]:
        for _, _, cells, (_, normal) in sampled(scaling, [LoadCase(spreads=following)], t):
            values[cells] += normal * scaling.length / scaling.force
    return values


def _following(load: Spread, t: Array, points: Points, section: Properties) -> Parts:
    assert load.pressure
    return 0.0, load.pressure(t, points, section)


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
    parts = [(factor, case) for factor, case in parts if factor]

    def added(terms: list[Array]) -> Array:
        return net(np.sum(terms, axis=0), np.abs(terms).sum(axis=0))

    forces: dict[tuple[float, int], list[Array]] = {}
    prestresses: dict[int, list[Array]] = {}
    movements: dict[int, list[Array]] = {}
    for factor, case in parts:
        for support, movement in case.movement.items():
            movements.setdefault(support, []).append(factor * movement)
        for force in case.points:
            forces.setdefault((force.t, force.face), []).append(
                factor * np.array([force.fx, force.fy, force.moment])
            )
        for tie, prestress in case.prestress.items():
            prestresses.setdefault(tie, []).append(factor * np.array(prestress))
    return LoadCase(
        [replace(PointForce(t, *added(terms).tolist()), face=face) for (t, face), terms in forces.items()],
        [load.times(factor) for factor, case in parts for load in case.spreads],
        {support: added(terms) for support, terms in movements.items()},
        {tie: float(added(terms)) for tie, terms in prestresses.items()},
        [
            force._replace(fz=factor * force.fz, torque=factor * force.torque)
            for factor, case in parts
            for force in case.side_points
        ],
        [load.times(factor) for factor, case in parts for load in case.side_spreads],
    )


def case_of(structure: Structure, factors: Mapping[str, float]) -> LoadCase:
    """The loads with these factors on the cases."""
    if list(factors.values()) == [1]:
        return structure.cases[next(iter(factors))]
    return combined([(factor, structure.cases[case]) for case, factor in factors.items()])
