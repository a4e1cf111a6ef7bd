"""Warnings about a road or a vehicle so far out of scale that little of the traffic reaches the arch."""

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .loads.base import Concern, Site
from .loads.fill import Fill
from .parts import Part
from .track import Track

if TYPE_CHECKING:
    from .structure import Structure


class Plausible(NamedTuple):
    """The greatest sizes that get no warning. They are multiples of the span, unless they name a unit."""

    # No fill spreads a load by more, which is 63° from the vertical.
    spread: float = 2
    # What lies between a fill and the road, such as ballast. A file with units goes by the metres.
    surfacing: float = 0.2
    surfacing_in_metres: float = 1
    # The road above the crown, if no load is a fill
    road: float = 1
    # A fill's `level` above the crown
    fill: float = 3
    # The length that an axle acts on, and the gap between two axles
    footprint: float = 5
    gap: float = 30
    # Either of those two, if it is also longer than the span
    length_in_metres: float = 100


PLAUSIBLE = Plausible()
FROM_THE_LEFT_END = "A level counts from the left end of the axis, and a cover from the crown's outer face."


def road_warnings(structure: "Structure") -> Iterator[str]:
    yield from _about_fill_levels(structure)
    for track in structure.tracks:
        # One slip shows in several of these, and the first names its cause.
        yield from [*_about_height(structure, track), *_about_footprint(structure, track)][:1]
        yield from _about_gaps(structure, track)


def _soils(structure: "Structure") -> list[tuple[Fill, Site]]:
    return [
        (load, Site(structure.arch, index, structure.gravity))
        for index, load in enumerate(structure.model.load)
        if isinstance(load, Fill) and not load.is_water
    ]


def _top(part: Part) -> float:
    """Return the height of a member's highest point, which is on its axis if it has no depth."""
    t = np.linspace(part.first, part.last, 101)
    heights = part.axis.at(t).y
    if part.section.has_depth:
        heights = heights + part.section.depth(t) / 2
    return float(heights.max())


def _span(part: Part) -> float:
    return float(np.ptp(part.axis.at(np.linspace(part.first, part.last, 101)).x))


def _about_fill_levels(structure: "Structure") -> Iterator[str]:
    """A tunnel may lie at any depth, so this asks only of masonry and of an arch under traffic."""
    if not (structure.model.masonry or structure.tracks):
        return
    arch = structure.arch
    for fill, site in _soils(structure):
        if fill.level is None or any(slip.concern is Concern.VALUE for slip in fill.slips(site)):
            continue
        above = fill.level - _top(arch)
        if above > PLAUSIBLE.fill * _span(arch):
            yield (
                f"{site.name}.level: {fill.level!r} puts the fill's surface {above:.3g}{arch.unit} above the "
                "crown. A level counts from the left end of the axis, and is no height on site. Give that, "
                "or a cover."
            )


def _road_key(track: Track) -> str:
    """Return the key that sets the road's height, with its value."""
    name = "level" if track.traffic.cover is None else "cover"
    return f"{track.key(name)}: {getattr(track.traffic, name)!r}"


def _about_height(structure: "Structure", track: Track) -> Iterator[str]:
    if track.level is None or not (track.spreads and track.traffic.spread):
        return
    span = _span(track.part)
    below = _top(track.part)
    what = "the deck" if structure.deck else "the crown"
    allowed = PLAUSIBLE.road * span
    surfaces = [fill.surface(site) for fill, site in _soils(structure) if not structure.deck]
    if surfaces and max(surfaces) >= below:
        below = max(surfaces)
        what = "the fill's surface"
    if surfaces:
        allowed = PLAUSIBLE.surfacing_in_metres if structure.has_units else PLAUSIBLE.surfacing * span
    if track.level - below > allowed:
        yield (
            f"{_road_key(track)} puts the road {track.level - below:.3g}{structure.arch.unit} above {what}, "
            f"and the axles spread through all of that. {FROM_THE_LEFT_END}"
        )


def _dwarfs_the_span(structure: "Structure", length: float, multiple: float) -> bool:
    span = _span(structure.carrier)
    return length > multiple * span or (
        structure.has_units and length > max(PLAUSIBLE.length_in_metres, span)
    )


def _about_footprint(structure: "Structure", track: Track) -> Iterator[str]:
    traffic = track.traffic
    if traffic.spread > PLAUSIBLE.spread:
        yield (
            f"{track.key('spread')}: {traffic.spread!r} spreads the axles so far that they all but vanish. "
            "It is no angle, but the widening on each side over the depth: 1 for 45°, and 0.577 for 30°."
        )
    if not track.spreads:
        return
    length = traffic.contact
    key = f"{track.key('contact')}: {traffic.contact!r}"
    if track.level is not None and not _dwarfs_the_span(structure, length, PLAUSIBLE.footprint):
        length += 2 * traffic.spread * max(track.level - _top(track.part), 0)
        key = _road_key(track)
    if _dwarfs_the_span(structure, length, PLAUSIBLE.footprint):
        yield (
            f"{key} spreads each axle over {length / _span(track.part):.3g} times the span, so most of its "
            f"weight misses the {structure.noun}."
        )


def _about_gaps(structure: "Structure", track: Track) -> Iterator[str]:
    distances = sorted(distance for distance, _ in track.traffic.axles)
    gap = max((behind - ahead for ahead, behind in pairwise(distances)), default=0.0)
    if _dwarfs_the_span(structure, gap, PLAUSIBLE.gap):
        yield (
            f"{track.key('axles')}: a gap of {gap:.6g}{structure.arch.unit} is "
            f"{gap / _span(track.part):.3g} times the span, so the axles on its two sides never act together."
        )
