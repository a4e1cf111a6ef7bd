"""Solve a combination with its traffic standing still, from the nearest placement that is solved already."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...dpg.factored import Discrete
from ...model.axis import Side
from ...model.parts import Part
from ...piecewise import Array
from ...results.values import Cause
from ..combinations import Combinations
from ..deformed.case import DeformedCase
from ..deformed.contact import first_order
from ..deformed.second_order import second_order
from ..response import Response
from ..stability.preload import Carried
from ..traffic.placement import OFF, Placement, describe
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
        """The least and the greatest (2, quantities) along a member, and their t."""
        if part not in self._extremes:
            self._extremes[part] = (
                self.response.curves[0].between(part.first, part.last).extremes(self.deformed.arch.tolerance)
            )
        return self._extremes[part]

    def start(self) -> Start:
        self.known_start = self.known_start or start_from(self.deformed, self.solution)
        return self.known_start


class States:
    """All that has been solved. It starts with every combination without traffic."""

    def __init__(
        self, combinations: Combinations, lateral: Callable[[Array, Side], Array] | None = None
    ) -> None:
        """`lateral` gives what each combination's lateral forces add to the faces, on one side of some t."""
        self.combinations, self.arch, self.lateral = combinations, combinations.arch, lateral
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

    def has(self, family: Family, placement: Placement) -> bool:
        return (
            family,
            placement.only(self.combinations.choices[family.combination].traffic).key(),
        ) in self._solved

    def solve(self, family: Family, placement: Placement) -> None:
        """Raises what `solve` would, if the arch cannot carry it."""
        placement = placement.only(self.combinations.choices[family.combination].traffic)
        if self.has(family, placement):
            return
        cases, weight = self._cases_of(family.combination, placement), self._weight(placement)
        deformed, neighbour = cases[family.side], self._nearest(family, weight)
        nearby = solve_nearby(deformed, neighbour.start()) if neighbour else None
        responses = {family.side: nearby[0]} if nearby else self._from_no_load(family, placement, cases)
        for side, case in cases.items():
            # A placement without a mode is the same on both sides.
            response = responses.get(family.side if case is deformed else side)
            if response and not self.has(own := Family(family.combination, side), placement):
                placed = Placed(own, placement, case, response, weight, nearby[1] if nearby else None)
                self._solved[own, placement.key()] = placed
                self.all.append(placed)
        if deformed.imperfection and abs(self._likeness(family.combination, deformed)) < ALIKE:
            self.solve(Family(family.combination, -family.side), placement)

    def _cases_of(self, combination: int, placement: Placement) -> dict[int, DeformedCase]:
        """By side."""
        key = combination, placement.key()
        if key not in self._cases:
            loads = self.combinations.loads(combination, placement)
            if len(self.sides) == 1:
                cases = [DeformedCase(self.arch, loads, self._large)]
            else:
                cases = with_imperfections(self.arch, self.combinations.choices[combination].label, loads)
                cases.sort(key=lambda case: -self._likeness(combination, case))
            self._cases[key] = dict(zip(self.sides, (cases[0], cases[-1]), strict=False))
        return self._cases[key]

    def _likeness(self, combination: int, deformed: DeformedCase) -> float:
        """The cosine between its imperfection and the combination's first one."""
        if not deformed.imperfection:
            return 1.0
        shape = deformed.offset(PLACES * self.arch.structure.parts[-1].last)
        shape /= np.linalg.norm(shape)
        return float(np.vdot(self._first_shapes.setdefault(combination, shape), shape).real)

    def _preload(self, combination: int, placement: Placement) -> Carried:
        loads = self.combinations.loads(combination, placement)
        return first_order(self.arch, self.combinations.choices[combination].label, loads)[1]

    def _from_no_load(
        self, family: Family, placement: Placement, cases: dict[int, DeformedCase]
    ) -> dict[int, Response]:
        """As `solve` does it, by side."""
        name = self.combinations.choices[family.combination].label
        if not self._large:
            return {family.side: first_order(self.arch, name, cases[family.side].case)[0]}
        title = f"'{name}'" if placement == Placement() else f"'{name}' with its traffic"
        outcomes = second_order(self._preload(family.combination, placement), title)
        by_size = {outcome.imperfection: outcome.response for outcome in outcomes}
        return {side: by_size[case.imperfection_size] for side, case in cases.items()}

    def _weight(self, placement: Placement) -> Array:
        structure, weight = self.arch.structure, np.zeros(len(PLACES))
        places = structure.track.first + PLACES * (structure.track.last - structure.track.first)
        if traffic := structure.model.traffic:
            for t, (_, axle) in zip(placement.axle_t, traffic.axles, strict=False):
                weight += axle * np.clip((places - t) / (places[1] - places[0]), 0, 1) * (t != OFF)
            for start, end in placement.lane:
                weight += traffic.lane * structure.axis.length * np.clip(places - start, 0, end - start)
        return weight

    def _nearest(self, family: Family, weight: Array) -> Placed | None:
        others = [placed for placed in self.all if placed.family == family]
        if not others:
            return None
        # The variance is the energy of the shear that the difference of two loads gives a simple beam.
        return others[np.var(np.array([other.weight for other in others]) - weight, axis=1).argmin()]

    def outcomes(self) -> Superpositions:
        """In the order of the rule for equals: by combination, by placement, and the positive sign first."""
        distinct = {id(placed.response): placed for placed in self.all}.values()
        ordered = sorted(
            distinct,
            key=lambda placed: (
                placed.family.combination,
                placed.placement.order(),
                -(placed.deformed.imperfection_size or 0),
            ),
        )
        described = describe([placed.placement for placed in ordered], self.arch.structure.track.axis)
        causes = [
            Cause.of(
                self.combinations.choices[placed.family.combination], where, placed.deformed.imperfection_size
            )
            for placed, where in zip(ordered, described, strict=True)
        ]
        numbers, lateral = [placed.family.combination for placed in ordered], self.lateral
        return Superpositions(
            [placed.response for placed in ordered],
            np.eye(len(ordered)),
            [self.combinations.choices[number] for number in numbers],
            causes,
            lateral=(lambda t, side: lateral(t, side)[numbers]) if lateral else None,
        )
