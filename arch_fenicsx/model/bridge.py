"""The deck, its hangers and columns, and the inner supports, placed on the arch."""

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..numerics.piecewise import spread
from .elements import DECK, ElementId
from .faults import Fault, KeyPath, dotted
from .parts import SHORTEST_CHORD, ArchPart, Part, StraightPart
from .reading.values import Place
from .schema import Column, Deck, Hanger, entries
from .sections.cross_section import CrossSection
from .supports import PlacedSupport, Tie, springs_of
from .tables import Tables

# A deck may be at most this many times as long as the arc, and a column as high.
LONGEST_MEMBER = 20
# Supports whose directions differ by fewer radians hold the same movement.
SAME_DIRECTION = 1e-9
# A piece of the arch is level with the deck if it is within this share of the arc at each of these shares.
SAME_LEVEL = 1e-9
LEVEL_PROBES = np.linspace(0.1, 0.9, 5)


class Link(NamedTuple):
    """Two members meet, at these t."""

    name: str
    first: float
    second: float
    rigid: bool


class _Restraint(NamedTuple):
    """A support holds a point rigidly in one direction."""

    direction: float
    support: PlacedSupport


class Bridge:
    """This places all that is joined to an arch. Without a deck, there are only the inner supports."""

    def __init__(self, model: Tables, arch: ArchPart) -> None:
        self._model = model
        self._arch = arch
        self.parts: list[Part] = [arch]
        self.deck: StraightPart | None = None
        self.columns: list[Part] = []
        self.hangers: list[Tie] = []
        self.links: list[Link] = []
        self.supports: list[PlacedSupport] = []
        if model.deck:
            self.deck = self._add_deck(model.deck)
            for index, hanger in enumerate(model.hanger):
                self._add_hangers(self.deck, hanger, ("hanger", index))
            for index, column in enumerate(model.column):
                for place, path in entries(column.at, "column", index, "at"):
                    self._add_column(self.deck, column, ("column", index), place, path)
        self._add_supports()

    def _arch_point(self, t: float) -> complex:
        point = self._arch.axis.at(np.array(t))
        return complex(point.x, point.y)

    def _is_too_short(self, length: float) -> bool:
        return length <= SHORTEST_CHORD * self._arch.axis.length

    def _add_member(
        self, id: ElementId, origin: complex, tip: complex, table: Deck | Column, path: KeyPath
    ) -> StraightPart:
        if abs(tip - origin) > LONGEST_MEMBER * self._arch.axis.length:
            raise Fault(
                f"it is more than {LONGEST_MEMBER} times as long as the arch. Check the units.", *path
            )
        part = StraightPart(id, origin, tip, before=self.parts[-1], arch=self._arch)
        part.material = table.material or self._model.material
        if table.material:
            part.material_path = (*path, "material")
        part.strength = table.strength
        part.strength_path = (*path, "strength")
        part.section_path = (*path, "section")
        part.section = CrossSection(table.section, part, *part.section_path)
        self.parts.append(part)
        return part

    def _add_deck(self, table: Deck) -> StraightPart:
        span, _ = self._arch.axis.end
        start = min(0.0, span) if table.from_ is None else float(table.from_)
        end = max(0.0, span) if table.to is None else float(table.to)
        if self._is_too_short(end - start):
            raise Fault(
                f"the deck has no length: it would run from x = {start:.6g} to {end:.6g}.", "deck", "to"
            )
        deck = self._add_member(
            DECK, complex(start, table.level), complex(end, table.level), table, ("deck",)
        )
        deck.hinges = _deck_hinges(deck, table)
        if table.joints != "none":
            self._refuse_overlap(deck, table.level)
        self._join_deck(deck, table)
        return deck

    def _refuse_overlap(self, deck: StraightPart, level: float) -> None:
        axis = self._arch.axis
        points = axis.at(spread(np.unique([0, *axis.kinks, 1]), LEVEL_PROBES))
        is_level = (np.abs(points.y - level) <= SAME_LEVEL * axis.length).all(axis=1)
        if any(deck.reaches(x) for x in points.x[is_level].ravel()):
            raise Fault(
                "the deck would lie along a level piece of the arch, and can be joined to it only at points. "
                "Set it a little higher, on columns.",
                "deck",
                "level",
            )

    def _join_deck(self, deck: StraightPart, table: Deck) -> None:
        """Link the deck to the arch wherever they meet."""
        axis = self._arch.axis
        meetings = {self._arch.snapped(t) for t in axis.crossings(table.level)}
        if axis.closed:
            meetings = {t % 1 for t in meetings}
        for t in sorted(meetings):
            x = self._arch_point(t).real
            if table.joints != "none" and deck.reaches(x):
                name = f"the deck's joint at x = {x:.4g}"
                self._add_link(name, t, deck.at_x(x, name), table.joints, ("deck", "joints"))

    def _add_link(self, name: str, first: float, second: float, joining: str, path: KeyPath) -> None:
        is_rigid = joining == "rigid"
        hinges = {t for part in self.parts for t in part.hinges}
        if is_rigid and (first in hinges or second in hinges):
            raise Fault(
                f"{name} lies right at a hinge, and could be rigid with only one side of it. "
                'Make it "pinned", or move the hinge.',
                *path,
            )
        self.links.append(Link(name, first, second, is_rigid))

    def _add_hangers(self, deck: StraightPart, table: Hanger, path: KeyPath) -> None:
        """One foot may serve several heads, and one head several feet. Without heads they are vertical."""
        feet = entries(table.at, *path, "at")
        heads = entries(table.to, *path, "to") if table.to else []
        modulus = table.E or self._model.material.E
        for index in range(table.count):
            foot, foot_path = feet[index % len(feet)]
            start = deck.locate(foot, *foot_path)
            on_deck = complex(deck.axis.at(np.array(start)).x, deck.axis.origin.imag)
            if heads:
                head, head_path = heads[index % len(heads)]
                end = self._arch.locate(head, *head_path)
            else:
                end = self._arch.above(on_deck.real, foot, *foot_path)
            length = abs(self._arch_point(end) - on_deck)
            if self._is_too_short(length):
                raise Fault(
                    f"the hanger at {foot!r} has no length: the deck meets the arch there.", *foot_path
                )
            hanger = Tie(
                id=ElementId("hanger", len(self.hangers) + 1),
                table=table,
                table_path=path,
                start=start,
                end=end,
                area=float(table.area),
                stiffness=modulus * table.area,
                length=length,
            )
            self.hangers.append(hanger)

    def _add_column(
        self, deck: StraightPart, table: Column, table_path: KeyPath, place: Place, place_path: KeyPath
    ) -> None:
        on_arch = self._arch.locate(place, *place_path)
        origin = self._arch_point(on_arch)
        on_deck = deck.at_x(origin.real, f"the column at {place!r}", *place_path)
        tip = complex(origin.real, deck.axis.origin.imag)
        if self._is_too_short(abs(tip - origin)):
            raise Fault(f"the column at {place!r} has no length: the deck meets the arch there.", *place_path)
        column = self._add_member(ElementId("column", len(self.columns) + 1), origin, tip, table, table_path)
        column.pinned_sideways = table.lateral == "pinned"
        column.stations = [column.first, column.last]
        self.columns.append(column)
        name = column.name
        self._add_link(f"the bottom of {name}", on_arch, column.first, table.bottom, (*table_path, "bottom"))
        self._add_link(f"the top of {name}", on_deck, column.last, table.top, (*table_path, "top"))

    def _add_supports(self) -> None:
        for index, table in enumerate(self._model.support):
            part = self.deck if self.deck and table.on == "deck" else self._arch
            springs = springs_of(table, slope=0)
            _, _, kr = springs.stiffness
            for place, path in entries(table.at, "support", index, "at"):
                t = part.locate(place, *path)
                if kr and t in part.hinges:
                    raise Fault(
                        f"{place!r} is a hinge, and the support could hold the rotation of only one side of "
                        "it.",
                        *path,
                    )
                id = ElementId("support", len(self.supports) + 1)
                self.supports.append(PlacedSupport(id, path, t, table, springs))

    def check_supports(self, supports: list[PlacedSupport]) -> None:
        """Refuse two supports that hold the same thing, since they would share its force in no one way."""
        rigid_links = [link for link in self.links if link.rigid]
        self._check_held_once("movement", _held_movements(supports), self.links)
        self._check_held_once("rotation", _held_rotations(supports), rigid_links)

    def _check_held_once(self, motion: str, restraints: Iterator[_Restraint], links: list[Link]) -> None:
        """The two ends of each of these links move as one point, and so do the ends of a ring."""
        same_point = {link.second: link.first for link in links}
        by_point: dict[float, list[_Restraint]] = {}
        for restraint in restraints:
            t = same_point.get(restraint.support.t, restraint.support.t)
            if self._arch.axis.closed and t == 1:
                t = 0.0
            earlier = by_point.setdefault(t, [])
            if rival := _rival(restraint, earlier):
                raise Fault(
                    f"{dotted(rival.support.table_path)} already holds the same {motion} at this point. "
                    "Release one, or make it a spring.",
                    *restraint.support.key,
                )
            earlier.append(restraint)


