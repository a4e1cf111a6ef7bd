"""The section on masonry: the joints that move, and the work by which a checker finds the same factor."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...model.structure import Structure
from ...numerics.piecewise import Array
from ...results.masonry import Collapse, Mechanism
from ...results.verdict import Item, VerdictRecord
from ..diagrams.catalogue import assessment_diagrams
from ..display import UTILISATION_DIGITS, Display, with_unit
from ..findings.masonry import workings
from ..phrases import recipe, stretch
from ..rounding import Rounding
from ..tables.masonry import hinge_table
from ..tables.table import TextTable, filled, numbers, words
from .section import ItemSection

METHOD = (
    "The line of thrust is in equilibrium with the loads and keeps within every joint's limit, so the arch "
    "carries at least this. The joints at their limits make a mechanism, so it carries no more."
)
# The work of more axles and stretches of lane than this is not listed.
MOST_ROWS = 12


class _TrafficLoad(NamedTuple):
    """A factored weight lies evenly between two x."""

    name: str
    start: float
    end: float
    weight: float


def collapse_section(item: Item, record: VerdictRecord, display: Display) -> ItemSection:
    assessment = item.masonry
    assert assessment is not None
    paragraphs = [f"The load cases are {recipe(assessment.factors)}.", *workings(assessment, display)]
    tables = [hinge_table(assessment, display)]
    if isinstance(assessment, Collapse) and assessment.mechanism:
        paragraphs.insert(1, METHOD)
        tables.append(_work_of_the_traffic(record.structure, assessment, display))
    pictures = assessment_diagrams(record.structure, assessment, display)
    return ItemSection(paragraphs, filled(tables), pictures, needed_pictures=len(pictures), leads=True)


def _work_of_the_traffic(structure: Structure, collapse: Collapse, display: Display) -> TextTable:
    assert collapse.mechanism is not None
    force = display.unit("force")
    heads = [
        with_unit("factored weight", force.label),
        "sinks by [δ]",
        with_unit("work", f"{force.label} δ".strip()),
    ]
    columns = [*words("", f"lies over {display.head('x')}"), *numbers(*heads)]
    loads = list(_traffic_loads(collapse))
    if len(loads) > MOST_ROWS:
        loads = []
    weights = Rounding(max((load.weight for load in loads), default=0) / force.size)
    shares = Rounding(1, count=UTILISATION_DIGITS + 1)
    rows = []
    for load in loads:
        sinks = _sinking(structure, collapse.mechanism, load)
        where = (
            stretch((load.start, load.end), display)
            if load.end > load.start
            else display.number("x", load.start)
        )
        weight = load.weight / force.size
        rows.append([load.name, where, weights(weight), shares(sinks), weights(weight * sinks)])
    return TextTable("The work of the traffic", columns, rows)


def _traffic_loads(collapse: Collapse) -> Iterator[_TrafficLoad]:
    """Yield what of each axle falls on the arch, and each stretch of the lane load."""
    position = collapse.traffic
    track = position.track
    if track is None:
        return
    factors = collapse.traffic_factors
    x = np.array(position.axles)
    for index in np.flatnonzero(track.carries(x, 1e-9 * track.span)):
        _, weight = track.traffic.axles[index]
        axle = _TrafficLoad(f"axle {index + 1}", x[index], x[index], factors.axles * weight)
        if track.spreads:
            edges, intensity = track.covered(x[index])
            start, end = track.axis.at(edges).x.tolist()
            axle = axle._replace(start=start, end=end, weight=axle.weight * float(intensity) * (end - start))
        yield axle
    for start, end in position.lane:
        yield _TrafficLoad("lane", start, end, factors.lane * track.traffic.lane * (end - start))


def _sinking(structure: Structure, mechanism: Mechanism, load: _TrafficLoad) -> float:
    """Return the mean downward displacement under a load. Between the hinges it is linear in x."""
    x: Array = structure.axis.at(mechanism.t).x
    under = np.union1d(x[(x > load.start) & (x < load.end)], [load.start, load.end])
    if len(under) == 1:
        return float(np.interp(load.start, x, -mechanism.moved.imag))
    down = np.interp((under[1:] + under[:-1]) / 2, x, -mechanism.moved.imag)
    return float(np.average(down, weights=np.diff(under)))
