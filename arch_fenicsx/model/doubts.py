"""Warnings about input that is valid, but probably not what was meant."""

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise

from .loads import LoadCase
from .schema import Downward, Load, Traffic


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


def about_signs(loads: Iterable[Load]) -> Iterator[str]:
    for number, load in enumerate(loads, 1):
        if isinstance(load, Downward) and min(load.value) >= 0 < max(load.value):
            yield f'load[{number}].value: a negative value in the direction "down" acts upward.'


def about_unused_cases(cases: Mapping[str, LoadCase], used: set[str]) -> Iterator[str]:
    for name, case in cases.items():
        if name not in used and not case.is_empty:
            yield f"The load case '{name}' is in no combination, so an envelope leaves it out."
