"""Warnings about input that is valid, but probably not what was meant."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, pairwise

import numpy as np

from ..errors import listed
from .axis import Axis
from .axis.base import SQUARE
from .combinations import Combination
from .faults import dotted
from .loads import LoadCase, extent
from .schema import FACES, Distributed, Downward, Fill, Heat, LoadTable, Material, Point, Traffic
from .sections.cross_section import Locate
from .tables import Tables

# In Pa: no solid is stiffer than diamond.
DIAMOND = 1.3e12
# In m/s: nor is sound faster in any, √(E / density).
SOUND = 2e4
# No fill spreads a load by more, which is 63° from the vertical.
WIDEST_SPREAD = 2
RIGID_SIDEWAYS = "which is taken to be rigid and held out of the plane"


def about_axles(traffic: Traffic | None) -> Iterator[str]:
    """Gaps typed as distances show as a distance that repeats or falls."""
    distances = [distance for distance, _ in traffic.axles] if traffic else []
    for number, (ahead, behind) in enumerate(pairwise(distances), 1):
        if math.isclose(ahead, behind):
            found = f"axles {number} and {number + 1} are at the same distance, {behind!r}"
        elif behind < ahead:
            found = f"axle {number + 1}, at {behind!r}, is ahead of axle {number}, at {ahead!r}"
        else:
            continue
        yield f"traffic.axles: {found}. Each distance counts from the first axle, not from the one before."
        return


def about_spread(traffic: Traffic | None) -> Iterator[str]:
    if traffic and traffic.spread > WIDEST_SPREAD:
        yield (
            f"traffic.spread: {traffic.spread!r} spreads the axles so far that they all but vanish. It is no "
            "angle, but the widening on each side over the depth: 1 for 45°, and 0.577 for 30°."
        )


def about_idle_keys(model: Tables) -> Iterator[str]:
    """Warn of each key that is valid, but has no effect in this model."""
    yield from _about_idle_alternatives(model)
    if model.deck and model.traffic and FACES[model.traffic.face]:
        yield f"traffic.face: it has no effect, since the traffic runs on the deck, {RIGID_SIDEWAYS}."
    for number, support in enumerate(model.support, 1):
        if support.on == "deck" and support.lateral:
            yield f"support[{number}].lateral: it has no effect on the deck, {RIGID_SIDEWAYS}."
    for number, load in enumerate(model.load, 1):
        if load.on == "deck" and FACES[load.face]:
            yield f"load[{number}].face: it has no effect on the deck, {RIGID_SIDEWAYS}."


def _about_idle_alternatives(model: Tables) -> Iterator[str]:
    used = {name.casefold() for factors in model.combinations.values() for name in factors}
    for name in model.alternatives:
        if name.casefold() not in used:
            together = "" if model.combinations else " An envelope takes all its cases together."
            yield f"alternatives.{name}: it has no effect, since no combination names it.{together}"


def about_signs(loads: Iterable[LoadTable]) -> Iterator[str]:
    for number, load in enumerate(loads, 1):
        if isinstance(load, Downward) and min(load.value) >= 0 < max(load.value):
            yield f'load[{number}].value: a negative value in the direction "down" acts upward.'


def about_unused_cases(cases: Mapping[str, LoadCase], used: set[str]) -> Iterator[str]:
    for name, case in cases.items():
        if name not in used and (case.is_lateral or not case.is_empty):
            yield f"The load case '{name}' is in no combination, so an envelope leaves it out."


def about_cases_named_twice(combinations: Iterable[Combination]) -> Iterator[str]:
    for combination in combinations:
        chosen = ({case for case, factor in options if factor} for options in combination.terms)
        counts = Counter(chain(combination.fixed, *chosen))
        if twice := [case for case, count in counts.items() if count > 1]:
            yield f"combinations.{combination.name}: it counts {listed(twice)} twice, and the factors add up."


def about_material(material: Material, density: float | None, path: tuple[str | int, ...]) -> Iterator[str]:
    """For a file with units."""
    if material.E > DIAMOND:
        yield f"{dotted(path)}.E: '{material.E!r}' is stiffer than diamond."
    elif density and density * SOUND**2 < material.E:
        key = material.given("density", "unit_weight")[0]
        yield f"{dotted(path)}.{key}: '{getattr(material, key)!r}' is too light for any solid with this E."


def about_dry_fills(loads: Iterable[LoadTable], axis: Axis, locate: Locate) -> Iterator[str]:
    for number, load in enumerate(loads, 1):
        if isinstance(load, Fill):
            start, end = extent(load, locate)
            t = np.clip([start, end, *axis.turning_points(1)], start, end)
            if load.level <= axis.at(t).y.min():
                yield f"load[{number}].level: the fill has no effect, since it ends below the axis."


def about_uplift(loads: Iterable[LoadTable], axis: Axis, locate: Locate) -> Iterator[str]:
    for number, load in enumerate(loads, 1):
        if isinstance(load, Fill) and load.lateral != 1 and not load.given("uplift") and axis.overhangs:
            start, end = extent(load, locate)
            changes = [start, end, *axis.turning_points(0), *axis.crossings(load.level)]
            stops = np.unique(np.clip(changes, start, end))
            _, y, slope, _ = axis.at((stops[1:] + stops[:-1]) / 2)
            if load.unit_weight and ((y < load.level) & (np.cos(slope) < -SQUARE)).any():
                yield (
                    f"load[{number}]: this fill lifts the part of the arch that faces down, as water would. "
                    "For soil, set uplift = false. To keep the lift, set uplift = true."
                )


def about_faces(model: Tables, axis: Axis) -> Iterator[str]:
    """An axis that was typed the other way round, where something acts on one face."""
    if not (
        any(_knows_faces(load) for load in model.load if load.on == "arch")
        or any(bed.side != "both" for bed in model.bedding)
    ):
        return
    advice = "Fill acts on that face, and the normal points to it. Reverse the axis if that is not meant."
    if axis.closed:
        x, y, _, _ = axis.at(np.union1d(np.linspace(0, 1, 201), axis.corners))
        if x[:-1] @ y[1:] > x[1:] @ y[:-1]:  # the sign of its area
            yield f"The ring runs anticlockwise, so its outer face is on the inside. {advice}"
    elif axis.end[0] < 0:
        before, after = axis.at(np.clip(axis.crown + np.array([-1e-6, 1e-6]), 0, 1)).x
        if after < before:
            yield f"The axis runs from right to left, so its outer face is the underside. {advice}"


def _knows_faces(load: LoadTable) -> bool:
    if isinstance(load, Distributed):
        return load.direction == "normal"
    if isinstance(load, Heat):
        return load.outer != load.inner
    return bool(load.normal) if isinstance(load, Point) else isinstance(load, Fill)
