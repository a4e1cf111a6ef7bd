"""One choice of a combination on the ring."""

from collections.abc import Sequence
from functools import cached_property

from ...model.combinations import Choice
from ...model.track import Track
from ...results.values import Cause
from ..traffic.placement import Placement, describe
from . import questions
from .crossing import Question, TrafficSearch, WorstTraffic
from .questions import Answer, Effort
from .states import ForceStates, Ring
from .vehicle import Vehicle

# An arch stands if its geometric factor is 1 to this accuracy.
JUST_STANDS = 1e-7


class ChoiceOnRing:
    """The questions about one choice, each with any traffic where it is worst for that question."""

    def __init__(
        self, ring: Ring, choice: Choice, vehicles: dict[Track, Vehicle], near: Placement | None = None
    ) -> None:
        """With `near`, the worst placement is looked for only there."""
        self._near = near
        self.ring = ring
        self.choice = choice
        rising_cases = ring.structure.rising.cases
        self._vehicle = vehicles[choice.track] if choice.track else None
        self._traffic_rises = not rising_cases
        self._fixed_factors = {
            case: each for case, each in choice.factors.items() if case not in rising_cases
        }
        self._fixed = ring.under(self._fixed_factors)
        rising = {case: each for case, each in choice.factors.items() if each and case in rising_cases}
        self._rising = [ring.under(rising)] if rising else []
        self.has_rising_load = bool(self._rising or (self._vehicle and self._traffic_rises))

    def cause(self, worst: WorstTraffic) -> Cause:
        (position,) = describe([worst.placement], [self.choice.track])
        return Cause.of(self.choice, position)

    def standing_cause(self, worst: WorstTraffic) -> Cause:
        """Return the cause of an answer without the rising load. That leaves out traffic which rises."""
        cause = self.cause(worst)
        track = self.choice.load_model.track
        if not (track and self._traffic_rises):
            return cause
        picks = {name: factor for name, factor in self.choice.picks.items() if name != track.name}
        return cause._replace(choice=picks or None)

    def _worst(self, question: Question, counts_traffic: bool) -> WorstTraffic:
        if self._vehicle is None or not counts_traffic:
            return WorstTraffic(question([], Effort()))
        search = TrafficSearch(question, self._vehicle, self.choice.traffic, self._traffic_rises)
        return search.worst() if self._near is None else search.worst_near(self._near)

    @cached_property
    def geometric_factor(self) -> WorstTraffic:
        def question(traffic: Sequence[ForceStates], effort: Effort) -> Answer:
            return questions.geometric_factor(self.ring, [self._fixed, *traffic], effort)

        return self._worst(question, counts_traffic=not self._traffic_rises)

    @property
    def stands(self) -> bool:
        return self.geometric_factor.answer.value >= 1 - JUST_STANDS

    def thrust(self, sign: int) -> WorstTraffic:
        def question(traffic: Sequence[ForceStates], effort: Effort) -> Answer:
            return questions.greatest_thrust(self.ring, [self._fixed, *traffic], sign, effort)

        return self._worst(question, counts_traffic=not self._traffic_rises)

    def tie_force(self, tie: int) -> WorstTraffic:
        def question(traffic: Sequence[ForceStates], effort: Effort) -> Answer:
            return questions.least_tie_force(self.ring, [self._fixed, *traffic], tie, effort)

        return self._worst(question, counts_traffic=not self._traffic_rises)

    def with_friction(self, friction: float | None) -> "ChoiceOnRing":
        track = self.choice.track
        vehicles = {track: self._vehicle} if track and self._vehicle else {}
        return ChoiceOnRing(self.ring.with_friction(friction), self.choice, vehicles, self._near)

    def collapse_factor(self) -> WorstTraffic:
        resistance = self.ring.resistance(self._fixed_factors)

        def question(traffic: Sequence[ForceStates], effort: Effort) -> Answer:
            if self._traffic_rises:
                return questions.collapse_factor(self.ring, [self._fixed], traffic, resistance, effort)
            return questions.collapse_factor(
                self.ring, [self._fixed, *traffic], self._rising, resistance, effort
            )

        return self._worst(question, counts_traffic=True)
