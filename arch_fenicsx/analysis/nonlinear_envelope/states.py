"""Solve a combination with its traffic standing still, from the nearest placement that is solved already."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...dpg.factored import Discrete
from ...model.axis import Side
from ...model.parts import Part
from ...model.track import Track
from ...numerics.piecewise import Array
from ...results.values import Cause
from ..combinations import Combinations
from ..deformed.case import DeformedCase
from ..deformed.contact import first_order
from ..deformed.second_order import second_order
from ..response import Response
from ..traffic.placement import OFF, Placement, describe, loaded_lanes
from ..traffic.superpositions import Superpositions
from .nearby import Start, solve_nearby, start_from, with_imperfections

# Where imperfections, and the weights of two placements, are compared
PLACES = np.linspace(0, 1, 65)
# Two imperfections have the same shape if the cosine between them is this large. If not, another mode has
# come first, and neither sign can stand for the other.
ALIKE = 0.9


class Family(NamedTuple):
    """States that change smoothly with the placement.

    A mode's sign follows a convention, and may flip when the traffic moves a little. So `side` says whether
    the imperfection lies like the combination's first one (1), or opposite to it (−1).
    """

    combination: int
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
        self, combinations: Combinations, lateral: Callable[[Array, Side], Array] | None = None
    ) -> None:
        """`lateral` gives what each combination's lateral forces add to the faces, on one side of some t."""
        self.combinations = combinations
        self.arch = combinations.arch
        self.lateral = lateral
        analysis = self.arch.structure.model.analysis
        self._large = analysis.order == 2
        self.sides = (1, -1) if self._large and analysis.imperfection else (1,)
        self._first_shapes: dict[int, Array] = {}
        self._cases: dict[tuple, dict[int, DeformedCase]] = {}
        self._solved: dict[tuple, Placed] = {}
        self.all: list[Placed] = []
        for combination in range(len(combinations.choices)):
            for side in self.sides:
                self.solve(Family(combination, side), Placement())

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
        deformed = cases[family.side]
        weight = self._weight(placement, self.track_of(family))
        neighbour = self._nearest(family, weight)
        reached = solve_nearby(deformed, neighbour.start()) if neighbour else None
        if reached:
            responses = {family.side: reached.response}
            start = reached.start
        else:
            responses = self._from_no_load(family, placement, cases)
            start = None
        for side, case in cases.items():
            # A placement without a mode is the same on both sides.
            response = responses.get(family.side if case is deformed else side)
            own_family = Family(family.combination, side)
            if response and not self.has(own_family, placement):
                placed = Placed(own_family, placement, case, response, weight, start)
                self._solved[own_family, placement.key()] = placed
                self.all.append(placed)
        if deformed.imperfection and abs(self._likeness(family.combination, deformed)) < ALIKE:
            self.solve(Family(family.combination, -family.side), placement)

    def _cases_of(self, combination: int, placement: Placement) -> dict[int, DeformedCase]:
        """Return a placement's case for each side."""
        key = (combination, placement.key())
        if key not in self._cases:
            loads = self.combinations.loads(combination, placement)
            if len(self.sides) == 1:
                self._cases[key] = {1: DeformedCase(self.arch, loads, self._large)}
            else:
                cases = with_imperfections(self.arch, self.combinations.choices[combination].label, loads)
                cases.sort(key=lambda case: -self._likeness(combination, case))
                self._cases[key] = {1: cases[0], -1: cases[-1]}
        return self._cases[key]

    def _likeness(self, combination: int, deformed: DeformedCase) -> float:
        """Return the cosine between a case's imperfection and the combination's first one."""
        if not deformed.imperfection:
            return 1.0
        shape = deformed.offset(PLACES * self.arch.structure.parts[-1].last)
        shape /= np.linalg.norm(shape)
        first_shape = self._first_shapes.setdefault(combination, shape)
        return float(np.vdot(first_shape, shape).real)

    def _from_no_load(
        self, family: Family, placement: Placement, cases: dict[int, DeformedCase]
    ) -> dict[int, Response]:
        """Return the responses by side, found as `analyse` finds them."""
        label = self.combinations.choices[family.combination].label
        loads = self.combinations.loads(family.combination, placement)
        response, preload = first_order(self.arch, label, loads)
        if not self._large:
            return {family.side: response}
        title = f"'{label}'"
        if placement != Placement():
            title += " with its traffic"
        by_size = {outcome.imperfection: outcome.response for outcome in second_order(preload, title)}
        return {side: by_size[case.imperfection_size] for side, case in cases.items()}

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
        others = [placed for placed in self.all if placed.family == family]
        if not others:
            return None
        # The variance is the energy of the shear that the difference of two loads gives a simple beam.
        distances = np.var(np.array([other.weight for other in others]) - weight, axis=1)
        return others[distances.argmin()]

    def outcomes(self) -> Superpositions:
        """Return the states in the order of the rule for equals."""
        distinct = {id(placed.response): placed for placed in self.all}
        ordered = sorted(distinct.values(), key=_order)
        combinations = [placed.family.combination for placed in ordered]
        choices = [self.combinations.choices[number] for number in combinations]
        positions = describe([placed.placement for placed in ordered], [choice.track for choice in choices])
        causes = [
            Cause.of(choice, position, placed.deformed.imperfection_size)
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


def _order(placed: Placed) -> tuple:
    """Return a key that sorts by combination, by placement, and with the positive imperfection first."""
    return placed.family.combination, placed.placement.order(), -(placed.deformed.imperfection_size or 0)
