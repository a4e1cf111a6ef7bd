"""The work of each axle and each stretch of the lane load in a mechanism.

It is that of the load's section forces on the joints' movements, as the total is. The displacement would not
do: an axle often stands on a joint that opens or slides, where the displacement has two values.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...model.combinations import TrafficFactors
from ...model.track import Track
from ...results.masonry import TrafficWork
from ..traffic.placement import OFF, Placement, loaded_lanes
from .programme import Optimum
from .states import ForceStates


class _Load(NamedTuple):
    """One load of a placement, by itself. Its factored weight lies evenly between two x."""

    name: str
    start: float
    end: float
    weight: float
    alone: Placement


def traffic_work(
    optimum: Optimum, scale: float, track: Track, placement: Placement, factors: TrafficFactors
) -> list[TrafficWork]:
    """Return the work of each load, in this multiple of the dual solution."""
    (lane,) = loaded_lanes([placement], track)
    acting = placement._replace(lane=lane).only(factors)
    loads = [*_axles(track, acting, factors.axles), *_lanes(track, acting, factors.lane)]
    if not loads:
        return []
    cases = [load.alone.load_case(track, factors) for load in loads]
    states = ForceStates.solve(optimum.programme.ring.arch, cases)
    works = scale * optimum.work_of(states.forces(optimum.cuts.t), states.ties)
    return [
        TrafficWork(load.name, load.start, load.end, load.weight, work)
        for load, work in zip(loads, works.tolist(), strict=True)
    ]


def _axles(track: Track, placement: Placement, factor: float) -> Iterator[_Load]:
    """Yield what of each axle falls on the arch."""
    for index, (x, t) in enumerate(zip(placement.axle_x, placement.axle_t, strict=True)):
        if t == OFF:
            continue
        _, weight = track.traffic.axles[index]
        only_this = tuple(t if other == index else OFF for other in range(len(placement.axle_t)))
        axle = _Load(f"axle {index + 1}", x, x, factor * weight, Placement(placement.axle_x, only_this))
        if track.spreads:
            edges, intensity = track.covered(np.array(x))
            start, end = track.axis.at(edges).x.tolist()
            axle = axle._replace(start=start, end=end, weight=axle.weight * float(intensity) * (end - start))
        yield axle


def _lanes(track: Track, placement: Placement, factor: float) -> Iterator[_Load]:
    for stretch in placement.lane:
        start, end = track.axis.at(np.array(stretch)).x.tolist()
        yield _Load(
            "lane", start, end, factor * track.traffic.lane * (end - start), Placement(lane=(stretch,))
        )
