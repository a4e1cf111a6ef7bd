"""Solve a combination with its traffic standing still, from the nearest placement that is solved already."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import NamedTuple

import numpy as np

from ...dpg.factored import Discrete
from ...model.axis import Side
from ...model.parts import Part
from ...model.track import Track
from ...numerics.piecewise import Array, gauss
from ...results.bows import Bow
from ...results.values import Cause
from ..combinations import Combinations
from ..deformed.case import DeformedCase
from ..deformed.contact import first_order
from ..deformed.second_order import solve_each
from ..response import Response
from ..traffic.placement import OFF, Placement, describe, loaded_lanes
from ..traffic.superpositions import Superpositions
from .bows import Bows
from .nearby import Start, solve_nearby, start_from

# Where the weights of two placements are compared
PLACES = np.linspace(0, 1, 65)
# Where two imperfections are compared on each member: unevenly, so that no wave vanishes at all the places
SHARES, _ = gauss(32)
# Two imperfections have the same shape if the cosine between them is this large. If not, another mode has
# come first, and neither sign can stand for the other.
ALIKE = 0.9


class Family(NamedTuple):
    """States that change smoothly with the placement.

    `bow` names the shape of their imperfection. A mode's sign follows a convention, and may flip when the
    traffic moves a little. So `side` says whether it lies like the first one of that name in the combination
    (1), or opposite to it (−1).
    """

    combination: int
    bow: Bow
    side: int


@dataclass(eq=False)
class Placed:
    """One combination solved with one placement and one imperfection."""

    family: Family
    placement: Placement
    deformed: DeformedCase
    response: Response
    # The traffic's weight to the left of each of the `PLACES`
    weight: Array
    known_start: Start | None = field(default=None, repr=False)
    _extremes: dict[Part, tuple[Array, Array]] = field(default_factory=dict, repr=False)

    @property
    def solution(self) -> Discrete:
        assert self.response.solution is not None
        return self.response.solution

    def extremes(self, part: Part) -> tuple[Array, Array]:
        """Return the least and the greatest (2, quantities) along a member, and their t."""
        if part not in self._extremes:
            curves = self.response.curves[0].between(part.first, part.last)
            self._extremes[part] = curves.extremes(self.deformed.arch.tolerance)
        return self._extremes[part]

    def start(self) -> Start:
        """Return this state as the start for a placement nearby."""
        if self.known_start is None:
            self.known_start = start_from(self.deformed, self.solution)
        return self.known_start


class States:
    """All that has been solved. It starts with every combination without traffic."""

    def __init__(
        self,
        combinations: Combinations,
        lateral: Callable[[Array, Side], Array] | None = None,
        bows: Bows | None = None,
    ) -> None:
        """`lateral` gives what each combination's lateral forces add to the faces, on one side of some t."""
        self.combinations = combinations
        self.arch = combinations.arch
        self.lateral = lateral
        self._bows = bows or Bows(combinations)
        self._large = self.arch.structure.model.analysis.order == 2
        self.sides = (1,) if self._bows.is_perfect else (1, -1)
        self._compared_at = np.concatenate(
            [part.start + part.extent * SHARES for part in self.arch.structure.parts]
        )
        self._first_shapes: dict[tuple[int, Bow], Array] = {}
        self._cases: dict[tuple, dict[Family, DeformedCase]] = {}
        # Several families may share a case, which is solved once.
        self._reached: dict[DeformedCase, tuple[Response, Start | None]] = {}
        self._solved: dict[tuple, Placed] = {}
        self._by_family: dict[Family, list[Placed]] = defaultdict(list)
        self.all: list[Placed] = []
        for combination in range(len(combinations.choices)):
            for family in self.families_of(combination):
                self.solve(family, Placement())

    def families_of(self, combination: int) -> list[Family]:
        return [Family(combination, bow, side) for bow in self._bows.of(combination) for side in self.sides]

    def track_of(self, family: Family) -> Track | None:
        """Return the load model of a family, if any traffic acts in it."""
        return self.combinations.choices[family.combination].track

    def _acting(self, family: Family, placement: Placement) -> Placement:
        """Return a placement without what has no factor in the family's combination."""
        return placement.only(self.combinations.choices[family.combination].traffic)

    def has(self, family: Family, placement: Placement) -> bool:
        """Return whether this placement has been solved in this family."""
        return (family, self._acting(family, placement).key()) in self._solved

    def solve(self, family: Family, placement: Placement) -> None:
        """Add the state, unless it is there. If the arch cannot carry it, raise what `analyse` would."""
        placement = self._acting(family, placement)
        if self.has(family, placement):
            return
        cases = self._cases_of(family.combination, placement)
        weight = self._weight(placement, self.track_of(family))
        deformed = cases[family]
        signs = {side: cases[family._replace(side=side)] for side in self.sides}
        if deformed not in self._reached:
            neighbour = self._nearest(family, weight)
            if reached := neighbour and solve_nearby(deformed, neighbour.start(), self._bows.meshes):
                self._reached[deformed] = reached.response, reached.start
            else:
                self._from_no_load(family, placement, list(dict.fromkeys(signs.values())))
        # A placement without a mode is the same on both sides.
        for side, case in signs.items():
            own_family = family._replace(side=side)
            if case in self._reached and not self.has(own_family, placement):
                response, start = self._reached[case]
                placed = Placed(own_family, placement, case, response, weight, start)
                self._solved[own_family, placement.key()] = placed
                self._by_family[own_family].append(placed)
                self.all.append(placed)
        if abs(self._likeness(family.combination, family.bow, deformed)) < ALIKE:
            self.solve(family._replace(side=-family.side), placement)

    def _cases_of(self, combination: int, placement: Placement) -> dict[Family, DeformedCase]:
        """Return a placement's case for each family of a combination."""
        key = (combination, placement.key())
        if key not in self._cases:
            cases = {}
            for bow, signs in self._bows.cases(combination, placement).items():
                if self._likeness(combination, bow, signs[0]) < 0:
                    signs = signs[::-1]
                cases[Family(combination, bow, 1)] = signs[0]
                cases[Family(combination, bow, -1)] = signs[-1]
            self._cases[key] = cases
        return self._cases[key]

    def _likeness(self, combination: int, bow: Bow, deformed: DeformedCase) -> float:
        """Return the cosine between a case's imperfection and the combination's first one of this name."""
        if not deformed.imperfection:
            return 1.0
        shape = deformed.offset(self._compared_at)
        shape /= np.linalg.norm(shape)
        first_shape = self._first_shapes.setdefault((combination, bow), shape)
        return float(np.vdot(first_shape, shape).real)

    def _from_no_load(self, family: Family, placement: Placement, cases: list[DeformedCase]) -> None:
        """Solve a shape with both its signs, as `analyse` does."""
        label = self.combinations.choices[family.combination].label
        if not self._large or self.arch.has_contact:
            # This also refuses a load that lifts the structure off.
            response, _ = first_order(self.arch, label, cases[0].case)
        if not self._large:
            self._reached[cases[0]] = response, None
            return
        title = f"'{label}'"
        if placement != Placement():
            title += " with its traffic"
        for outcome in solve_each(sorted(cases, key=_positive_first), title):
            self._reached.setdefault(outcome.deformed, (outcome.response, None))

    def _weight(self, placement: Placement, track: Track | None) -> Array:
        """Return the traffic's weight to the left of each of the `PLACES` along the track."""
        weight = np.zeros(len(PLACES))
        if track is None:
            return weight
        traffic = track.traffic
        places = track.first + PLACES * (track.last - track.first)
        step = places[1] - places[0]
        for t, (_, axle) in zip(placement.axle_t, traffic.axles, strict=False):
            if t != OFF:
                weight += axle * np.clip((places - t) / step, 0, 1)
        (lane,) = loaded_lanes([placement], track)
        for start, end in lane:
            weight += traffic.lane * self.arch.structure.axis.length * np.clip(places - start, 0, end - start)
        return weight

    def _nearest(self, family: Family, weight: Array) -> Placed | None:
        """Return the state of a family whose traffic differs least from this weight."""
        others = self._by_family[family]
        if not others:
            return None
        return others[distances(others, weight).argmin()]

    def around(self, move: Placement, start: Placed, share: float) -> list[Placement]:
        """Return the solved placements of a start's family that are within a share of its way to a move."""
        others = self._by_family[start.family]
        weight = self._weight(move, self.track_of(start.family))
        is_near = distances(others, weight) <= share * distances([start], weight)
        return [placed.placement for placed in compress(others, is_near)]

    def outcomes(self) -> Superpositions:
        """Return the states in the order of the rule for equals."""
        distinct = {id(placed.response): placed for placed in self.all}
        ordered = sorted(distinct.values(), key=self._order)
        combinations = [placed.family.combination for placed in ordered]
        choices = [self.combinations.choices[number] for number in combinations]
        positions = describe([placed.placement for placed in ordered], [choice.track for choice in choices])
        causes = [
            Cause.of(choice, position).with_imperfection(
                placed.deformed.imperfection_size, placed.deformed.bow
            )
            for choice, position, placed in zip(choices, positions, ordered, strict=True)
        ]
        lateral = self.lateral
        return Superpositions(
            responses=[placed.response for placed in ordered],
            factors=np.eye(len(ordered)),
            choices=choices,
            placed=causes,
            lateral=(lambda t, side: lateral(t, side)[combinations]) if lateral else None,
        )

    def _order(self, placed: Placed) -> tuple:
        """Return a key that sorts by combination, by placement, by shape and by sign."""
        combination, bow, _ = placed.family
        shape = self._bows.of(combination).index(bow)
        return combination, placed.placement.order(), shape, _positive_first(placed.deformed)


def distances(states: Sequence[Placed], weight: Array) -> Array:
    """Return how far the traffic of each of some states is from this weight.

    The variance is the energy of the shear that the difference of two loads gives a simple beam.
    """
    return np.var(np.array([placed.weight for placed in states]) - weight, axis=1)


def _positive_first(deformed: DeformedCase) -> float:
    return -(deformed.imperfection_size or 0)
