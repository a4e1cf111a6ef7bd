"""Load cases as right-hand sides of the scaled equations."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...dpg.loading import Jumps, Loading
from ...fields import COUNT, FORCES, LOADS
from ...numerics.piecewise import Array
from ..axis import Points
from ..loads import LoadCase, Parts, PointForce, Spread, to_local
from ..sections.cross_section import Properties
from ..structure import Structure
from .scaling import Scaling

# Loads whose sum is below this share of their sizes cancel. Their round-off would be a load of no shape.
CANCELLED = 1e-14


def loading_of(scaling: Scaling, cases: Sequence[LoadCase], offsets: Array | None) -> Loading:
    distributed = None
    gross = None
    if any(case.spreads for case in cases):
        distributed = partial(_distributed, scaling, cases)
        gross = partial(_distributed, scaling, cases, gross=True)
    return Loading(len(cases), distributed, _jumps(scaling, cases), offsets, breakpoints_of(cases), gross)


def breakpoints_of(cases: Sequence[LoadCase]) -> Array:
    """Return the t at which any load starts, ends, has a kink or acts as a point."""
    edges = [t for case in cases for load in case.spreads for t in (load.start, *load.kinks, load.end)]
    points = [force.t for case in cases for force in case.points]
    return np.array(edges + points)


def _jumps(scaling: Scaling, cases: Sequence[LoadCase]) -> Jumps | None:
    forces = [
        [index, force.t, force.fx, force.fy, force.moment]
        for index, case in enumerate(cases)
        for force in case.points
    ]
    if not forces:
        return None
    structure = scaling.structure
    case, t, fx, fy, moment = np.array(forces).T
    size = np.zeros((len(t), COUNT))
    size[:, FORCES] = np.column_stack([*to_local(fx, fy, structure.at(t).slope), moment])
    ends_a_member = np.isin(t, [part.last for part in structure.parts])
    return Jumps(t, case.astype(int), -size / scaling.units, ends_a_member)


def _distributed(scaling: Scaling, cases: Sequence[LoadCase], t: Array, gross: bool = False) -> Array:
    """Return the sum of the distributed loads, or the sum of their sizes if `gross` is set."""
    elements, points = t.shape
    values = np.zeros((elements, len(cases), points, len(LOADS)))
    sizes = np.zeros(values.shape)
    per_length = scaling.length / scaling.force
    force_scales = {"f_u": per_length, "f_w": per_length}
    thermal_scales = {"strain": 1, "curvature": scaling.length}
    for case, load, cells, parts in sampled(scaling, cases, t):
        scales = thermal_scales if load.thermal else force_scales
        for (name, scale), part in zip(scales.items(), parts, strict=True):
            values[cells, case, :, LOADS.index(name)] += scale * part
            sizes[cells, case, :, LOADS.index(name)] += np.abs(scale * part)
        if load.has_lever_arm:
            moment = couple(scaling, load, t, cells, parts) / scaling.force
            values[cells, case, :, LOADS.index("moment")] += moment
            sizes[cells, case, :, LOADS.index("moment")] += np.abs(moment)
    return sizes if gross else net(values, sizes)


def couple(scaling: Scaling, load: Spread, t: Array, cells: slice, parts: Parts) -> Array:
    """Return the anticlockwise moment per length of a load with a lever arm, as `sampled` gave it."""
    _, section = scaling.sample(t)
    assert section.depth is not None
    tangential, _ = parts
    return -load.face * section.depth[cells] / 2 * tangential


def net(total: Array, sizes: Array) -> Array:
    """Return a sum of terms with these sizes in all, but exactly 0 where the terms cancel."""
    return np.where(np.abs(total) > CANCELLED * sizes, total, 0.0)


def pressure(scaling: Scaling, case: LoadCase, t: Array) -> Array:
    """Return the scaled outward pressure that follows the axis."""
    values = np.zeros(t.shape)
    following = [replace(load, parts=partial(_following, load)) for load in case.spreads if load.follows]
    if following:
        for _, _, cells, (_, normal) in sampled(scaling, [LoadCase(spreads=following)], t):
            values[cells] += normal * scaling.length / scaling.force
    return values


def _following(load: Spread, t: Array, points: Points, section: Properties) -> Parts:
    assert load.pressure
    return 0.0, load.pressure(t, points, section)


def sampled(
    scaling: Scaling, cases: Sequence[LoadCase], t: Array
) -> Iterator[tuple[int, Spread, slice, Parts]]:
    """Yield each distributed load with its case's index, the elements that it covers, and its parts on them.

    `t` is (elements, points), on a mesh with nodes at the loads' ends.
    """
    points, section = scaling.sample(t)
    middles = t[:, t.shape[1] // 2]
    for index, case in enumerate(cases):
        for load in case.spreads:
            cells = slice(*middles.searchsorted([load.start, load.end]))
            own_points = Points._make(values[cells] for values in points)
            own_section = Properties._make(None if values is None else values[cells] for values in section)
            yield index, load, cells, load.parts(t[cells], own_points, own_section)


def combined(parts: Sequence[tuple[float, LoadCase]]) -> LoadCase:
    """Return one case with the loads of several, each times its factor."""
    total = LoadCase()
    # The terms of what acts at one place are added up at the end, so that they can cancel exactly.
    forces: dict[tuple[float, int], list[Array]] = defaultdict(list)
    prestresses: dict[int, list[Array]] = defaultdict(list)
    movements: dict[int, list[Array]] = defaultdict(list)
    for factor, case in parts:
        if not factor:
            continue
        for force in case.points:
            forces[force.t, force.face].append(factor * np.array([force.fx, force.fy, force.moment]))
        for bar, prestress in case.prestress.items():
            prestresses[bar].append(factor * np.array(prestress))
        for support, movement in case.movement.items():
            movements[support].append(factor * movement)
        for lateral in case.side_points:
            total.side_points.append(lateral._replace(fz=factor * lateral.fz, torque=factor * lateral.torque))
        total.spreads += [load.times(factor) for load in case.spreads]
        total.side_spreads += [load.times(factor) for load in case.side_spreads]

    for (t, face), terms in forces.items():
        fx, fy, moment = _net_sum(terms).tolist()
        total.points.append(PointForce(t, fx, fy, moment, face=face))
    total.prestress = {bar: float(_net_sum(terms)) for bar, terms in prestresses.items()}
    total.movement = {support: _net_sum(terms) for support, terms in movements.items()}
    return total


def _net_sum(terms: list[Array]) -> Array:
    return net(np.sum(terms, axis=0), np.abs(terms).sum(axis=0))


def case_of(structure: Structure, factors: Mapping[str, float]) -> LoadCase:
    """Return the loads with these factors on the cases."""
    if list(factors.values()) == [1]:
        (name,) = factors
        return structure.cases[name]
    return combined([(factor, structure.cases[name]) for name, factor in factors.items()])