def _deck_hinges(deck: StraightPart, table: Deck) -> list[float]:
    hinges: list[float] = []
    for place, path in entries(table.hinges, "deck", "hinges"):
        t = deck.locate(place, *path)
        if t in hinges:
            raise Fault(f"there can be no hinge at {place!r}: there is a hinge there already.", *path)
        if t in (deck.first, deck.last):
            raise Fault(f"there can be no hinge at {place!r}: that is an end of the deck.", *path)
        hinges.append(t)
    return sorted(hinges)


def _held_movements(supports: list[PlacedSupport]) -> Iterator[_Restraint]:
    for support in supports:
        kx, ky, _ = support.springs.stiffness
        if kx == math.inf:
            yield _Restraint(support.springs.angle, support)
        if ky == math.inf:
            yield _Restraint(support.springs.angle + math.pi / 2, support)


def _held_rotations(supports: list[PlacedSupport]) -> Iterator[_Restraint]:
    for support in supports:
        _, _, kr = support.springs.stiffness
        if kr == math.inf:
            yield _Restraint(0.0, support)


def _rival(restraint: _Restraint, earlier: list[_Restraint]) -> _Restraint | None:
    """Return an earlier restraint of the same point that makes this one redundant."""
    for other in earlier:
        sine = cmath.exp(1j * (restraint.direction - other.direction)).imag
        if abs(sine) < SAME_DIRECTION:
            return other
    if len(earlier) == 2:  # Two directions hold a point in every direction.
        return earlier[0]
    return None
