"""The deck, its hangers and columns, and the inner supports, placed on the arch."""

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..piecewise import spread
from .elements import DECK, ElementId
from .faults import Fault, dotted
from .parts import SHORTEST_CHORD, ArchPart, Part, StraightPart
from .reading.values import Place
from .schema import Column, Deck, Hanger, each_of
from .schema.bridge import Places
from .sections.cross_section import CrossSection
from .supports import PlacedSupport, Tie, springs_of
from .tables import Tables

Path = tuple[str | int, ...]

# A deck may be at most this many times as long as the arc, and a column as high.
LONGEST = 20
# Directions that differ by fewer radians are the same.
PARALLEL = 1e-9


class Link(NamedTuple):
    """Two members that meet, at these t."""

    name: str
    first: float
    second: float
    rigid: bool


class Bridge:
    def __init__(self, model: Tables, arch: ArchPart) -> None:
        self._model, self._arch = model, arch
        self.parts: list[Part] = [arch]
        self.deck: StraightPart | None = None
        self.links: list[Link] = []
        # Each with the table that it comes from, and that table's number
        self.hangers: list[tuple[Tie, Hanger, int]] = []
        if model.deck:
            self.deck = deck = self._deck(model.deck)
            for number, hanger in enumerate(model.hanger):
                self.hangers += [
                    (tie, hanger, number) for tie in self._hangers(deck, hanger, ("hanger", number))
                ]
            for number, column in enumerate(model.column):
                for place, path in entries(column.at, "column", number, "at"):
                    self._column(deck, column, place, path)
        self.supports = list(self._supports())

    def _place(self, t: float) -> complex:
        x, y, _, _ = self._arch.axis.at(np.array(t))
        return complex(x, y)

    def _add(
        self, id: ElementId, origin: complex, tip: complex, table: Deck | Column, path: Path
    ) -> StraightPart:
        if abs(tip - origin) > LONGEST * self._arch.axis.length:
            raise Fault(f"it is more than {LONGEST} times as long as the arch. Check the units.", *path)
        part = StraightPart(id, origin, tip, self.parts[-1], self._arch)
        part.material, part.section_path = table.material or self._model.material, (*path, "section")
        part.strength = table.strength
        part.material_path = (*path, "material") if table.material else ("material",)
        part.section = CrossSection(table.section, part, *part.section_path)
        self.parts.append(part)
        return part

    def _deck(self, table: Deck) -> StraightPart:
        axis = self._arch.axis
        start = min(0.0, axis.end[0]) if table.from_ is None else float(table.from_)
        end = max(0.0, axis.end[0]) if table.to is None else float(table.to)
        if end - start <= SHORTEST_CHORD * axis.length:
            raise Fault(
                f"the deck has no length: it would run from x = {start:.6g} to {end:.6g}.", "deck", "to"
            )
        deck = self._add(DECK, complex(start, table.level), complex(end, table.level), table, ("deck",))
        for number, place in enumerate(table.hinges):
            t = deck.locate(place, "deck", "hinges", number)
            if t in (deck.first, deck.last) or t in deck.hinges:
                why = "there is a hinge there already" if t in deck.hinges else "that is an end of the deck"
                raise Fault(f"there can be no hinge at {place!r}: {why}.", "deck", "hinges", number)
            deck.hinges = sorted([*deck.hinges, t])
        self._refuse_overlap(deck, table)
        meetings = {self._arch.snapped(t) for t in axis.crossings(table.level)}
        for t in sorted({t % 1 for t in meetings} if axis.closed else meetings):
            x = self._place(t).real
            if table.joints != "none" and deck.reaches(x):
                self._link(
                    f"the deck's joint at x = {x:.4g}", t, deck.at_x(x, ""), table.joints, ("deck", "joints")
                )
        return deck

    def _refuse_overlap(self, deck: StraightPart, table: Deck) -> None:
        axis = self._arch.axis
        points = axis.at(spread(np.unique([0, *axis.kinks, 1]), np.linspace(0.1, 0.9, 5)))
        level = (np.abs(points.y - table.level) <= 1e-9 * axis.length).all(axis=1)
        if table.joints != "none" and any(map(deck.reaches, points.x[level].ravel())):
            raise Fault(
                "the deck would lie along a level piece of the arch, and can be joined to it only at points. "
                "Set it a little higher, on columns.",
                "deck",
                "level",
            )

    def _link(self, name: str, first: float, second: float, joining: str, path: Path) -> None:
        hinges = {t for part in self.parts for t in part.hinges}
        if joining == "rigid" and {first, second} & hinges:
            raise Fault(
                f"{name} lies right at a hinge, and could be rigid with only one side of it. "
                'Make it "pinned", or move the hinge.',
                *path,
            )
        self.links.append(Link(name, first, second, joining == "rigid"))

    def _hangers(self, deck: StraightPart, table: Hanger, path: Path) -> Iterator[Tie]:
        feet = entries(table.at, *path, "at")
        heads = entries(table.to, *path, "to") if table.to else [(None, own) for _, own in feet]
        for number in range(table.count):
            (foot, foot_path), (head, head_path) = feet[number % len(feet)], heads[number % len(heads)]
            start = deck.locate(foot, *foot_path)
            below = complex(deck.axis.at(np.array(start)).x, deck.axis.origin.imag)
            end = (
                self._arch.locate(head, *head_path)
                if head
                else self._arch.above(below.real, foot, *head_path)
            )
            length = abs(self._place(end) - below)
            if length <= SHORTEST_CHORD * self._arch.axis.length:
                raise Fault(
                    f"the hanger at {foot!r} has no length: the deck meets the arch there.", *foot_path
                )
            hanger = ElementId("hanger", len(self.hangers) + number + 1)
            stiffness = (table.E or self._model.material.E) * table.area
            yield Tie(hanger, table, start, end, float(table.area), stiffness, length)

    def _column(self, deck: StraightPart, table: Column, place: Place, path: Path) -> None:
        foot = self._arch.locate(place, *path)
        origin = self._place(foot)
        top, tip = (
            deck.at_x(origin.real, f"the column at {place!r}", *path),
            complex(origin.real, deck.axis.origin.imag),
        )
        if abs(tip - origin) <= SHORTEST_CHORD * self._arch.axis.length:
            raise Fault(f"the column at {place!r} has no length: the deck meets the arch there.", *path)
        column = self._add(ElementId("column", len(self.parts) - 1), origin, tip, table, path[:2])
        column.pinned_sideways = table.lateral == "pinned"
        column.stations = [column.first, column.last]
        self._link(f"the bottom of {column.name}", foot, column.first, table.bottom, (*path[:2], "bottom"))
        self._link(f"the top of {column.name}", top, column.last, table.top, (*path[:2], "top"))

    def _supports(self) -> Iterator[PlacedSupport]:
        count = 0
        for number, table in enumerate(self._model.support):
            part = self.deck if self.deck and table.on == "deck" else self._arch
            for place, path in entries(table.at, "support", number, "at"):
                t, springs, count = part.locate(place, *path), springs_of(table, 0), count + 1
                if springs.stiffness[2] and t in part.hinges:
                    raise Fault(
                        f"{place!r} is a hinge, and the support could hold the rotation of only one side of "
                        "it.",
                        *path,
                    )
                yield PlacedSupport(ElementId("support", count), path, t, table, springs)

    def check_supports(self, supports: list[PlacedSupport]) -> None:
        """Two that hold the same thing would share its force in no one way."""
        for rotation in (False, True):
            same = {link.second: link.first for link in self.links if link.rigid or not rotation}
            held: dict[float, list[tuple[float, PlacedSupport]]] = {}
            for support in supports:
                t, (kx, ky, kr), angle = (
                    same.get(support.t, support.t),
                    support.springs.stiffness,
                    support.springs.angle,
                )
                stiff = [(0.0, kr)] if rotation else [(angle, kx), (angle + math.pi / 2, ky)]
                earlier = held.setdefault(t % 1 if self._arch.axis.closed and t == 1 else t, [])
                for direction in (direction for direction, k in stiff if k == math.inf):
                    parallel = [
                        other
                        for known, other in earlier
                        if abs(cmath.exp(1j * (direction - known)).imag) < PARALLEL
                    ]
                    if parallel or len(earlier) == 2:
                        other = dotted((parallel or [earlier[0][1]])[0].key[:2])
                        what = "rotation" if rotation else "movement"
                        raise Fault(
                            f"{other} already holds the same {what} at this point. Release one, or make it a "
                            "spring.",
                            *support.key,
                        )
                    earlier.append((direction, support))


def entries(places: Places, *path: str | int) -> list[tuple[Place, Path]]:
    """Each position with its path."""
    return [
        (place, (*path, i) if isinstance(places, tuple) else path) for i, place in enumerate(each_of(places))
    ]
